// How a build ends: it is published, or it is withdrawn.
//
// A transform can take an instance that is not finished, and a deferred one has yet to run. Such an
// instance is on hold, and so is all that takes it, until the outermost request publishes them
// together. If one fails before that, those that took it are withdrawn with it.
//
// Say that Menu's transform gets Window, whose constructor takes Menu. That Menu is unfinished, so
// `takeValue` notes it in the activity's `taken`. When Window's build ends, `holdTaken` finds it there:
// Menu is now in Window's `held`, and Window in Menu's `holders`.
import { type Failure, through } from "../errors/failure.ts";
import { addLifecycle } from "../owners/disposal/lifecycle.ts";
import { reportFailure } from "../owners/duties.ts";
import { fillSlot, vacateSlot } from "../owners/slots.ts";
import { timeoutOf } from "../plan/plan.ts";
import { hasLifecycleHooks } from "../rules/checks.ts";
import { type Build, FAILED, type Hold } from "./build.ts";
import { dropCleanups, runCleanups, staysWithOwner } from "./dispose_on_failure.ts";

export function putOnHold(build: Build): Hold {
  return build.hold ??= { held: [], holders: [], deferred: [] };
}

/** Gives the build's value, and tells the construction that is running if it is on hold. */
export function takeValue(build: Build): unknown {
  if (build.hold !== undefined) build.plan.container.family.taken.push(build);
  return build.value;
}

/** Puts the build on hold for what was taken since the activity's `taken` had this length. */
export function holdTaken(build: Build, since: number): void {
  const hold = putOnHold(build);
  for (const held of build.plan.container.family.taken.splice(since) as Build[]) {
    hold.held.push(held);
    held.hold?.holders.push(build);
  }
}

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
    for (const holder of hold?.holders ?? []) add(holder, through(build.failure, holder.plan));
  }
  // A job that is withdrawn from outside is still using its charges, and ends them itself.
  const isRunning = (build: Build) => build !== first && build.job?.isListed;
  // A holder in a scope or a child, or one that is still at work, is disposed later than these.
  const endsLater = (holder: Build) =>
    holder.owner !== first.plan.container.owner || isRunning(holder) || holder.isTimedOut ||
    staysWithOwner(holder);
  const isInUse = rolledBack.some(({ hold }) => hold?.holders.some(endsLater));
  runCleanups(rolledBack.filter((build) => !isRunning(build)), isInUse);
  for (const { job } of rolledBack.filter(isRunning)) reportFailure(job!);
}
