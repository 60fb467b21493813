// Builds a container's eager keys and async singletons, and runs their `start` hooks: all or none.
import { toFailure } from "../errors/failure.ts";
import type { InjectError } from "../errors/inject_error.ts";
import type { Dependency } from "../keys/types.ts";
import { recordUse, usedBy } from "../owners/cell.ts";
import { dependenciesFirst, hooksDue, runStartHook } from "../owners/disposal/lifecycle.ts";
import { runStopHooks } from "../owners/disposal/lifecycle.ts";
import { abortSignals, createTeardown, unreportedErrorsOf } from "../owners/disposal/teardown.ts";
import { dutiesOf, whenSettled } from "../owners/duties.ts";
import { reach } from "../owners/graph.ts";
import { closedAround, disposedError, isWithin, stoppingAround } from "../owners/owner.ts";
import { type Cell, HARD, type PendingWork, PROVIDED } from "../owners/records.ts";
import { isBuilt } from "../owners/slots.ts";
import { depsOf } from "../plan/follow.ts";
import { planFor, planOnce } from "../plan/plan.ts";
import type { ContainerState, Plan } from "../plan/records.ts";
import { recordAhead } from "../resolve/async/preparation.ts";
import { requestAsync } from "../resolve/async/request.ts";
import { ensureReady } from "../resolve/request.ts";
import { checkDependencies, hasLifecycleHooks } from "../rules/checks.ts";
import { lineage } from "../rules/registry.ts";
import { cellsToRelease, isOwnSingleton, releaseCells } from "./release.ts";
import { planStart } from "./start_plan.ts";

/** The cells that building the plan has reached, or was going to. */
function cellsBelow(plan: Plan): Set<Cell> {
  recordAhead(plan);
  return reach([plan.cell], (cell) => usedBy(cell, PROVIDED));
}

/** Waits until none of the cells has a construction in flight in the containers. */
async function awaitJobs(containers: ContainerState[], cells: Set<Cell>): Promise<void> {
  const findJobs = () =>
    containers.flatMap(({ owner }) =>
      dutiesOf(owner, (duty): duty is PendingWork => duty.type === "job")
    )
      .filter(({ cell, retainer }) => cells.has(retainer ?? cell));
  for (let jobs; (jobs = findJobs()).length > 0;) await Promise.all(jobs.map(whenSettled));
}

function presentPlans(all: Plan): Plan[] {
  return depsOf(all).map(({ container, requested }) => planFor(container, requested));
}

/** The same keys by their present plans, since a release may be ending the earlier ones' cells. */
function planAgain(all: Plan): Plan {
  const again = planOnce(all.container, all.rule, { deps: presentPlans(all) });
  // What either try builds is undone together.
  recordAhead(again);
  recordUse(all.cell, again.cell, HARD);
  return again;
}

/** A lambda cannot wait for an async key, so it gets another try whenever more are built. */
export async function buildAll(all: Plan, builtBefore = -1): Promise<void> {
  const { container } = all;
  try {
    await requestAsync(all, container.owner);
  } catch (error) {
    if ((error as InjectError).code !== "async-not-ready") throw error;
    await awaitJobs(lineage(container), cellsBelow(all));
    const built = depsOf(all).filter(({ cell }) => isBuilt(cell)).length;
    if (built === builtBefore) throw error;
    ensureReady(container.owner);
    await buildAll(planAgain(all), built);
  }
}

/** Throws once `dispose` has been called, even while the `stop` hooks run. */
function ensureStartable({ owner }: ContainerState): void {
  const stopping = stoppingAround(owner);
  if (stopping) throw disposedError(stopping, owner);
  ensureReady(owner);
}

/** Stops what the call started or built, gives up what is in flight, and releases what is new. */
async function undoStart(
  top: ContainerState,
  all: Plan,
  started: Plan[],
  isNew: (cell: Cell) => boolean,
): Promise<void> {
  const { container } = all;
  // A disposal that has been asked for sees to all of this, in its own order.
  const isLeftToDisposal = () => stoppingAround(container.owner) !== undefined;
  const newCells = () => new Set([...cellsBelow(all)].filter(isNew));
  const errors = unreportedErrorsOf(container);
  const ofThisCall = new Set([...newCells(), ...started.map(({ cell }) => cell)]);
  const running = cellsToRelease(top, (cell) => ofThisCall.has(cell));
  const stopping = createTeardown(
    container,
    ({ cell }) => running.has(cell),
    errors,
  );
  if (hooksDue(top.owner, stopping).length > 0) await runStopHooks(top.owner, stopping);
  // A `useInstance` value cannot be built again, so it is the one thing that may start twice.
  for (const { cell, rule } of started) {
    cell.lifecycle!.state = rule.kind === "value" ? "built" : "spent";
  }
  if (isLeftToDisposal() && !closedAround(container.owner)) return;
  const begun = newCells();
  for (const cell of begun) cell.isBeingUndone = true;
  abortSignals(container.owner, ({ retainer }) => begun.has(retainer!));
  await awaitJobs([container], begun);
  if (isLeftToDisposal()) return;
  const built = newCells();
  await releaseCells(container, (cell) => built.has(cell), errors);
}

