// The step that hands a new instance to the owner that will dispose it.
import { endInBackground } from "../owners/ending.ts";
import { closedAround } from "../owners/owner.ts";
import { addDisposer, claimOn, isDisposable, isForeign, own } from "../owners/ownership.ts";
import { DISPOSING, type Owned, type Owner } from "../owners/records.ts";
import type { Plan } from "../plan/context.ts";
import { timeoutOf } from "../plan/plan.ts";
import type { Build } from "./build.ts";
import { addCharge, isCallers } from "./charges.ts";

/** Whether the plan's result is new, rather than handed through. */
export function makesInstances({ rule }: Plan): boolean {
  return rule.type !== undefined || rule.owns === true || rule.kind === "lambda";
}

/** The plan's `dispose` option. That of a module's `useInstance` took effect when it was applied. */
export function disposerOf({ rule, options }: Plan): Owned["dispose"] {
  return rule.kind === "value" && rule.level !== undefined ? undefined : options.dispose;
}

/** Whether the plan's result can be the container's to dispose. */
export function mayOwn(plan: Plan): boolean {
  return plan.rule.owns !== false && (makesInstances(plan) || disposerOf(plan) !== undefined);
}

/** Applies a `dispose` option to an instance that already has an owner. */
function amendClaim(claim: Owned, plan: Plan, keeper: Plan | undefined): void {
  const { dispose } = plan.options;
  if (plan.rule.kind !== "alias") {
    // A lambda that returns `c.build(Class)` is the same owner, and its own option wins.
    if (claim.cell.sort !== "one-off" || claim.keeper !== keeper?.cell) return;
    claim.dispose = undefined;
  }
  addDisposer(claim, dispose!, timeoutOf(plan));
}

/**
 * Has the owner dispose what the plan gave, unless that needs no disposal or is someone else's.
 *
 * @param build The plan's build, or for a plain plan the nearest above. Only in a scope may there
 * be none.
 */
export function ownResult(
  plan: Plan,
  keeper: Plan | undefined,
  owner: Owner,
  build: Build | undefined,
  instance: unknown,
  dispose: Owned["dispose"],
): void {
  if (dispose === undefined && (!isDisposable(instance) || isForeign(owner, instance))) return;
  const claim = claimOn(owner.home, instance);
  const isAliasElsewhere = plan.rule.kind === "alias" && dispose && claim?.owner !== owner;
  if (claim !== undefined && !isAliasElsewhere) return dispose && amendClaim(claim, plan, keeper);
  const owned = own(owner, instance, plan.cell, keeper?.cell, dispose, timeoutOf(plan));
  if (isCallers(owner, keeper)) addCharge(build!, owned);
  if (hasEnded(owner)) endInBackground(owner, (duty) => duty === owned);
}

/** An instance can arrive too late, as when its own constructor disposes its scope. */
function hasEnded(owner: Owner): boolean {
  return closedAround(owner, DISPOSING) !== undefined;
}

export function ownInstance(build: Build): void {
  const { plan, keeper, owner, instance } = build;
  ownResult(plan, keeper, owner, build, instance, disposerOf(plan));
}
