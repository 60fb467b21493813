// Finds the plans that a change makes stale, without going through all the others. The index is
// made at the first change, so a container whose rules never change does not pay for it.
import { isClass, nameOf } from "../../keys/key.ts";
import type { Key } from "../../keys/types.ts";
import { reach } from "../../owners/graph.ts";
import { isBuilt } from "../../owners/slots.ts";
import { addTo } from "../../rules/registry.ts";
import type { Change, Context, Dependents, Plan } from "../records.ts";
import { hasGeneralRules } from "../lookup.ts";
import { isGuess } from "../plan.ts";

/** The plan, and the dependency forms among what it has been linked to. */
export function withForms(plan: Plan): Plan[] {
  return [plan, ...(plan.deps ?? []).filter(({ key }) => key === undefined).flatMap(withForms)];
}

/** The keys whose rules or plans went into the plan. For a parent's plan, those are just two. */
function keysBehind(context: Context, plan: Plan): Key[] {
  const keys = [plan.key, plan.rule.target];
  if (plan.context === context) {
    for (const { rule: { type, target, replaces }, reads = [], deps = [] } of withForms(plan)) {
      keys.push(type, target, replaces?.type, replaces?.target);
      for (const key of reads) keys.push(key);
      for (const { key } of deps) keys.push(key);
    }
  }
  return keys.filter((key) => key !== undefined && key !== plan.need) as Key[];
}

/**
 * Whether any change may alter the plan. A hint or a guess depends on all that is registered, and
 * general rules are asked again after each `apply`.
 */
function isFragile(context: Context, plan: Plan): boolean {
  if (plan.context !== context) return context.registry.generalRules.size > 0;
  return hasGeneralRules(context) || isGuess(plan) || withForms(plan).some(({ fault }) => fault);
}

function currentIndex(context: Context): Dependents {
  const { plans } = context;
  const index = context.dependents ??= {
    byKey: new Map(),
    fragile: new Set(),
    unindexed: [...plans.values()],
  };
  for (const plan of index.unindexed.splice(0)) {
    if (plans.get(plan.need) !== plan) continue;
    for (const key of keysBehind(context, plan)) addTo(index.byKey, key, plan);
    if (isFragile(context, plan)) index.fragile.add(plan);
  }
  return index;
}

/** The plans that depend on what has changed, and those that depend on them. */
export function findStale(context: Context, change: Change): Set<Plan> {
  const { plans } = context;
  const { byKey, fragile } = currentIndex(context);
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

export function removeFromIndex(context: Context, plan: Plan): void {
  const { byKey, fragile } = context.dependents!;
  fragile.delete(plan);
  for (const key of keysBehind(context, plan)) {
    const plans = byKey.get(key);
    if (plans?.delete(plan) && plans.size === 0) byKey.delete(key);
  }
}
