// Finds the plans that a change makes stale, without going through all the others. The index is
// made at the first change, so a container whose rules never change does not pay for it.
import { isClass, nameOf } from "../../keys/key.ts";
import type { Key } from "../../keys/types.ts";
import { reach } from "../../owners/graph.ts";
import { isBuilt } from "../../owners/slots.ts";
import { addTo } from "../../rules/registry.ts";
import { hasGeneralRules } from "../lookup.ts";
import { isGuess } from "../plan.ts";
import type { Change, ContainerState, Dependents, Plan } from "../records.ts";

/** The plan, and the dependency forms among what it has been linked to. */
export function withForms(plan: Plan): Plan[] {
  return [plan, ...(plan.deps ?? []).filter(({ key }) => key === undefined).flatMap(withForms)];
}

/** The keys whose rules or plans went into the plan. For a parent's plan, those are just two. */
function keysBehind(container: ContainerState, plan: Plan): Key[] {
  const keys = [plan.key, plan.rule.target];
  if (plan.container === container) {
    for (const { rule: { type, target, replaces }, reads = [], deps = [] } of withForms(plan)) {
      keys.push(type, target, replaces?.type, replaces?.target);
      for (const key of reads) keys.push(key);
      for (const { key } of deps) keys.push(key);
    }
  }
  return keys.filter((key) => key !== undefined && key !== plan.requested) as Key[];
}

/**
 * Whether any change may alter the plan. A hint or a guess depends on all that is registered, and
 * general rules are asked again after each `apply`.
 */
function isFragile(container: ContainerState, plan: Plan): boolean {
  if (plan.container !== container) return container.registry.generalRules.size > 0;
  return hasGeneralRules(container) || isGuess(plan) || withForms(plan).some(({ fault }) => fault);
}

function currentIndex(container: ContainerState): Dependents {
  const { plans } = container;
  const index = container.dependents ??= {
    byKey: new Map(),
    fragile: new Set(),
    unindexed: [...plans.values()],
  };
  for (const plan of index.unindexed.splice(0)) {
    if (plans.get(plan.requested) !== plan) continue;
    for (const key of keysBehind(container, plan)) addTo(index.byKey, key, plan);
    if (isFragile(container, plan)) index.fragile.add(plan);
  }
  return index;
}

/** The plans that depend on what has changed, and those that depend on them. */
export function findStale(container: ContainerState, change: Change): Set<Plan> {
  const { plans } = container;
  const { byKey, fragile } = currentIndex(container);
  if (change.concernsAllKeys) return new Set(plans.values());
  const stale = new Set<Plan>();
  const keys = [...change.keys];
  // A condition may look for classes by their name.
  for (const name of keys.filter(isClass).map(nameOf)) {
    for (const plan of byKey.get(name) ?? []) stale.add(plan);
  }
  for (const plan of fragile) {
    // A singleton that exists was decided for good, unless something that it read changes.
    if (isBuilt(plan.cell)) fragile.delete(plan);
    else stale.add(plan);
  }
  reach([...keys, ...[...stale].map(({ key }) => key!)], (key) => {
    const found = [...byKey.get(key) ?? []];
    if (plans.has(key)) found.push(plans.get(key)!);
    for (const plan of found) stale.add(plan);
    return found.map(({ key }) => key!);
  });
  return stale;
}

export function removeFromIndex(container: ContainerState, plan: Plan): void {
  const { byKey, fragile } = container.dependents!;
  fragile.delete(plan);
  for (const key of keysBehind(container, plan)) {
    const plans = byKey.get(key);
    if (plans?.delete(plan) && plans.size === 0) byKey.delete(key);
  }
}
