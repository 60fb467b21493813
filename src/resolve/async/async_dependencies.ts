// What an async request has ahead of it: whether it may have to wait, and whether it can end.
import { type Failure, through } from "../../errors/failure.ts";
import { components } from "../../owners/graph.ts";
import { isBuilt } from "../../owners/slots.ts";
import { depsOf, isAsync } from "../../plan/plan.ts";
import type { AsyncDependencies, Plan } from "../../plan/records.ts";
import { CIRCULAR } from "../../plan/refusal.ts";

const NOTHING_ASYNC: AsyncDependencies = { mayWait: false, hasCycle: false, waitsAt: [] };

function knownAsyncDependencies(plan: Plan): AsyncDependencies | undefined {
  // The plan of a per-key result is a transient that shares the cell of its function.
  return isBuilt(plan.cell) && plan.lifetime === "singleton"
    ? NOTHING_ASYNC
    : plan.asyncDependencies;
}

function findAsyncDependencies(top: Plan): AsyncDependencies {
  for (
    const group of components(
      [top],
      (plan) => depsOf(plan).filter((p) => !knownAsyncDependencies(p)),
    )
  ) {
    const below = group.flatMap(depsOf);
    const isCycle = group.length > 1 || below.includes(group[0]!);
    const asyncDependencies = {
      mayWait: group.some((plan) => isAsync(plan) && !plan.fault) ||
        below.some((dep) => knownAsyncDependencies(dep)?.mayWait),
      hasCycle: isCycle || below.some((dep) => knownAsyncDependencies(dep)!.hasCycle),
    };
    for (const plan of group) {
      const deps = depsOf(plan);
      const waitsAt = [...deps.keys()].filter((at) =>
        (knownAsyncDependencies(deps[at]!) ?? asyncDependencies).mayWait
      );
      plan.asyncDependencies = { ...asyncDependencies, waitsAt };
    }
  }
  return top.asyncDependencies!;
}

export function asyncDependenciesOf(plan: Plan): AsyncDependencies {
  return knownAsyncDependencies(plan) ?? findAsyncDependencies(plan);
}

export function mayWait(plan: Plan): boolean {
  return asyncDependenciesOf(plan).mayWait;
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

/** The failure of a plan whose outlook is endless, with the way round its cycle. */
export function cycleFailure(top: Plan): Failure {
  const way = new Set<Plan>();
  let plan: Plan | undefined = top;
  for (
    ;
    plan && !way.has(plan);
    plan = depsOf(plan).find((dep) => asyncDependenciesOf(dep).hasCycle)
  ) {
    way.add(plan);
  }
  return through(CIRCULAR, plan ? [...way, plan] : [...way]);
}
