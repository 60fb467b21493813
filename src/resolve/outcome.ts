// How a build ends: it is published, or it is rolled back.
import { type Failure, withPath } from "../errors/failure.ts";
import { addLifecycle } from "../owners/disposal/lifecycle.ts";
import { reportFailure } from "../owners/duties.ts";
import { claimOn } from "../owners/ownership.ts";
import type { Owner } from "../owners/records.ts";
import { fillSlot, vacateSlot } from "../owners/slots.ts";
import { timeoutOf } from "../plan/plan.ts";
import { hasLifecycleHooks } from "../rules/checks.ts";
import { type Build, FAILED } from "./build.ts";
import { belongsToCaller, dropCleanups, runCleanups } from "./dispose_on_failure.ts";

/** Has the container run the singleton's `start` and `stop` hooks, if it has any. */
export function noteLifecycle({ plan, instance }: Build): void {
  const { cell, options, rule, container: { settings, registry } } = plan;
  if (!hasLifecycleHooks(options) || settings.trial) return;
  // A child that adds a transform to its parent's value still shares that value.
  if (rule.kind === "value" && rule.level! < registry.level) return;
  addLifecycle(cell, instance, options, timeoutOf(plan));
}

/** Makes the instance final: from here on it is found in its slot. */
export function publish(build: Build): void {
  const { plan, owner } = build;
  build.hold = undefined;
  if (plan.lifetime !== "transient") fillSlot(owner, plan.cell, build, build.value);
  if (plan.lifetime === "singleton") noteLifecycle(build);
  if (build.disposeOnFailure !== undefined) dropCleanups(build);
  plan.resolver!.published++;
}

/**
 * Whether a failed consumer leaves an instance behind, which is disposed later than the failure.
 */
function outlastsFailure(consumer: Build, failedIn: Owner): boolean {
  const { plan, owner, retainer, instance, isTimedOut, disposeOnFailure } = consumer;
  if (owner.kind !== undefined || isTimedOut || plan.rule.kind === "per-key factory") return true;
  if (owner !== failedIn && disposeOnFailure !== undefined) return true;
  return !belongsToCaller(owner, retainer) &&
    claimOn(plan.container, instance)?.mayBeShared === true;
}

/** Fails the build, and every build that has taken its instance. */
export function rollBack(first: Build, failure: Failure): void {
  const rolledBack: Build[] = [];
  function add(build: Build, failure: Failure): void {
    if (build.stage === FAILED) return;
    build.stage = FAILED;
    build.failure = failure;
    rolledBack.push(build);
  }
  add(first, failure);
  for (const build of rolledBack) {
    const { plan, owner, hold } = build;
    if (plan.lifetime !== "transient") vacateSlot(owner, plan.cell, build);
    for (const holder of hold?.holders ?? []) add(holder, withPath(build.failure, holder.plan));
  }
  // A job that is rolled back from outside still uses its transients, and disposes them itself.
  const isRunning = (build: Build) => build !== first && build.job?.isListed;
  const isInUse = rolledBack.some(({ hold }) =>
    hold?.holders.some((holder) => isRunning(holder) || outlastsFailure(holder, first.owner))
  );
  runCleanups(rolledBack.filter((build) => !isRunning(build)), isInUse);
  for (const { job } of rolledBack.filter(isRunning)) reportFailure(job!);
}
