// What ends at once if a build fails: its own instance, its `abortSignal()`, and the transients
// that were made for its declared dependencies. In a scope, those transients end with the scope.
//
// Only what is known to be new ends in this way. What a transient's lambda or factory returned may
// be shared, and what a lambda, a wrapper or a transform asked its `c` for is that code's own.
import { removeDuty } from "../owners/duties.ts";
import { endDuties } from "../owners/disposal/teardown.ts";
import { closedAround } from "../owners/owner.ts";
import { disown } from "../owners/ownership.ts";
import type { Owned, Owner, Signal } from "../owners/records.ts";
import { type Build, DONE, FAILED, GATHERING } from "./build.ts";

type Charge = Owned | Signal;

/** Whether an instance is for the caller to dispose, since no scope or singleton keeps it. */
export function isCallers(owner: Owner, keeper: unknown): boolean {
  return keeper === undefined && owner.kind === undefined;
}

export function addCharge(build: Build, charge: Charge): void {
  (build.charges ??= []).push(charge);
}

function takeCharges(build: Build): Charge[] {
  const { charges = [] } = build;
  build.charges = undefined;
  return charges;
}

function isExclusive(charge: Charge): charge is Owned {
  return charge.sort === "owned" && !charge.mayBeShared;
}

function resultsOf({ instance, charges = [] }: Build): Owned[] {
  return charges.filter((one): one is Owned => one.sort === "owned" && one.instance === instance);
}

/** Keeps a failure from disposing what a transient's lambda or factory returned. */
function spareResult(build: Build): void {
  const { rule, options, cell } = build.plan;
  if (rule.type !== undefined || options.dispose !== undefined) return;
  for (const owned of resultsOf(build)) owned.mayBeShared ||= owned.cell === cell;
}

/** An instance that stays with its owner keeps its transients until both are disposed. */
export function staysWithOwner(build: Build): boolean {
  return !isCallers(build.owner, build.keeper) && resultsOf(build).some((one) => one.mayBeShared);
}

/** The nearest consumer that can still fail. A `lazy` is finished by the time that it is called. */
function heirOf({ isDeclared, asker }: Build): Build | undefined {
  if (!isDeclared) return undefined;
  return asker!.stage === DONE && asker!.hold === undefined ? heirOf(asker!) : asker;
}

/** A finished transient shares the fate of its consumer, if that is still under way. */
export function passChargesOn(build: Build): void {
  const heir = build.owner.kind === undefined ? heirOf(build) : undefined;
  // What the `provider` of a failed consumer gives is for whoever called it.
  if (heir === undefined || heir.stage === FAILED && build.job === undefined) return;
  spareResult(build);
  if (staysWithOwner(build)) return;
  for (const charge of takeCharges(build)) addCharge(heir, charge);
  if (heir.stage === FAILED) failCharges([heir]);
}

/** What is the caller's is taken off the container's books. */
function handOver(charge: Charge): void {
  if (!isCallers(charge.owner, charge.keeper) || closedAround(charge.owner)) return;
  if (charge.sort === "owned") disown(charge);
  else removeDuty(charge);
}

/** For a build that is final. */
export function dropCharges(build: Build): void {
  const charges = takeCharges(build);
  // `start` hands nothing over, and gets a transient if a key's rule is replaced while it waits.
  if (build.plan.rule.kind !== "start") charges.forEach(handOver);
}

/**
 * Ends the charges of failed builds. A consumer that must fail too ends them with its own.
 *
 * @param isInUse Whether a consumer that is disposed later has taken one of their instances.
 */
export function failCharges(failed: Build[], isInUse = false): void {
  const toEnd = [];
  for (const build of failed) {
    const { owner, keeper, asker } = build;
    if (isCallers(owner, keeper)) spareResult(build);
    const stays = isInUse && !isCallers(owner, keeper) || staysWithOwner(build);
    for (const charge of takeCharges(build)) {
      if (stays && charge.sort === "owned") continue;
      if (asker?.stage === GATHERING && owner.kind === undefined) addCharge(asker, charge);
      else if (charge.sort === "owned" && charge.mayBeShared) handOver(charge);
      // A disposal that is under way sees to it, and reports its errors.
      else if (!closedAround(owner)) toEnd.push(charge);
    }
  }
  endDuties(toEnd);
}

/** Takes the instances that a timed-out build may still be at work on, to be disposed later. */
export function abandonCharges(build: Build): Owned[] {
  if (staysWithOwner(build)) return [];
  const charges = takeCharges(build);
  build.charges = charges.filter((charge) => !isExclusive(charge));
  const abandoned = charges.filter(isExclusive);
  for (const owned of abandoned) owned.isAbandoned = true;
  return abandoned;
}
