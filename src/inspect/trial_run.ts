import { requestAsync } from "../build/request_async.ts";
import { forkContext } from "../container/contexts.ts";
import { buildAll, planStart } from "../container/start.ts";
import type { Container } from "../container/types.ts";
import { type Failure, toFailure } from "../errors/failure.ts";
import type { Key } from "../keys/types.ts";
import { dispose } from "../owners/dispose.ts";
import { chargesWithin, isPending, whenSettled } from "../owners/duties.ts";
import { reach } from "../owners/graph.ts";
import { createOwner, outermost } from "../owners/owner.ts";
import type { Owner } from "../owners/records.ts";
import { keeperIn, kindsOf } from "../plan/captive.ts";
import type { Context } from "../plan/context.ts";
import { planOnce } from "../plan/plan.ts";
import type { Kind } from "../rules/recipe.ts";
import { findProblems } from "./findings.ts";
import { toReport } from "./report.ts";
import { contextBehind, isImmediate, type Node, survey } from "./survey.ts";
import type { Report } from "./types.ts";

/** The types of a kind's inputs exist for the compiler only. */
const TRIAL = { name: "trial", inputs: [] } as Omit<Kind, "~inputs"> as Kind;

/**
 * Opens scopes of every kind, without their inputs. How the program nests them is not known, so
 * each kind is opened inside every other. The innermost scope owns the transients.
 */
function openScopes(context: Context, nodes: Node[]): Owner {
  const kinds = [...new Set(nodes.flatMap(({ plan }) => kindsOf(plan)))];
  return [...kinds.flatMap(() => kinds), TRIAL].reduce(
    (parent, kind) => createOwner(context, parent, [], kind, []),
    context.owner,
  );
}

/** Waits for what a failed request has left in flight, which the next one may count on. */
async function awaitAllJobs({ owner }: Context): Promise<void> {
  for (let jobs; (jobs = chargesWithin(outermost(owner)).filter(isPending)).length > 0;) {
    await Promise.all(jobs.map(whenSettled));
  }
}

/** Whether the failure only shows that the trial's scopes are not real ones. */
function lacksInput(failure: Failure): boolean {
  return (failure.code === "no-scope" || failure.code === "captive") &&
    keeperIn(failure)?.lifetime !== "singleton";
}

/**
 * Really builds everything in a fork, disposes it, and reports as {@linkcode validate} does. It
 * also finds what lambdas ask for and what throws. What needs a scope's input is `unchecked`.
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
  const original = contextBehind("trialRun", container);
  // Generated code takes it for granted that a scope has its inputs.
  const settings = { ...original.settings, hotAfter: Infinity };
  const context = forkContext(original, settings);
  const found = survey("trialRun", context);
  const scope = openScopes(context, found.nodes);
  // A `provider` follows the trial's scopes, never a request of the running program.
  let current: Owner | undefined = scope;
  settings.currentScope &&= () => current;

  const failures = findProblems(found).map(({ failure }) => failure);
  const unchecked: Key[] = [];
  const built = new Set<Node>();
  // What `start` builds comes first, as lambdas may count on it.
  await buildAll(planStart(context)).catch((error) => failures.push(toFailure(error)));
  await awaitAllJobs(context);
  for (const node of found.nodes) {
    const { plan } = node;
    if (built.has(node) || plan.rule.kind === "input") continue;
    try {
      // The value is dropped, since a promise would ask it for its `then`.
      const trial = planOnce(plan.context, { kind: "trial", bind() {} }, { deps: [plan] });
      await requestAsync(trial, plan.context === context ? scope : plan.context.owner);
      reach([node], (next) => {
        if (built.has(next)) return;
        built.add(next);
        return next.edges.filter(isImmediate).map(({ to }) => to);
      });
    } catch (error) {
      const failure = toFailure(error);
      if (lacksInput(failure)) unchecked.push(plan.key!);
      // The survey knows the depth of a chain, whereas each request would blame another key.
      else if (failure.code !== "too-deep" || !failures.some(({ code }) => code === "too-deep")) {
        failures.push(failure);
      }
      await awaitAllJobs(context);
    }
  }
  current = undefined;
  await dispose(outermost(context.owner)).catch(({ errors }: AggregateError) => {
    for (const thrown of errors) {
      const failure = toFailure(thrown, "a disposer");
      if (!lacksInput(failure)) failures.push(failure);
    }
  });
  return toReport(failures, unchecked);
}
