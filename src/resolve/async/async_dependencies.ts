// What an async request has ahead of it: whether it may have to wait, and whether it can end.
import { type Failure, withPath } from "../../errors/failure.ts";
import { components } from "../../owners/graph.ts";
import { isBuilt } from "../../owners/slots.ts";
import { depsOf } from "../../plan/follow.ts";
import { isAsync } from "../../plan/plan.ts";
import type { AsyncDependencies, Plan } from "../../plan/records.ts";
import { CIRCULAR } from "../../plan/refusal.ts";

const NOTHING_ASYNC: AsyncDependencies = { mayWait: false, hasCycle: false, waitsAt: [] };

function ifKnown(plan: Plan): AsyncDependencies | undefined {
  // The plan of a per-key result is a transient that shares the cell of its function.
  return isBuilt(plan.cell) && plan.lifetime === "singleton"
    ? NOTHING_ASYNC
    : plan.asyncDependencies;
}

/** Fills in the plans on one cycle, or one plan. All that lies below them is known. */
function fillGroup(group: Plan[]): void {
  const below = group.flatMap(depsOf);
  const isCycle = group.length > 1 || below.includes(group[0]!);
  const hasCycle = isCycle || below.some((dep) => ifKnown(dep)!.hasCycle);
  const mayWait = group.some((plan) => isAsync(plan) && !plan.fault) ||
    below.some((dep) => ifKnown(dep)?.mayWait);
  for (const plan of group) {
    const deps = depsOf(plan);
    const waitsAt = [...deps.keys()].filter((at) => ifKnown(deps[at]!)?.mayWait ?? mayWait);
    plan.asyncDependencies = { mayWait, hasCycle, waitsAt };
  }
}

function findAsyncDependencies(top: Plan): AsyncDependencies {
  components([top], (plan) => depsOf(plan).filter((dep) => !ifKnown(dep))).forEach(fillGroup);
  return top.asyncDependencies!;
}

export function asyncDependenciesOf(plan: Plan): AsyncDependencies {
  return ifKnown(plan) ?? findAsyncDependencies(plan);
}

export function mayWait(plan: Plan): boolean {
  return asyncDependenciesOf(plan).mayWait;
}

/** A replaced plan, which a release lets finish, may lead to rules that have become async. */
export function mayWaitByNow(plan: Plan): boolean {
  return plan.isReplaced || mayWait(plan);
}

/** Once the async singletons below a plan are built, later requests need not look for them. */
export function forgetBuiltDependencies(plan: Plan): void {
  const { hasCycle, waitsAt: before } = asyncDependenciesOf(plan);
  const mayWaitAt = (position: number) => mayWait(plan.deps![position]!);
  if (before.every(mayWaitAt)) return;
  const waitsAt = before.filter(mayWaitAt);
  plan.asyncDependencies = {
    mayWait: isAsync(plan) && !plan.fault || waitsAt.length > 0,
    hasCycle,
    waitsAt,
  };
}

/** The failure of a plan that leads into a cycle, with the path round it. */
export function cycleFailure(top: Plan): Failure {
  const path = new Set<Plan>();
  let plan: Plan | undefined = top;
  while (plan && !path.has(plan)) {
    path.add(plan);
    plan = depsOf(plan).find((dep) => asyncDependenciesOf(dep).hasCycle);
  }
  return withPath(CIRCULAR, plan ? [...path, plan] : [...path]);
}
