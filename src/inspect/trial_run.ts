import { buildAll } from "../container/start.ts";
import { planStart } from "../container/start_plan.ts";
import { forkContainerState } from "../container/state.ts";
import type { Container } from "../container/types.ts";
import { type Failure, toFailure, withPath } from "../errors/failure.ts";
import type { Key } from "../keys/types.ts";
import { dispose } from "../owners/disposal/dispose.ts";
import { cellDutiesWithin, isPending, whenSettled } from "../owners/duties.ts";
import { reach } from "../owners/graph.ts";
import { createOwner, outermost } from "../owners/owner.ts";
import type { DisposalError, Owner } from "../owners/records.ts";
import { kindsOf, retainerIn } from "../plan/captive.ts";
import { isDeferring } from "../plan/cures.ts";
import { planFor, planOnce } from "../plan/plan.ts";
import type { ContainerState, Plan } from "../plan/records.ts";
import { requestAsync } from "../resolve/async/request.ts";
import type { Kind } from "../rules/recipe.ts";
import { lineage } from "../rules/registry.ts";
import { Deferrals } from "./deferrals.ts";
import { findProblems } from "./findings.ts";
import { toReport } from "./report.ts";
import { containerBehind, isImmediate, merelyHookedPlans, type Node, survey } from "./survey.ts";
import type { Report } from "./types.ts";

interface Trial {
  readonly container: ContainerState;
  /** The innermost of its scopes. */
  readonly scope: Owner;
  readonly failures: Failure[];
  readonly unchecked: Key[];
}

/** The types of a kind's inputs exist for the compiler only. */
const TRIAL = { name: "trial", inputs: [] } as Omit<Kind, "~inputs"> as Kind;

/**
 * Opens scopes of every kind, without their inputs. How the program nests them is not known, so
 * each kind is opened inside every other. The innermost scope owns the transients.
 */
function openScopes(container: ContainerState, nodes: Node[]): Owner {
  const kinds = [...new Set(nodes.flatMap(({ plan }) => kindsOf(plan)))];
  return [...kinds.flatMap(() => kinds), TRIAL].reduce(
    (parent, kind) => createOwner(container, parent, [], kind, []),
    container.owner,
  );
}

/** Waits for what a failed request has left in flight, which the next one may count on. */
async function awaitAllJobs({ owner }: ContainerState): Promise<void> {
  for (let jobs; (jobs = cellDutiesWithin(outermost(owner)).filter(isPending)).length > 0;) {
    await Promise.all(jobs.map(whenSettled));
  }
}

/** Whether the failure only shows that the trial's scopes are not real ones. */
function lacksInput(failure: Failure): boolean {
  return (failure.code === "no-scope" || failure.code === "captive") &&
    retainerIn(failure)?.lifetime !== "singleton";
}

function record({ failures }: Trial, failure: Failure): void {
  // The survey knows the depth of a chain, whereas each request would blame another key.
  const isKnown = failure.code === "too-deep" && failures.some(({ code }) => code === "too-deep");
  if (!isKnown) failures.push(failure);
}

/**
 * Runs the action, and gives its failure. Where it comes to an async key that it cannot wait for,
 * the program may well have built that key by then, so the trial does that and tries again.
 */
async function attempt(
  trial: Trial,
  action: () => unknown,
  awaited = new Set<Plan>(),
): Promise<Failure | undefined> {
  for (;;) {
    try {
      return void await action();
    } catch (error) {
      const failure = toFailure(error);
      const last = failure.trail.at(-1) as Plan;
      await awaitAllJobs(trial.container);
      const isEarly = failure.code === "async-not-ready" && last.lifetime !== "transient" &&
        lineage(trial.container).includes(last.container) && !awaited.has(last);
      if (!isEarly) return failure;
      awaited.add(last);
      const below = await attempt(trial, () => request(trial, last), awaited);
      if (below) return below;
    }
  }
}

function request(
  { container, scope }: Trial,
  { container: planner, requested }: Plan,
): Promise<unknown> {
  // The value is dropped, since a promise would ask it for its `then`.
  const plan = planOnce(planner, { kind: "trial", bind() {} }, {
    deps: [planFor(planner, requested)],
  });
  return requestAsync(plan, planner === container ? scope : planner.owner);
}

