// A build's charges are what ends at once if it fails: its `abortSignal()`, and the transients of a
// request to a container. Those transients are the caller's, but only if the request succeeds.
import { removeDuty } from "../owners/duties.ts";
import { endInBackground } from "../owners/ending.ts";
import { closedAround } from "../owners/owner.ts";
import { disown } from "../owners/ownership.ts";
import type { Owned, Owner, Signal } from "../owners/records.ts";
import type { Plan } from "../plan/context.ts";
import { type Build, DONE, FAILED, GATHERING } from "./build.ts";

/** Whether an instance is for the caller to dispose, since no scope or singleton keeps it. */
export function isCallers(owner: Owner, keeper: Plan | undefined): boolean {
  return keeper === undefined && owner.kind === undefined;
}

export function addCharge(build: Build, charge: Owned | Signal): void {
  (build.charges ??= []).push(charge);
}

function takeCharges(build: Build): (Owned | Signal)[] {
  const { charges = [] } = build;
  build.charges = undefined;
  return charges;
}

function moveCharges(from: Build, to: Build): void {
  for (const charge of takeCharges(from)) addCharge(to, charge);
}

function endCharges(charges: (Owned | Signal)[]): void {
  const all = new Set(charges);
  for (const owner of new Set(charges.map(({ owner }) => owner))) {
    endInBackground(owner, (duty) => all.has(duty as Owned | Signal));
  }
}

/** A finished transient shares the fate of its consumer, if that is still under way. */
export function passChargesOn(build: Build): void {
  const { owner, keeper, asker, job } = build;
  if (!isCallers(owner, keeper)) return;
  if (job && asker?.stage === FAILED) return endCharges(takeCharges(build));
  // A `lazy` is finished by the time that its consumer calls it. So is the consumer of a deferred
  // transform, but that is on hold, and can still fail.
  let heir: Build | undefined;
  let consumer = asker;
  for (; consumer?.stage === DONE; consumer = consumer.asker) if (consumer.hold) heir = consumer;
  if (consumer && consumer.stage < DONE) heir = consumer;
  if (heir) moveCharges(build, heir);
}

/** For a build that is final. What is the caller's is taken off the container's books. */
export function dropCharges(build: Build): void {
  const charges = takeCharges(build);
  if (!isCallers(build.owner, build.keeper) || closedAround(build.owner)) return;
  // `start` hands nothing over, and gets a transient if a key's rule is replaced while it waits.
  if (build.plan.rule.kind === "start") return;
  for (const charge of charges) {
    if (charge.sort === "owned") disown(charge);
    else removeDuty(charge);
  }
}

/** Ends the charges of failed builds. A consumer that must fail too ends them with its own. */
export function failCharges(failed: Build[]): void {
  for (const build of failed) {
    const { owner, keeper, asker } = build;
    if (asker?.stage === GATHERING && isCallers(owner, keeper)) moveCharges(build, asker);
  }
  endCharges(failed.flatMap(takeCharges));
}
