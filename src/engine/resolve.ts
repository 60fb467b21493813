// Builds instances depth first. A transform may ask for something that is still gathering its
// dependencies further up the stack; that build is entered again and finished from the inside.
import { Failure, through } from "../errors/failure.ts";
import { nameOf } from "../keys/key.ts";
import { type Build, CONSTRUCTING, DONE, GATHERING, type Plan } from "./model.ts";
import { isAsync, link, MAX_DEPTH, useFault } from "./plan.ts";
import { accept, construct, handOver, initialise, running, transform } from "./steps.ts";
import { CIRCULAR, openBuild, publish, storedValue, withdraw } from "./store.ts";

export const TOO_DEEP = new Failure(
  "too-deep",
  "its chain of dependencies is too long",
  `Keep it to ${MAX_DEPTH} keys: break it with lazy(key), or get a key from its middle first`,
);

export function notReady({ key }: Plan): Failure {
  const cure = "Use await container.getAsync(key), or await container.start() first. " +
    "A transform can wait for it with { deferred: true }";
  return new Failure("async-not-ready", `${nameOf(key!)} is async and not built yet`, cure);
}

/** Runs `step` as part of the build: guards against cycles, and adds to the path of a failure. */
export function enter(build: Build, step: (build: Build) => void): void {
  const { plan, stage, driven } = build;
  const { build: outer, depth, level } = running;
  const guard = plan.lifetime === "transient" ? plan : build;
  const { enteredAt } = guard;
  try {
    build.driven = true;
    if (build.failure) throw build.failure;
    // Back at the same place with no instance made on the way, it would go round for ever.
    if (enteredAt === level && stage === GATHERING) throw CIRCULAR;
    if (plan.key !== undefined && ++running.depth > MAX_DEPTH) throw TOO_DEEP;
    if (plan.fault) throw useFault(plan);
    guard.enteredAt = level;
    running.build = build;
    step(build);
    if (build.failure) throw build.failure;
  } catch (thrown) {
    const failure = thrown === build.failure ? build.failure! : through(thrown, plan);
    // A second entry that changed nothing leaves the build to the first.
    if (!driven || build.stage !== stage) withdraw(build, failure);
    throw failure;
  } finally {
    guard.enteredAt = enteredAt;
    running.build = outer;
    running.depth = depth;
  }
}

/** Gets the values of the dependencies. A second entry may get some, or all, in the meantime. */
export function gather(build: Build): void {
  const { plan, args, owner } = build;
  while (args.length < plan.needs.length) {
    const index = args.length;
    const dep = link(plan)[index]!;
    const part = build.parts?.[index] ?? openBuild(dep, owner, build);
    if (part) {
      (build.parts ??= [])[index] = part;
      enter(part, advance);
    }
    args[index] = part ? take(part) : storedValue(dep, owner);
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
