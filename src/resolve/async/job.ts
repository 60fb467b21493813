// A job is the construction of one async instance. It runs the same steps as any other build, in
// stretches, with a wait for the dependencies, the factory and `initAsync` in between.
import { Failure, toFailure, withPath } from "../../errors/failure.ts";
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
import { resolverOf, runBuild } from "../resolve.ts";
import { constructionFailure, endConstruction } from "../steps.ts";
import { failureBelow, firstFailed, mayWaitForDependencies, Preparation } from "./preparation.ts";
import { recordAhead } from "./preparation.ts";
import { noteDelivery, timeOut } from "./time_out.ts";

/** Runs steps after a wait, in which the owner may have been disposed or the build rolled back. */
function resumeBuild(build: Build, depth: number, steps?: readonly Step[]): void {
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
  if (!noteDelivery(build, instance)) return;
  endConstruction(build, instance);
  build.plan.container.family.handOutsBefore = handOutsBefore;
  if (mayOwn(build.plan)) ownInstance(build);
}

/** What the plan's factory or `initAsync` is called in messages. */
function nameWork({ key }: Plan, work: string): string {
  return key === undefined ? work : `${work} of ${nameOf(key)}`;
}

/** @param receive Gets what the work delivers after its time limit. */
function awaitWork(
  build: Build,
  name: string,
  work: unknown,
  receive?: (late: unknown) => void,
): unknown {
  const { plan } = build;
  const giveUp = () => timeOut(build, nameWork(plan, name), work, receive);
  return withTimeLimit(work, timeoutOf(plan), giveUp);
}

/** A job fails in the same turn as one that it waits for, or a retry could still join it. */
function failWith(failed: Build, build: Build, preparation: Preparation): PendingWork {
  rollBack(build, failureBelow(build.plan, failed));
  preparation.end();
  return build.job!;
}

async function runJob(build: Build, depth: number): Promise<void> {
  const { plan, owner } = build;
  let preparation: Preparation | undefined;
  // No user code runs until the request that began this has found all that it waits for.
  await undefined;
  try {
    ensureReady(owner);
    if (mayWaitForDependencies(build)) preparation = new Preparation(beginJob);
    for (let waits; preparation && (waits = preparation.ofJob(build, depth)).length > 0;) {
      if (await firstFailed(waits, (failed) => failWith(failed, build, preparation!))) return;
      ensureReady(owner);
    }
    const { hooks, last } = resolverOf(plan);
    const { family } = plan.container;
    const handOutsBefore = family.handOutsBefore = family.claims.handOuts;
    resumeBuild(build, depth);
    if (plan.rule.async) {
      const receive = (instance: unknown) => receiveInstance(build, instance, handOutsBefore);
      try {
        // No further await may come before `receive`: see `awaitRetries` in time_out.ts.
        receive(await awaitWork(build, "the factory", build.instance, receive));
      } catch (thrown) {
        throw constructionFailure(thrown, plan);
      }
      if (hooks.length > 0) resumeBuild(build, depth, hooks);
    }
    try {
      if (plan.options.initAsync) await awaitWork(build, "the initAsync hook", build.initialising);
    } catch (thrown) {
      throw toFailure(thrown, nameWork(plan, "the initAsync hook"));
    }
    // One that is complete just as its container is disposed may be running, as a server is.
    if (plan.lifetime === "singleton" && closedAround(owner)) noteLifecycle(build);
    resumeBuild(build, depth, last);
  } catch (thrown) {
    // What `runBuild` or a dependency throws has this build on its path already.
    const hasPath = thrown instanceof Failure && thrown.trail[0] === plan;
    if (build.failure) runCleanups([build]);
    else rollBack(build, hasPath ? thrown : withPath(thrown, plan));
  }
  preparation?.end();
  settlePending(build.job!);
}

/** @param depth How many keys lie above the build. */
export function beginJob(build: Build, depth: number): void {
  const { plan, owner, retainer } = build;
  build.job = addPending("job", owner, plan.cell, retainer?.cell, () => recordAhead(plan));
  void runJob(build, depth);
}
