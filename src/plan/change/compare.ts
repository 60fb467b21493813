// Tells whether a change of rules would have made a plan's instances differently.
import { isBuilt, singletonOf } from "../../owners/slots.ts";
import type { Transform } from "../../rules/registry.ts";
import { isGuess } from "../plan.ts";
import type { Plan } from "../records.ts";

function isSameList(a: readonly unknown[] = [], b: readonly unknown[] = []): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

/** The registration that the plan follows. The rules that the engine makes up are new each time. */
function sourceOf(plan: Plan): unknown {
  const { rule } = plan;
  if (rule.kind === "input") return rule.kind;
  return isGuess(plan) ? rule.type : rule.from ?? rule.general ?? rule;
}

/** A condition needs the instance. One in a scope is out of reach, and is taken to match. */
function applies({ condition }: Transform, { container, cell, key }: Plan): boolean {
  if (!condition || !isBuilt(cell)) return true;
  return !!condition(container.settings.view(container.owner), singletonOf(cell), key!);
}

function hasOtherTransforms(old: Plan, fresh: Plan): boolean {
  const before = new Set(old.transforms);
  const after = new Set(fresh.transforms);
  return [...before, ...after].some((one) =>
    before.has(one) !== after.has(one) && applies(one, old)
  );
}

/** It throws what the condition of a general transform throws. */
export function hasChanged(old: Plan, fresh: Plan): boolean {
  return old.cell !== fresh.cell || sourceOf(old) !== sourceOf(fresh) ||
    old.manifest !== fresh.manifest || !isSameList(old.wrappers, fresh.wrappers) ||
    !isSameList(old.lists, fresh.lists) || hasOtherTransforms(old, fresh);
}
