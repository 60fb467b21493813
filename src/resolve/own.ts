// The step that hands a new instance to the owner that will dispose it.
import { disposeDuties } from "../owners/disposal/teardown.ts";
import { closedAround } from "../owners/owner.ts";
import { addDisposer, addOwnedInstance, belongsElsewhere, claimOn } from "../owners/ownership.ts";
import { disown, isDisposable, wasHandedOut } from "../owners/ownership.ts";
import { DISPOSING, type OwnedInstance, type Owner } from "../owners/records.ts";
import { withAliasTargets } from "../plan/follow.ts";
import { timeoutOf } from "../plan/plan.ts";
import type { Plan } from "../plan/records.ts";
import type { Build } from "./build.ts";
import { addCleanup, givesNew } from "./dispose_on_failure.ts";

/** Whether the plan's result is new, rather than handed through. */
export function makesInstances({ rule }: Plan): boolean {
  return rule.type !== undefined || rule.owns === true || rule.kind === "lambda";
}

/** A trial run shares each `useInstance` value with the container that it is a fork of. */
function givesValueInTrial(plan: Plan): boolean {
  return plan.container.settings.trial !== undefined &&
    withAliasTargets([plan]).some(({ rule }) => rule.kind === "value");
}

/** The plan's `dispose` option, except for a module's `useInstance`, which `apply` has owned. */
export function disposerOf(plan: Plan): OwnedInstance["dispose"] {
  const { rule, options: { dispose } } = plan;
  if (dispose === undefined || rule.kind === "value" && rule.level !== undefined) return undefined;
  return givesValueInTrial(plan) ? undefined : dispose;
}

/** Whether the plan's result can be the container's to dispose. */
export function mayOwn(plan: Plan): boolean {
  return plan.rule.owns !== false && (makesInstances(plan) || disposerOf(plan) !== undefined);
}

/** The claim by which some owner is to dispose the instance already, unless it has lapsed. */
function standingClaim(
  plan: Plan,
  build: Build | undefined,
  instance: unknown,
): OwnedInstance | undefined {
  const claim = claimOn(plan.container, instance);
  if (claim === undefined) return undefined;
  // A retry takes over the instance that a timed-out try has abandoned.
  const isTakenOver = claim.isAbandoned && !build?.isTimedOut;
  // The claim on a released per-key result holds only for factories in flight: see `keepClaim`.
  const isSpent = claim.hasBegun &&
    (claim.cell === plan.cell || !wasHandedOut(plan.container, instance as object));
  if (!isTakenOver && !isSpent) return claim;
  disown(claim);
}

/** Gives the duty that the plan has added to an earlier claim or taken over, if it has. */
function joinClaim(
  claim: OwnedInstance,
  plan: Plan,
  retainer: Plan | undefined,
  dispose: OwnedInstance["dispose"],
): OwnedInstance | undefined {
  if (plan.rule.kind === "alias" && dispose) return addDisposer(claim, dispose, timeoutOf(plan));
  // A lambda that returns `c.build(Class)` is the same owner, and its own option wins.
  if (claim.cell.role === "one-off" && claim.retainer === retainer?.cell) {
    return dispose ? Object.assign(claim, { dispose, timeout: timeoutOf(plan) }) : claim;
  }
  if (plan === retainer && claim.retainer === plan.cell && claim.cell !== plan.cell) return claim;
  claim.mayBeShared = true;
}

/**
 * Has the owner dispose what the plan gave, unless that needs no disposal or is someone else's.
 *
 * @param build The plan's build, or for an inlined plan the nearest above. Only in a scope may
 * there be none.
 */
export function ownResult(
  plan: Plan,
  retainer: Plan | undefined,
  owner: Owner,
  build: Build | undefined,
  instance: unknown,
  dispose: OwnedInstance["dispose"],
): void {
  if (dispose === undefined && (!isDisposable(instance) || belongsElsewhere(owner, instance))) {
    return;
  }
  const claim = standingClaim(plan, build, instance);
  const isAliasElsewhere = plan.rule.kind === "alias" && dispose && claim?.owner !== owner;
  if (claim !== undefined && build?.isTimedOut) return;
  const owned = claim === undefined || isAliasElsewhere
    ? addOwnedInstance(owner, instance, plan.cell, retainer?.cell, dispose, timeoutOf(plan))
    : joinClaim(claim, plan, retainer, dispose);
  if (owned?.owner !== owner) return;
  // An inlined transient is finished already, and its cleanup goes straight to its consumer.
  if (claim === undefined && build?.plan !== plan && !givesNew(plan)) owned.mayBeShared = true;
  // A singleton or scoped alias or value outlives a failure of its key.
  const canFail = plan.lifetime === "transient" || makesInstances(plan);
  if (canFail && (owner.kind === undefined || build?.plan === plan)) addCleanup(build!, owned);
  // An instance can arrive too late, as when its own constructor disposes its scope.
  if (closedAround(owner, DISPOSING) && !build?.isTimedOut) disposeDuties([owned]);
}

export function ownInstance(build: Build): void {
  const { plan, retainer, owner, instance } = build;
  ownResult(plan, retainer, owner, build, instance, disposerOf(plan));
}
