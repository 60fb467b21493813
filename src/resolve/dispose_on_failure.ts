// What ends at once if a build fails: its own instance, its `abortSignal()`, and the transients
// that were made for its declared dependencies. In a scope, those transients end with the scope.
//
// Only what is known to be new ends in this way. What a transient's lambda or factory returned may
// be shared, and what a lambda, a wrapper or a transform asked its `c` for is that code's own.
import { usedBy } from "../owners/cell.ts";
import { disposeDuties } from "../owners/disposal/teardown.ts";
import { removeDuty } from "../owners/duties.ts";
import { reach } from "../owners/graph.ts";
import { closedAround } from "../owners/owner.ts";
import { disown } from "../owners/ownership.ts";
import { HARD, type OwnedInstance, type OwnedSignal, type Owner } from "../owners/records.ts";
import type { Plan } from "../plan/records.ts";
import { type Build, DONE, FAILED } from "./build.ts";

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

/** Whether the plan's result is known to be new. A transient's lambda or factory may share it. */
export function givesNew({ rule, options, lifetime }: Plan): boolean {
  return rule.type !== undefined || options.dispose !== undefined || lifetime !== "transient";
}

/** Keeps a failure from disposing the build's result, unless that is known to be new. */
function spareResult({ plan, instance, disposeOnFailure = [] }: Build): void {
  for (const one of givesNew(plan) ? [] : disposeOnFailure) {
    if (one.type === "owned" && one.instance === instance) {
      one.mayBeShared ||= one.cell === plan.cell;
    }
  }
}

/** The instances to dispose. One that stays with its owner keeps the transients that it needs. */
function instancesToDispose({ owner, retainer, disposeOnFailure = [] }: Build): OwnedInstance[] {
  const owned = disposeOnFailure.filter((one) => one.type === "owned");
  const staying = belongsToCaller(owner, retainer) ? [] : owned.filter((one) => one.mayBeShared);
  const needed = reach(staying.map(({ cell }) => cell), (cell) => usedBy(cell, HARD));
  return owned.filter(({ cell, mayBeShared }) => !mayBeShared && !needed.has(cell));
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
 * Runs the cleanups of failed builds. If their owner is being disposed, that is left to its
 * disposal, which reports the errors.
 *
 * @param isInUse Whether a consumer that is disposed later has taken one of their instances.
 */
export function runCleanups(failed: Build[], isInUse = false): void {
  const due: Cleanup[] = [];
  for (const build of failed) {
    const isCallers = belongsToCaller(build.owner, build.retainer);
    if (isCallers) spareResult(build);
    const instances = new Set(isInUse && !isCallers ? [] : instancesToDispose(build));
    for (const cleanup of takeCleanups(build)) {
      if (cleanup.type === "owned" && !instances.has(cleanup)) {
        cleanup.mayBeShared = true;
        handOver(cleanup);
      } else if (!closedAround(build.owner)) due.push(cleanup);
    }
  }
  disposeDuties(due);
}

/** Takes what a timed-out build may still be using, to be disposed later. */
export function abandonInstances(build: Build): OwnedInstance[] {
  const taken = new Set<Cleanup>(instancesToDispose(build));
  build.disposeOnFailure = takeCleanups(build).filter((one) => !taken.has(one));
  const instances = [...taken] as OwnedInstance[];
  // Its transients are finished, so a release or the end of its scope may dispose them sooner.
  for (const owned of instances) owned.isAbandoned = owned.instance === build.instance;
  return instances;
}
