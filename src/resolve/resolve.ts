// Gives the value of a plan, building what it needs, depth first.
//
// A value comes from a build, which runs the steps that resolver.ts has composed. Once the plan is
// hot, hot/optimize.ts swaps those for faster copies, and may give it a `resolveInline` that needs
// no build at all.
//
// `runBuild` and `constructFromDependencies` are on the stack once for each link of a chain. To
// keep their frames small, they leave all that they can to functions that return before the next.
import { type Failure, withPath } from "../errors/failure.ts";
import type { Owner } from "../owners/records.ts";
import { valueOf } from "../owners/slots.ts";
import { outsideScope } from "../plan/captive.ts";
import { forgetIfPassing } from "../plan/change/replan.ts";
import { depsOf } from "../plan/follow.ts";
import type { Plan } from "../plan/records.ts";
import { MAX_DEPTH, notReady, TOO_DEEP } from "../plan/refusal.ts";
import { isShadowed } from "../plan/shadows.ts";
import { identity } from "../rules/recipe.ts";
import { type Build, DONE, GATHERING, NOT_RUNNING, type Step } from "./build.ts";
import { holdTaken, takeValue } from "./cycles/hold.ts";
import { MAX_INLINE_DEPTH } from "./hot/inline.ts";
import { optimize } from "./hot/optimize.ts";
import { isDueIn, openBuild, openStored, planToFollow, storedFor } from "./open_build.ts";
import { publish, rollBack } from "./outcome.ts";
import { composeResolver, type Resolver } from "./resolver.ts";
import { callLambda, construct, endConstruction } from "./steps.ts";

/**
 * @param requester The container or scope that the value is for.
 * @param consumer The build that needs it, if any does.
 * @param position Its place among the consumer's dependencies, if it is one of those.
 */
export function resolve(
  given: Plan,
  requester: Owner,
  consumer?: Build,
  position?: number,
): unknown {
  let build;
  if (isDueIn(given, requester) && !isShadowed(given.container, given.requested)) {
    const resolveInline = (given.resolver as Resolver | undefined)?.resolveInline;
    const { family, isTimed } = given.container;
    if (resolveInline && !isTimed && family.depth <= MAX_INLINE_DEPTH) {
      return resolveInline(requester, consumer);
    }
    build = openStored(given, requester);
  } else {
    const plan = planToFollow(given, requester, consumer, position);
    const stored = storedFor(plan, requester);
    if (stored !== undefined) return valueOf(stored);
    build = openBuild(plan, requester, consumer, position);
  }
  if (build.stage === GATHERING) runBuild(build);
  return takeValue(build);
}

/** The first step of most builds: gets the values of the dependencies, and constructs. */
function constructFromDependencies(build: Build): void {
  const args = new Array(depsOf(build.plan).length);
  for (let position = 0; position < args.length; position++) {
    const next = gatherStored(build, args, position);
    if (next === undefined) continue;
    if (next.stage === GATHERING) runBuild(next);
    args[position] = takeValue(next);
    // A transform below may have finished this build in the meantime: see cycles/reenter.ts.
    if (build.stage !== GATHERING) return;
  }
  construct(build, args);
}

/** The first half of `resolve`: puts a stored value into `args`, or gives the build to run. */
function gatherStored(build: Build, args: unknown[], position: number): Build | undefined {
  const plan = planToFollow(build.plan.deps![position]!, build.owner, build, position);
  const stored = storedFor(plan, build.owner);
  if (stored === undefined) return openBuild(plan, build.owner, build, position);
  args[position] = valueOf(stored);
}

function readInput(build: Build): void {
  const { plan, owner: { inputs } } = build;
  // The scopes of a trial run have no inputs.
  if (inputs!.length === 0) throw outsideScope(plan, build.retainer);
  endConstruction(build, inputs![plan.rule.inputAt!]);
}

function throwFault({ plan }: Build): never {
  forgetIfPassing(plan);
  throw plan.fault;
}

function firstStepOf(plan: Plan): Step {
  if (plan.fault !== undefined) return throwFault;
  if (plan.rule.kind === "input") return readInput;
  return plan.rule.kind === "lambda" ? callLambda : constructFromDependencies;
}

export function resolverOf(plan: Plan): Resolver {
  return (plan.resolver ??= composeResolver(plan, firstStepOf(plan))) as Resolver;
}

/**
 * A long chain of hooks can fill the call stack before it reaches the limit. It is stopped while
 * there is room to unwind cleanly: a call with this many arguments needs 64 KB.
 */
function isTooDeep(depth: number): boolean {
  if (depth <= 64) return false;
  try {
    if (depth % 4 === 0) Reflect.apply(identity, null, { length: 8192 });
    return depth > MAX_DEPTH;
  } catch {
    return true;
  }
}

/** Makes the build the one that is running, and gives the steps to run. */
function markRunning(build: Build, steps: readonly Step[] | undefined): readonly Step[] {
  const { plan } = build;
  const { family, settings } = plan.container;
  if (plan.key !== undefined && isTooDeep(++family.depth)) throw TOO_DEEP;
  family.running = plan.cell;
  build.hooksAtEntry = family.hooks;
  const resolver = resolverOf(plan);
  if (resolver.isAsync && !build.job && !plan.fault) throw notReady(plan);
  if (!resolver.isHot && resolver.published >= settings.hotAfter) optimize(plan, resolver, resolve);
  return steps ?? resolver.steps;
}

/** Rolls back a build that threw, and gives the failure with the build on its path. */
function failBuild(
  build: Build,
  thrown: unknown,
  hooksAtEntry: number,
  takenBefore: number,
): Failure {
  const { plan, stage, waiting, failure: known } = build;
  const failure = known !== undefined && thrown === known ? known : withPath(thrown, plan);
  // While it is still gathering, an outer run of it or an async request may yet finish it.
  const isWanted = stage === GATHERING && (hooksAtEntry !== NOT_RUNNING || waiting > 0);
  if (!isWanted) {
    // What it has taken may fail later, and must then not be disposed before this instance.
    const hasTaken = plan.container.family.taken.length > takenBefore;
    if (hasTaken && build.disposeOnFailure !== undefined) holdTaken(build, takenBefore);
    rollBack(build, failure);
  }
  // This comes last, since the disposers of what was rolled back may have taken more.
  plan.container.family.taken.length = takenBefore;
  return failure;
}

/**
 * Runs the steps of the build's resolver, and publishes or rolls it back.
 *
 * @param steps Take the resolver's place, for a build that goes in several stretches.
 */
export function runBuild(build: Build, steps?: readonly Step[]): void {
  const { family } = build.plan.container;
  const { running, depth, taken: { length: takenBefore } } = family;
  const { hooksAtEntry } = build;
  try {
    steps = markRunning(build, steps);
    let index = 0;
    do steps[index++]!(build); while (index < steps.length && build.stage < DONE);
    if (build.failure !== undefined) throw build.failure;
  } catch (thrown) {
    throw failBuild(build, thrown, hooksAtEntry, takenBefore);
  } finally {
    family.running = running;
    family.depth = depth;
    build.hooksAtEntry = hooksAtEntry;
  }
  publishUnlessOnHold(build, takenBefore);
}

function publishUnlessOnHold(build: Build, takenBefore: number): void {
  if (build.plan.container.family.taken.length > takenBefore) holdTaken(build, takenBefore);
  if (build.stage !== DONE) return;
  build.transientDeps = undefined;
  if (build.hold === undefined) publish(build);
}
