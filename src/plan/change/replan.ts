// Replaces the plans that a change has made stale. Most are just dropped, and made again when they
// are next needed. One that has instances gets its successor at once, which takes over its cell.
import { freeSlot } from "../../owners/slots.ts";
import type { Need } from "../../rules/recipe.ts";
import type { Change, Context, Plan } from "../records.ts";
import { findStale, removeFromIndex, withForms } from "./dependents.ts";
import { forgetAnswers } from "../lookup.ts";
import { planFor } from "../plan.ts";

/** A plan that has instances, and the one that is to replace it. */
export type Succession = readonly [old: Plan, fresh: Plan];

/** Whether dropping the plan would leave an instance behind that its successor knows nothing of. */
function isLive({ cell, lifetime, context, rule, wrappers, transforms }: Plan): boolean {
  if (cell.instances === 0 || cell.isReleased) return false;
  // An input can just be read again, unless that would run a wrapper or a transform twice.
  if (rule.kind === "input" && !wrappers && !transforms) return false;
  return lifetime === "singleton" || context.openScopes > 0;
}

function discard(context: Context, plan: Plan, keptCells: Set<unknown>): void {
  removeFromIndex(context, plan);
  if (plan.context !== context) return;
  for (const one of withForms(plan)) one.isReplaced = true;
  if (!keptCells.has(plan.cell) && plan.cell.draining === 0) freeSlot(plan.cell);
}

/** Puts back the stale plans, in place of those that were made since. */
function restore(context: Context, stale: Set<Plan>): void {
  const { plans, dependents } = context;
  const keptCells = new Set([...stale].map(({ cell }) => cell));
  for (const plan of dependents!.unindexed.splice(0)) {
    if (plans.get(plan.need) !== plan) continue;
    plans.delete(plan.need);
    discard(context, plan, keptCells);
  }
  for (const plan of stale) plans.set(plan.need, plan);
}

/** Adds to the log that the container's children read, if it ever had one. */
function log(context: Context, change: Change): void {
  const { latestChange } = context;
  if (latestChange) context.latestChange = latestChange.next = { change, next: undefined };
}

/** Forgets a plan whose fault is what a user's condition threw, since that may not throw again. */
export function forgetIfPassing({ context, fault }: Plan): void {
  // Any change makes the plans with a fault stale.
  if (fault?.options && !context.retired) replan(context, { keys: [] });
}

/**
 * Brings the plans in step with a change that has been made to the registry.
 *
 * @param review Sees the successors of the plans that have instances. If it throws, all stays.
 */
export function replan(
  context: Context,
  change: Change,
  review?: (successions: Succession[]) => void,
): void {
  const { plans, shadows } = context;
  context.version++;
  if (plans.size === 0 && !context.latestChange) return forgetAnswers(context);
  const stale = findStale(context, change);
  const retired = new Map<Need, Plan>();
  for (const plan of stale) {
    plans.delete(plan.need);
    if (plan.context === context && isLive(plan)) retired.set(plan.need, plan);
  }
  forgetAnswers(context);
  context.retired = retired;
  context.shadows &&= new Map(shadows);
  let successions;
  try {
    successions = [...retired].map(([need, old]): Succession => [old, planFor(context, need)]);
    review?.(successions);
  } catch (thrown) {
    restore(context, stale);
    context.shadows = shadows;
    forgetAnswers(context);
    throw thrown;
  } finally {
    context.retired = undefined;
  }
  const keptCells = new Set(successions.map(([, fresh]) => fresh.cell));
  for (const plan of stale) discard(context, plan, keptCells);
  log(context, { ...change, keys: [...change.keys, ...[...stale].map(({ key }) => key!)] });
}
