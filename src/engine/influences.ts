// Tells whether a change of rules would have made a plan's instances differently.
import type { Key } from "../keys/types.ts";
import { concat, lookUp } from "../rules/registry.ts";
import { findRule, findTransforms } from "./lookup.ts";
import type { Plan } from "./model.ts";
import { isBuilt, storedValue } from "./store.ts";

/** The registrations that shape the plan's instances, as the rules stand now. */
export function influences(plan: Plan, settled: unknown[] = []): unknown[] {
  const { context, id, rule: { type, kind } } = plan;
  const { registry, owner, settings } = context;
  const key = plan.key as Key;
  const { entries, wrappers, manifest } = lookUp(registry, key);
  const rule = id === key ? findRule(context, key) : undefined;
  // A condition needs the instance. One in a scope is out of reach, and is taken to match.
  const transforms = findTransforms(context, key, kind === "alias")?.filter((transform) =>
    !transform.condition || settled.includes(transform) || !isBuilt(plan) ||
    transform.condition(settings.view(owner), storedValue(plan, owner), key)
  );
  return [
    rule?.kind === "input" || (rule?.general ?? rule),
    id === key && manifest?.options.lifetime,
    type && lookUp(registry, type).manifest,
    ...id === key ? [] : entries ?? [],
    ...concat<unknown>(wrappers, transforms),
  ];
}

export function hasChanged(plan: Plan, before: unknown[]): boolean {
  const after = influences(plan, before);
  return after.length !== before.length || after.some((item, index) => item !== before[index]);
}
