// What ends at once if a build fails: its own instance, its `abortSignal()`, and the transients
// that were made for its declared dependencies. In a scope, those transients end with the scope.
//
// Only what is known to be new ends in this way. What a transient's lambda or factory returned may
// be shared, and what a lambda, a wrapper or a transform asked its `c` for is that code's own.
import { disposeDuties } from "../owners/disposal/teardown.ts";
import { removeDuty } from "../owners/duties.ts";
import { closedAround } from "../owners/owner.ts";
import { disown } from "../owners/ownership.ts";
import type { OwnedInstance, OwnedSignal, Owner } from "../owners/records.ts";
import { type Build, DONE, FAILED, GATHERING } from "./build.ts";

type Cleanup = OwnedInstance | OwnedSignal;

/** Whether an instance is for the caller to dispose, since no scope or singleton keeps it. */
export function belongsToCaller(owner: Owner, retainer: unknown): boolean {
  return retainer === undefined && owner.kind === undefined;
}

export function addCleanup(build: Build, cleanup: Cleanup): void {
  (build.disposeOnFailure ??= []).push(cleanup);
}

function takeCleanups(build: Build): Cleanup[] {
  const { disposeOnFailure = [] } = build;
  build.disposeOnFailure = undefined;
  return disposeOnFailure;
}

function isExclusive(cleanup: Cleanup): cleanup is OwnedInstance {
  return cleanup.type === "owned" && !cleanup.mayBeShared;
}

function resultsOf({ instance, disposeOnFailure = [] }: Build): OwnedInstance[] {
  return disposeOnFailure.filter((one): one is OwnedInstance =>
    one.type === "owned" && one.instance === instance
  );
}

/** Keeps a failure from disposing what a transient's lambda or factory returned. */
function spareResult(build: Build): void {
  const { rule, options, cell } = build.plan;
  if (rule.type !== undefined || options.dispose !== undefined) return;
  for (const owned of resultsOf(build)) owned.mayBeShared ||= owned.cell === cell;
}

/** An instance that stays with its owner keeps its transients until both are disposed. */
export function staysWithOwner(build: Build): boolean {
  return !belongsToCaller(build.owner, build.retainer) &&
    resultsOf(build).some((one) => one.mayBeShared);
}

/** The nearest consumer that can still fail. A `lazy` is finished by the time that it is called. */
function unfinishedConsumerOf({ isDeclared, consumer }: Build): Build | undefined {
  if (!isDeclared) return undefined;
  return consumer!.stage === DONE && consumer!.hold === undefined
    ? unfinishedConsumerOf(consumer!)
    : consumer;
}

/** A finished transient shares the fate of its consumer, if that is still under way. */
export function passCleanupsToConsumer(build: Build): void {
  const consumer = build.owner.kind === undefined ? unfinishedConsumerOf(build) : undefined;
  // What the `provider` of a failed consumer gives is for whoever called it.
  if (consumer === undefined || consumer.stage === FAILED && build.job === undefined) return;
  spareResult(build);
  if (staysWithOwner(build)) return;
  for (const cleanup of takeCleanups(build)) addCleanup(consumer, cleanup);
  if (consumer.stage === FAILED) runCleanups([consumer]);
}

/** What is the caller's is taken off the container's books. */
function handOver(cleanup: Cleanup): void {
  if (!belongsToCaller(cleanup.owner, cleanup.retainer) || closedAround(cleanup.owner)) return;
  if (cleanup.type === "owned") disown(cleanup);
  else removeDuty(cleanup);
}

/** For a build that is final. */
export function dropCleanups(build: Build): void {
  const disposeOnFailure = takeCleanups(build);
  // `start` hands nothing over, and gets a transient if a key's rule is replaced while it waits.
  if (build.plan.rule.kind !== "start") disposeOnFailure.forEach(handOver);
}

/**
 * Runs the cleanups of failed builds. A consumer that must fail too runs them with its own.
 *
 * @param isInUse Whether a consumer that is disposed later has taken one of their instances.
 */
export function runCleanups(failed: Build[], isInUse = false): void {
  const toEnd = [];
  for (const build of failed) {
    const { owner, retainer, consumer } = build;
    if (belongsToCaller(owner, retainer)) spareResult(build);
    const stays = isInUse && !belongsToCaller(owner, retainer) || staysWithOwner(build);
    for (const cleanup of takeCleanups(build)) {
      if (stays && cleanup.type === "owned") continue;
      if (consumer?.stage === GATHERING && owner.kind === undefined) addCleanup(consumer, cleanup);
      else if (cleanup.type === "owned" && cleanup.mayBeShared) handOver(cleanup);
      // A disposal that is under way sees to it, and reports its errors.
      else if (!closedAround(owner)) toEnd.push(cleanup);
    }
  }
  disposeDuties(toEnd);
}

/** Takes the instances that a timed-out build may still be at work on, to be disposed later. */
export function abandonInstances(build: Build): OwnedInstance[] {
  if (staysWithOwner(build)) return [];
  const disposeOnFailure = takeCleanups(build);
  build.disposeOnFailure = disposeOnFailure.filter((cleanup) => !isExclusive(cleanup));
  const abandoned = disposeOnFailure.filter(isExclusive);
  for (const owned of abandoned) owned.isAbandoned = true;
  return abandoned;
}
