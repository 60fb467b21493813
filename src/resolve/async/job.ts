// A job is the construction of one async instance. It runs the same steps as any other build, in
// stretches, with a wait for the dependencies, the factory and `initAsync` in between.
import { Failure, through, toFailure } from "../../errors/failure.ts";
import { nameOf } from "../../keys/key.ts";
import { addPending, settlePending } from "../../owners/duties.ts";
import { closedAround } from "../../owners/owner.ts";
import type { PendingWork } from "../../owners/records.ts";
import { withTimeLimit } from "../../owners/time_limit.ts";
import { timeoutOf } from "../../plan/plan.ts";
import type { Plan } from "../../plan/records.ts";
import type { Build, Step } from "../build.ts";
import { runCleanups } from "../dispose_on_failure.ts";
import { noteLifecycle, rollBack } from "../outcome.ts";
import { mayOwn, ownInstance } from "../own.ts";
import { ensureReady } from "../request.ts";
import { constructFromDependencies, resolverOf, runBuild } from "../resolve.ts";
import { hooksOf, lastStepsOf } from "../resolver.ts";
import { callLambda, callWithInstance, constructionFailure, endConstruction } from "../steps.ts";
import { runHook } from "../steps.ts";
import { failureBelow, firstFailed, Preparation, recordAhead } from "./preparation.ts";
import { timeOut } from "./time_out.ts";

/** Runs steps after a wait, in which the owner may have been disposed or the build withdrawn. */
function resumeBuild(build: Build, depth: number, steps: readonly Step[]): void {
  const { family } = build.plan.container;
  if (build.failure !== undefined) throw build.failure;
  ensureReady(build.owner);
  family.depth = depth;
  try {
    runBuild(build, steps);
  } finally {
    family.depth = 0;
  }
}

function receiveInstance(build: Build, instance: unknown, handOutsBefore: number): void {
  endConstruction(build, instance);
  build.plan.container.family.handOutsBefore = handOutsBefore;
  if (mayOwn(build.plan)) ownInstance(build);
}

function awaitFactory(build: Build, handOutsBefore: number): unknown {
  const { plan, instance: work } = build;
  return withTimeLimit(work, timeoutOf(plan), () => {
    const culprit = `the factory${plan.key === undefined ? "" : ` of ${nameOf(plan.key)}`}`;
    return timeOut(build, culprit, work, (late) => receiveInstance(build, late, handOutsBefore));
  });
}

function initAsyncOf({ key }: Plan): string {
  return `the initAsync hook of ${nameOf(key!)}`;
}

function awaitInit(build: Build, work: unknown): unknown {
  const { plan } = build;
  return withTimeLimit(work, timeoutOf(plan), () => timeOut(build, initAsyncOf(plan), work));
}

/** A job fails in the same turn as one that it waits for, or a retry could still join it. */
function failWith(failed: Build, build: Build, preparation: Preparation): PendingWork {
  rollBack(build, failureBelow(build.plan, failed));
  preparation.end();
  return build.job!;
}

async function runJob(build: Build, depth: number): Promise<void> {
  const { plan } = build;
  const { initAsync } = plan.options;
  const preparation = new Preparation(beginJob);
  // No user code runs until the request that began this has found all that it waits for.
  await undefined;
  try {
    ensureReady(build.owner);
    for (let waits; (waits = preparation.ofJob(build, depth)).length > 0;) {
      if (await firstFailed(waits, (failed) => failWith(failed, build, preparation))) return;
      ensureReady(build.owner);
    }
    const handOutsBefore = plan.container.family.claims.handOuts;
    resumeBuild(build, depth, [
      plan.rule.kind === "lambda" ? callLambda : constructFromDependencies,
    ]);
    let { instance } = build;
    try {
      if (plan.rule.async) instance = await awaitFactory(build, handOutsBefore);
    } catch (thrown) {
      throw constructionFailure(thrown, plan);
    }
    receiveInstance(build, instance, handOutsBefore);

    let initialised: unknown;
    const steps = [...resolverOf(plan).hooks ??= hooksOf(plan)];
    if (initAsync) {
      steps.push(() =>
        initialised = runHook(build, "the initAsync hook", callWithInstance, initAsync)
      );
    }
    if (steps.length > 0) resumeBuild(build, depth, steps);
    try {
      if (initAsync) await awaitInit(build, initialised);
    } catch (thrown) {
      throw toFailure(thrown, initAsyncOf(plan));
    }
    // One that is complete just as its container is disposed may be running, as a server is.
    if (plan.lifetime === "singleton" && closedAround(build.owner)) noteLifecycle(build);
    resumeBuild(build, depth, lastStepsOf(plan));
  } catch (thrown) {
    // What `runBuild` or a dependency throws has this build on its path already.
    const hasPath = thrown instanceof Failure && thrown.trail[0] === plan;
    if (build.failure) runCleanups([build]);
    else rollBack(build, hasPath ? thrown : through(thrown, plan));
  }
  preparation.end();
  settlePending(build.job!);
}

/** @param depth How many keys lie above the build. */
export function beginJob(build: Build, depth: number): void {
  const { plan, owner, retainer } = build;
  build.job = addPending("job", owner, plan.cell, retainer?.cell, () => recordAhead(plan));
  void runJob(build, depth);
}