/** Builds the plan's value, and tells whether that worked. */
async function tryPlan(trial: Trial, plan: Plan): Promise<boolean> {
  const failure = await attempt(trial, () => request(trial, plan));
  if (failure && lacksInput(failure)) trial.unchecked.push(plan.key!);
  else if (failure) record(trial, failure);
  return !failure;
}

async function tryNodes(trial: Trial, nodes: Node[]): Promise<void> {
  const built = new Set<Node>();
  for (const node of nodes) {
    if (built.has(node) || node.plan.rule.kind === "input") continue;
    if (!await tryPlan(trial, node.plan)) continue;
    reach([node], (next) => {
      if (built.has(next)) return;
      built.add(next);
      return next.edges.filter(isImmediate).map(({ to }) => to);
    });
  }
}

/** Lists the key that a `lazy` or a `provider` could not build for want of a scope's input. */
function skipTarget({ unchecked }: Trial, failure: Failure): void {
  const trail = failure.trail as Plan[];
  const below = trail.slice(trail.findLastIndex(isDeferring) + 1);
  const target = below.find(({ key }) => key !== undefined);
  if (target && target.rule.kind !== "input") unchecked.push(target.key!);
}

/** Calls the function of a `lazy` or a `provider`, as its holder will one day. */
async function tryDeferred(trial: Trial, resolve: () => Promise<void> | void): Promise<void> {
  const failure = await attempt(trial, resolve);
  if (failure === undefined) return;
  if (failure.code === "no-scope" || lacksInput(failure)) skipTarget(trial, failure);
  else record(trial, failure);
}

function failureOfDisposer({ culprit, error }: DisposalError): Failure {
  const failure = toFailure(error, "a disposer");
  return failure.trail.length > 0 ? failure : withPath(failure, { key: culprit });
}

/**
 * Really builds everything in a fork, disposes it, and reports as {@linkcode validate} does. It
 * also finds what throws, and what lambdas, wrappers and transforms ask for, be it through `lazy`
 * or `provider`. What needs a scope's input is `unchecked`.
 *
 * It also calls each `lazy` and `provider`. A disposer that throws is a `construction-failed`
 * problem. The transforms of keys that nothing builds are `unchecked`.
 *
 * @example
 * ```ts
 * import { buildContainer, trialRun } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * const container = buildContainer().apply((rc) => rc.setRule("url", (c) => c.get("host")));
 * const { problems } = await trialRun(container);
 * assertEquals(problems.map(({ path }) => path), [["url", "host"]]);
 * ```
 */
export async function trialRun(container: Container): Promise<Report> {
  const original = containerBehind("trialRun", container);
  const deferrals = new Deferrals();
  // Generated code takes it for granted that a scope has its inputs.
  const settings = { ...original.settings, hotAfter: Infinity, trial: deferrals };
  const fork = forkContainerState(original, settings);
  const hooked = merelyHookedPlans(fork);
  const found = survey("trialRun", fork, undefined, hooked.filter(({ fault }) => !fault));
  const scope = openScopes(fork, found.nodes);
  // A `provider` follows the trial's scopes, never a request of the running program.
  let current: Owner | undefined;
  settings.currentScope &&= () => current;

  const failures = findProblems(found).map(({ failure }) => failure);
  // A key that nothing builds may still have a transform, for `injectInto`.
  const unchecked = hooked.filter(({ fault }) => fault).map(({ key }) => key!);
  const trial: Trial = { container: fork, scope, failures, unchecked };
  // What `start` builds comes first, as lambdas may count on it, and no request is running then.
  await buildAll(planStart(fork)).catch((error) => failures.push(toFailure(error)));
  await awaitAllJobs(fork);
  current = scope;
  await tryNodes(trial, found.nodes);
  for (const resolve of deferrals.toCall(found, trial.unchecked)) await tryDeferred(trial, resolve);
  current = undefined;
  const errors: DisposalError[] = [];
  await dispose(outermost(fork.owner), errors).catch(() => {});
  const atDisposal = errors.map(failureOfDisposer).filter((failure) => !lacksInput(failure));
  return toReport(failures, trial.unchecked, atDisposal);
}
