// An async request has two phases. First it awaits, side by side, all that is declared async below
// it. Then the synchronous engine builds the rest, so that `getAsync` agrees with `get`.
import { Failure, through, toFailure } from "../errors/failure.ts";
import { nameOf } from "../keys/key.ts";
import { type Build, GATHERING, HARD, type Owner, type Plan } from "./model.ts";
import { keepPending } from "./ownership.ts";
import { isAsync, link, MAX_DEPTH, reach, usedBy } from "./plan.ts";
import { explain } from "./explain.ts";
import { conclude, ensureOpen, noteUse, request } from "./request.ts";
import { advance, enter, gather } from "./resolve.ts";
import {
  accept,
  construct,
  constructionFailure,
  handOver,
  hook,
  initialise,
  running,
} from "./steps.ts";
import { CIRCULAR, isBuilt, openBuild, withdraw } from "./store.ts";

/** Whether anything that the plan needs is async and not built. `known` lasts for one request. */
function mustWait(plan: Plan, known: Map<Plan, boolean>, depth = 0): boolean {
  if (plan.shortcut || isBuilt(plan)) return false;
  if (!known.has(plan)) {
    known.set(plan, false);
    const next = depth + +(plan.key !== undefined);
    known.set(
      plan,
      next > MAX_DEPTH || isAsync(plan) || link(plan).some((dep) => mustWait(dep, known, next)),
    );
  }
  return known.get(plan)!;
}

/** Runs steps of a build after a wait, in which its owner may have been disposed. */
function resume(build: Build, steps: () => void): void {
  ensureOpen(build.owner);
  enter(build, steps);
}

async function drive(build: Build, waits: Promise<void>[]): Promise<void> {
  const { plan } = build;
  const { initAsync } = plan.options;
  try {
    await Promise.all(waits);
    // Whoever needs it builds it, as late as `get` would, so that its transforms find the same.
    if (!isAsync(plan)) return void (build.driven = build.stage !== GATHERING);
    resume(build, () => {
      gather(build);
      construct(build);
    });
    if (plan.rule.async) {
      build.instance = await Promise.resolve(build.instance).catch((thrown) => {
        throw constructionFailure(thrown, plan);
      });
    }
    accept(build);
    let initialised: unknown;
    resume(build, () => {
      initialise(build);
      initialised = hook(build, "the initAsync hook", () => initAsync?.(build.instance));
    });
    await Promise.resolve(initialised).catch((thrown) => {
      throw toFailure(thrown, `the initAsync hook of ${nameOf(plan.key!)}`);
    });
    resume(build, () => handOver(build));
  } catch (thrown) {
    // What `enter` throws has this build on its path already.
    const named = thrown instanceof Failure && thrown.trail[0] === plan;
    withdraw(build, named ? thrown : through(thrown, plan));
    throw build.failure;
  }
}

/**
 * Starts all that is async in and below the build. No user code runs until this returns, and a
 * build waits only for those that were prepared before it, so the waits cannot form a ring.
 */
function prepare(build: Build, known: Map<Plan, boolean>): Promise<void> | undefined {
  if (build.ready || build.stage !== GATHERING) return build.ready;
  const waits: Promise<void>[] = [];
  enter(build, () =>
    link(build.plan).forEach((dep, index) => {
      const part = mustWait(dep, known) && openBuild(dep, build.owner, build);
      const ready = part && prepare((build.parts ??= [])[index] ??= part, known);
      if (ready) waits.push(ready);
    }));
  keepPending(build.owner, build.ready = drive(build, waits), build.plan);
  return build.ready;
}

/** Like {@linkcode request}, but waits for what is async. */
export async function requestAsync(plan: Plan, owner: Owner): Promise<unknown> {
  const known = new Map<Plan, boolean>();
  if (!mustWait(plan, known)) return request(plan, owner);
  try {
    // An async factory that asks for something which needs it would wait for itself.
    const user = running.build;
    if (user && isAsync(user.plan)) {
      noteUse(user, plan, HARD);
      const needed = reach([plan], (next) => isBuilt(next) ? [] : link(next) && usedBy(next, HARD));
      if (needed.has(user.plan)) throw through(CIRCULAR, [...new Set([plan, user.plan])]);
    }
    const build = openBuild(plan, owner);
    if (build) {
      await prepare(build, known);
      ensureOpen(owner);
      enter(build, advance);
      return conclude(build);
    }
  } catch (thrown) {
    throw explain(thrown, owner);
  }
  return request(plan, owner);
}
