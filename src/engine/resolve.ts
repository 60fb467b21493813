// Builds instances depth first. A transform may ask for something that is still gathering its
// dependencies further up the stack; that build is entered again and finished from the inside.
import { Failure, through } from "../errors/failure.ts";
import { nameOf } from "../keys/key.ts";
import { type Build, CONSTRUCTING, DONE, GATHERING, type Plan } from "./model.ts";
import { identity, isAsync, link, MAX_DEPTH, useFault } from "./plan.ts";
import { accept, construct, handOver, initialise, running, transform } from "./steps.ts";
import { CIRCULAR, openBuild, publish, storedValue, withdraw } from "./store.ts";

export const TOO_DEEP = new Failure(
  "too-deep",
  "its chain of dependencies is too long",
  `Keep it to ${MAX_DEPTH} keys: break it with lazy(key), or get a key from its middle first`,
);

function notReady({ key }: Plan): Failure {
  const cure = "Use await container.getAsync(key), or await container.start() first. " +
    "A lambda or a transform cannot wait for it";
  return new Failure("async-not-ready", `${nameOf(key!)} is async and not built yet`, cure);
}

/**
 * A long chain of hooks can fill the call stack before it reaches the limit. It is stopped while
 * there is room to unwind cleanly: a call with this many arguments needs 64 KB.
 */
function isTooDeep(depth: number): boolean {
  try {
    if (depth > 64 && depth % 4 === 0) Reflect.apply(identity, null, { length: 8192 });
    return depth > MAX_DEPTH;
  } catch {
    return true;
  }
}

function admit(build: Build, guard: Build | Plan): void {
  const { plan } = build;
  build.driven = true;
  if (build.failure) throw build.failure;
  // Back at the same place with no instance made on the way, it would go round for ever.
  if (guard.enteredAt === running.level && build.stage === GATHERING) throw CIRCULAR;
  if (plan.key !== undefined && isTooDeep(++running.depth)) throw TOO_DEEP;
  if (plan.fault) throw useFault(plan);
  guard.enteredAt = running.level;
  running.build = build;
}

/**
 * Runs `step` as part of the build: guards against cycles, and adds to the path of a failure. This
 * and `gather` are on the stack once per key, so they have as few variables as they can.
 */
export function enter(build: Build, step: (build: Build) => void): void {
  // A second entry that changes nothing leaves the build to the first, even if it fails.
  const untouched = build.driven && build.stage;
  const { build: outer, depth } = running;
  const guard = build.plan.lifetime === "transient" ? build.plan : build;
  const { enteredAt } = guard;
  try {
    admit(build, guard);
    step(build);
    if (build.failure) throw build.failure;
  } catch (thrown) {
    const failure = thrown === build.failure ? build.failure! : through(thrown, build.plan);
    if (build.stage !== untouched) withdraw(build, failure);
    throw failure;
  } finally {
    guard.enteredAt = enteredAt;
    running.build = outer;
    running.depth = depth;
  }
}

/** The build of the dependency at this index, or none once its stored value is taken. */
function partOf(build: Build, index: number): Build | undefined {
  const dep = link(build.plan)[index]!;
  const part = build.parts?.[index] ?? openBuild(dep, build.owner, build);
  if (part) (build.parts ??= [])[index] = part;
  else build.args[index] = storedValue(dep, build.owner);
  return part;
}

/** Gets the values of the dependencies. A second entry may get some, or all, in the meantime. */
export function gather(build: Build): void {
  for (let index; (index = build.args.length) < build.plan.needs.length;) {
    const part = partOf(build, index);
    if (!part) continue;
    enter(part, advance);
    build.args[index] = take(part);
  }
}

/** Takes the build as far as it can go without waiting. */
export function advance(build: Build): void {
  const { plan, stage } = build;
  if (stage === DONE) return;
  if (isAsync(plan)) throw notReady(plan);
  if (stage !== GATHERING) {
    // A transform can have the instance early, but not in place of a wrapper that is yet to come.
    if (stage === CONSTRUCTING || plan.wrappers) throw CIRCULAR;
    build.holds ??= [];
    return;
  }
  gather(build);
  if (build.stage !== GATHERING) return;
  construct(build);
  accept(build);
  initialise(build);
  handOver(build);
}

/** Gives the build's value. If that may still be withdrawn, so may whatever takes it. */
export function take(build: Build): unknown {
  const taker = running.build;
  if (build.holds && taker) {
    (taker.holds ??= []).push(build);
    (build.holders ??= []).push(taker);
  }
  return build.value;
}

/** Ends the outermost request: runs the deferred transforms, then publishes all that was held. */
export function settle(root: Build): void {
  const held = new Set<Build>();
  /** `round` counts the deferred transforms that led here: transients can go on for ever. */
  function visit(build: Build, round: number): void {
    if (held.has(build)) return;
    held.add(build);
    for (const next of build.holds ?? []) visit(next, round);
    for (const rule of build.deferred?.splice(0) ?? []) {
      try {
        enter(build, () => {
          if (round >= MAX_DEPTH) throw TOO_DEEP;
          transform(build, rule);
        });
      } catch (failure) {
        withdraw(build, failure as Failure);
        throw root.failure;
      }
    }
    for (const next of build.holds ?? []) visit(next, round + 1);
  }
  visit(root, 0);
  held.forEach(publish);
}
