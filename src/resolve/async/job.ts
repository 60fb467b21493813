// A job is the construction of one async instance. It runs the same steps as any other build, in
// stretches, with a wait for the dependencies, the factory and `initAsync` in between.
import { Failure, through, toFailure } from "../../errors/failure.ts";
import { nameOf } from "../../keys/key.ts";
import { addPending, settlePending } from "../../owners/duties.ts";
import type { Pending } from "../../owners/records.ts";
import { withTimeLimit } from "../../owners/time_limit.ts";
import type { Plan } from "../../plan/records.ts";
import { timeoutOf } from "../../plan/plan.ts";
import type { Build, Step } from "../build.ts";
import { failCharges } from "../dispose_on_failure.ts";
import { create, enter, makerOf } from "../resolve.ts";
import { hooksOf, lastStepsOf } from "../resolver.ts";
import { withdraw } from "../outcome.ts";
import { mayOwn, ownInstance } from "../own.ts";
import { failureBelow, firstFailed, Preparation, recordAhead } from "./preparation.ts";
import { ensureReady } from "../request.ts";
import { callLambda, callWithInstance, constructionFailure, endConstruction } from "../steps.ts";
import { runHook } from "../steps.ts";
import { timeOut } from "./time_out.ts";

/** Runs steps after a wait, in which the owner may have been disposed or the build withdrawn. */
function resume(build: Build, depth: number, steps: readonly Step[]): void {
  const { activity } = build.plan.context;
  if (build.failure !== undefined) throw build.failure;
  ensureReady(build.owner);
  activity.depth = depth;
  try {
    enter(build, steps);
  } finally {
    activity.depth = 0;
  }
}

function accept(build: Build, instance: unknown, loansBefore: number): void {
  endConstruction(build, instance);
  build.plan.context.activity.loansBefore = loansBefore;
  if (mayOwn(build.plan)) ownInstance(build);
}

function awaitFactory(build: Build, loansBefore: number): unknown {
  const { plan, instance: work } = build;
  return withTimeLimit(work, timeoutOf(plan), () => {
    const culprit = `the factory${plan.key === undefined ? "" : ` of ${nameOf(plan.key)}`}`;
    return timeOut(build, culprit, work, (late) => accept(build, late, loansBefore));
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
function failWith(failed: Build, build: Build, preparation: Preparation): Pending {
  withdraw(build, failureBelow(build.plan, failed));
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
    const loansBefore = plan.context.activity.claims.loans;
    resume(build, depth, [plan.rule.kind === "lambda" ? callLambda : create]);
    let { instance } = build;
    try {
      if (plan.rule.async) instance = await awaitFactory(build, loansBefore);
    } catch (thrown) {
      throw constructionFailure(thrown, plan);
    }
    accept(build, instance, loansBefore);

    let initialised: unknown;
    const steps = [...makerOf(plan).hooks ??= hooksOf(plan)];
    if (initAsync) {
      steps.push(() =>
        initialised = runHook(build, "the initAsync hook", callWithInstance, initAsync)
      );
    }
    if (steps.length > 0) resume(build, depth, steps);
    try {
      if (initAsync) await awaitInit(build, initialised);
    } catch (thrown) {
      throw toFailure(thrown, initAsyncOf(plan));
    }
    resume(build, depth, lastStepsOf(plan));
  } catch (thrown) {
    // What `enter` or a dependency throws has this build on its path already.
    const hasPath = thrown instanceof Failure && thrown.trail[0] === plan;
    if (build.failure) failCharges([build]);
    else withdraw(build, hasPath ? thrown : through(thrown, plan));
  }
  preparation.end();
  settlePending(build.job!);
}

/** @param depth How many keys lie above the build. */
export function beginJob(build: Build, depth: number): void {
  const { plan, owner, keeper } = build;
  build.job = addPending("job", owner, plan.cell, keeper?.cell, () => recordAhead(plan));
  void runJob(build, depth);
}