/** What one call of `start` is about. */
interface StartRequest {
  readonly container: ContainerState;
  /** The outermost container whose hooks it runs: itself, unless it is the fork of a child. */
  readonly top: ContainerState;
  readonly roots: readonly Dependency[] | undefined;
}

function hasHooksToRun({ top }: StartRequest, { container, options }: Plan): boolean {
  return hasLifecycleHooks(options) && isWithin(container.owner, top.owner);
}

/** The built singletons that have hooks. Without roots, that includes what only a lambda got. */
function inStartingOrder(request: StartRequest, all: Plan): Plan[] {
  const { container, roots } = request;
  if (!container.family.hasLifecycles) return [];
  // The plans may have been replaced while they were built, as when a new kind of scope is opened.
  const known = roots
    ? presentPlans(all)
    : lineage(container).flatMap(({ plans }) => [...plans.values()]);
  const placeOf = ({ rule }: Plan) => rule.place ?? Number.MAX_SAFE_INTEGER;
  const plans = [...new Set(known)]
    .filter((plan) => hasHooksToRun(request, plan) && plan.cell.lifecycle);
  return dependenciesFirst(plans.sort((a, b) => placeOf(a) - placeOf(b)));
}

/** What a release is stopping is about to be disposed, and nothing is to start on that. */
async function awaitReleases({ family: { stopping } }: ContainerState): Promise<void> {
  while (stopping!.size > 0) await Promise.all(stopping!);
}

async function buildAndStart(request: StartRequest, all: Plan): Promise<void> {
  const { container, top } = request;
  // A `useInstance` value was there before, and could not be built again.
  const earlier = new Set(
    [...container.plans.values()]
      .filter(({ cell, rule }) => cell.instances > 0 || rule.kind === "value")
      .map(({ cell }) => cell),
  );
  const started: Plan[] = [];
  const hasHooks = depsOf(all).some((plan) => hasHooksToRun(request, plan));
  try {
    await buildAll(all).catch((error) => {
      // A disposal aborts the factories in flight, and their errors then say nothing new.
      if (hasHooks) ensureStartable(container);
      throw error;
    });
    for (const plan of inStartingOrder(request, all)) {
      if (container.family.stopping?.size) await awaitReleases(container);
      const { cell: { lifecycle, isReleased }, options } = plan;
      ensureStartable(container);
      if (lifecycle!.state !== "built" || isReleased) continue;
      if (options.start) started.push(plan);
      await runStartHook(lifecycle!);
    }
    if (hasHooks) ensureStartable(container);
  } catch (error) {
    await undoStart(
      top,
      all,
      started,
      (cell) => isOwnSingleton(container, cell) && !earlier.has(cell),
    );
    throw error;
  }
}

/** @param earlier The call before this one. If it fails on a key of this one, so does this. */
async function startAfter(
  earlier: Promise<void> | undefined,
  request: StartRequest,
): Promise<void> {
  const { container, top, roots } = request;
  function wanted(): readonly Plan[] {
    ensureStartable(container);
    return depsOf(planStart(container, roots));
  }
  if (earlier) {
    await earlier.catch((error) => {
      const culprits = new Set(toFailure(error).trail.map(({ key }) => key));
      if (wanted().some(({ key }) => culprits.has(key))) throw error;
    });
  }
  if (container.family.stopping?.size) await awaitReleases(container);
  // An instance starts only once, so one that has been stopped makes way for a new one.
  const spent = wanted().filter((plan) => hasHooksToRun(request, plan)).map(({ cell }) => cell)
    .filter(({ lifecycle }) => lifecycle?.state === "spent");
  if (spent.length > 0) {
    await releaseCells(top, (cell) => spent.includes(cell), unreportedErrorsOf(container));
    ensureStartable(container);
  }
  await buildAndStart(request, planStart(container, roots));
}

export async function start(
  container: ContainerState,
  top: ContainerState,
  given: unknown,
): Promise<void> {
  const roots = given === undefined ? given : checkDependencies("start", given);
  const request = { container, top, roots };
  ensureStartable(container);
  container.hasStartedRoots = roots !== undefined;
  const all = planStart(container, roots);
  if (!depsOf(all).some((plan) => hasHooksToRun(request, plan))) {
    return await buildAndStart(request, all);
  }
  // Calls that have hooks take turns, so that a failure undoes nothing that another has started.
  const turn = container.starting = startAfter(container.starting, request);
  try {
    await turn;
  } finally {
    if (container.starting === turn) container.starting = undefined;
  }
}
