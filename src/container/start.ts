// Builds a container's eager keys and async singletons: all of them, or none.
import { recordAhead } from "../build/preparation.ts";
import { ensureReady } from "../build/request.ts";
import { needsRunningJob, requestAsync } from "../build/request_async.ts";
import type { InjectError } from "../errors/inject_error.ts";
import type { Key } from "../keys/types.ts";
import { recordUse, usedBy } from "../owners/cell.ts";
import { dutiesOf, whenSettled } from "../owners/duties.ts";
import { abortSignals, unreportedOf } from "../owners/ending.ts";
import { reach } from "../owners/graph.ts";
import { closedAround } from "../owners/owner.ts";
import { type Cell, HARD, type Pending, PROVIDED } from "../owners/records.ts";
import { isBuilt } from "../owners/slots.ts";
import type { Context, Plan } from "../plan/context.ts";
import { declaredDepsOf, depsOf, isAsync, planFor, planOnce } from "../plan/plan.ts";
import type { Declared } from "../rules/recipe.ts";
import { entriesOf, lineage, lookUp, registeredKeys } from "../rules/registry.ts";
import { isOwnSingleton, releaseCells } from "./release.ts";

/**
 * The plans of all that the container has registered. A manifest is left out when it only serves
 * another key's rule, or says that there is no constructor: nobody need ever ask for its class.
 */
export function registeredPlans(context: Context): Plan[] {
  const { registry } = context;
  const needs = [...registeredKeys(registry)].flatMap((key): (Key | Declared)[] => {
    const { rule, manifest } = lookUp(registry, key);
    const entries = entriesOf(registry, key);
    return rule ?? manifest ? [key, ...entries] : entries;
  });
  const plans = needs.map((need) => planFor(context, need));
  const served = new Set<unknown>(plans.map(({ key, need, rule }) => {
    // A class stays left out when a test replaces the rule that it served.
    const type = rule.type ?? rule.assists ?? rule.replaces?.type;
    return type === key && need === key ? undefined : type;
  }));
  return plans.filter(({ need, rule: { overloads } }) =>
    !overloads || overloads.length > 0 && !served.has(need)
  );
}

/** Whether the plan only puts a child's wrappers around its parent's instance. */
function wrapsShared({ rule }: Plan): boolean {
  return rule.from !== undefined;
}

function isStarted(plan: Plan): boolean {
  if (wrapsShared(plan)) return isStarted(depsOf(plan)[0]!);
  return (plan.lifetime === "singleton" || !!plan.fault) && (!!plan.options.eager || isAsync(plan));
}

/** A plan that needs all that `start` builds. */
export function planStart(context: Context): Plan {
  const deps = [...reach(registeredPlans(context), declaredDepsOf)].filter(isStarted)
    // An ancestor's async factory may start a child, and is not waited for by that.
    .filter((plan) => plan.context === context && !wrapsShared(plan) || !needsRunningJob(plan));
  return planOnce(context, { kind: "start", bind() {} }, { deps });
}

/** The cells that building the plan has reached, or was going to. */
function cellsBelow(plan: Plan): Set<Cell> {
  recordAhead(plan);
  return reach([plan.cell], (cell) => usedBy(cell, PROVIDED));
}

/** Waits until none of the cells has a construction in flight in the containers. */
async function awaitJobs(containers: Context[], cells: Set<Cell>): Promise<void> {
  const findJobs = () =>
    containers.flatMap(({ owner }) =>
      dutiesOf(owner, (duty): duty is Pending => duty.sort === "job")
    )
      .filter(({ cell, keeper }) => cells.has(keeper ?? cell));
  for (let jobs; (jobs = findJobs()).length > 0;) await Promise.all(jobs.map(whenSettled));
}

/** The same keys by their present plans, since a release may be ending the earlier ones' cells. */
function planAgain(all: Plan): Plan {
  const deps = depsOf(all).map(({ context, need }) => planFor(context, need));
  const again = planOnce(all.context, all.rule, { deps });
  // What either try builds is undone together.
  recordAhead(again);
  recordUse(all.cell, again.cell, HARD);
  return again;
}

/** A lambda cannot wait for an async key, so it gets another try whenever more of those are built. */
export async function buildAll(all: Plan, builtBefore = -1): Promise<void> {
  const { context } = all;
  try {
    await requestAsync(all, context.owner);
  } catch (error) {
    if ((error as InjectError).code !== "async-not-ready") throw error;
    await awaitJobs(lineage(context), cellsBelow(all));
    const built = depsOf(all).filter(({ cell }) => isBuilt(cell)).length;
    if (built === builtBefore) throw error;
    ensureReady(context.owner);
    await buildAll(planAgain(all), built);
  }
}

/** Tells the constructions in flight to give up, waits for them, and releases what was built. */
async function undo(all: Plan, isNew: (cell: Cell) => boolean): Promise<void> {
  const { context } = all;
  const newCells = () => new Set([...cellsBelow(all)].filter(isNew));
  const begun = newCells();
  for (const cell of begun) cell.isGivenUp = true;
  abortSignals(context.owner, ({ keeper }) => begun.has(keeper!));
  await awaitJobs([context], begun);
  if (closedAround(context.owner)) return;
  const built = newCells();
  await releaseCells(context, (cell) => built.has(cell), unreportedOf(context));
}

export async function start(context: Context): Promise<void> {
  ensureReady(context.owner);
  const all = planStart(context);
  // A `useInstance` value was there before, and could not be built again.
  const earlier = new Set(
    [...context.plans.values()]
      .filter(({ cell, rule }) => cell.instances > 0 || rule.kind === "value")
      .map(({ cell }) => cell),
  );
  const isNew = (cell: Cell) => isOwnSingleton(context, cell) && !earlier.has(cell);
  try {
    await buildAll(all);
  } catch (error) {
    await undo(all, isNew);
    throw error;
  }
}
