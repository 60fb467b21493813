// Replaces the plans that a change has made stale. Most are just dropped, and made again when they
// are next needed. One that has instances gets its successor at once, which takes over its cell.
import { freeSlot } from "../../owners/slots.ts";
import type { Resolvable } from "../../rules/recipe.ts";
import { forgetAnswers } from "../lookup.ts";
import { planFor } from "../plan.ts";
import type { Change, ContainerState, Plan } from "../records.ts";
import { findStale, removeFromIndex, withForms } from "./dependents.ts";

/** A plan that has instances, and the one that is to replace it. */
export type Succession = readonly [old: Plan, fresh: Plan];

/** Whether dropping the plan would leave an instance behind that its successor knows nothing of. */
function isLive({ cell, lifetime, container, rule, wrappers, transforms }: Plan): boolean {
  if (cell.instances === 0 || cell.isReleased) return false;
  // An input can just be read again, unless that would run a wrapper or a transform twice.
  if (rule.kind === "input" && !wrappers && !transforms) return false;
  return lifetime === "singleton" || container.openScopes > 0;
}

function discardPlan(container: ContainerState, plan: Plan, keptCells: Set<unknown>): void {
  removeFromIndex(container, plan);
  if (plan.container !== container) return;
  for (const one of withForms(plan)) one.isReplaced = true;
  if (!keptCells.has(plan.cell) && plan.cell.draining === 0) freeSlot(plan.cell);
}

/** Puts back the stale plans, in place of those that were made since. */
function restorePlans(container: ContainerState, stale: Set<Plan>): void {
  const { plans, dependents } = container;
  const keptCells = new Set([...stale].map(({ cell }) => cell));
  for (const plan of dependents!.unindexed.splice(0)) {
    if (plans.get(plan.requested) !== plan) continue;
    plans.delete(plan.requested);
    discardPlan(container, plan, keptCells);
  }
  for (const plan of stale) plans.set(plan.requested, plan);
}

/** Adds to the log that the container's children read, if it ever had one. */
function logChange(container: ContainerState, change: Change): void {
  const { latestChange } = container;
  if (latestChange) container.latestChange = latestChange.next = { change, next: undefined };
}

/** Forgets a plan whose fault is what a user's condition threw, since that may not throw again. */
export function forgetIfPassing({ container, fault }: Plan): void {
  // Any change makes the plans with a fault stale.
  if (fault?.options && !container.retired) replan(container, { keys: [] });
}

/**
 * Brings the plans in step with a change that has been made to the registry.
 *
 * @param review Sees the successors of the plans that have instances. If it throws, all stays.
 */
export function replan(
  container: ContainerState,
  change: Change,
  review?: (successions: Succession[]) => void,
): void {
  const { plans, shadows } = container;
  container.version++;
  if (plans.size === 0 && !container.latestChange) return forgetAnswers(container);
  const stale = findStale(container, change);
  const retired = new Map<Resolvable, Plan>();
  for (const plan of stale) {
    plans.delete(plan.requested);
    if (plan.container === container && isLive(plan)) retired.set(plan.requested, plan);
  }
  forgetAnswers(container);
  container.retired = retired;
  container.shadows &&= new Map(shadows);
  let successions;
  try {
    successions = [...retired].map((
      [dependency, old],
    ): Succession => [old, planFor(container, dependency)]);
    review?.(successions);
  } catch (thrown) {
    restorePlans(container, stale);
    container.shadows = shadows;
    forgetAnswers(container);
    throw thrown;
  } finally {
    container.retired = undefined;
  }
  const keptCells = new Set(successions.map(([, fresh]) => fresh.cell));
  for (const plan of stale) discardPlan(container, plan, keptCells);
  logChange(container, { ...change, keys: [...change.keys, ...[...stale].map(({ key }) => key!)] });
}
