// What becomes of a construction whose factory or `initAsync` runs past its time limit.
//
// Its request fails at once, but its work goes on, and may yet open a connection. So its instance
// and its transients are abandoned: they stay with their owner, and are disposed when that work
// settles. Until then, a retry that is given the same object takes it over (see own.ts), and a
// scope that ends passes it to the container (see owners/disposal/teardown.ts).
import type { Failure } from "../../errors/failure.ts";
import { disposeDuties } from "../../owners/disposal/teardown.ts";
import { dutiesOf, whenSettled } from "../../owners/duties.ts";
import type { OwnedInstance, PendingWork } from "../../owners/records.ts";
import { timedOut } from "../../owners/time_limit.ts";
import { timeoutOf } from "../../plan/plan.ts";
import type { Build } from "../build.ts";
import { abandonInstances } from "../dispose_on_failure.ts";

/** Waits for the other tries that may get the same object, as from a memoised promise. */
async function awaitRetries({ owner, plan: { cell } }: Build): Promise<void> {
  // A try that awaits the very same promise gets its result two microtasks later.
  await undefined;
  await undefined;
  // The tries of a transient are many, and may be queueing for the very object, as at a pool.
  if (cell.lifetime === "transient") return;
  const jobs = dutiesOf(owner, (duty): duty is PendingWork => duty.type === "job");
  await Promise.all(jobs.filter((job) => job.cell === cell).map(whenSettled));
}

async function disposeWhenSettled(
  build: Build,
  work: unknown,
  receive: (late: unknown) => void,
): Promise<void> {
  const abandoned: OwnedInstance[] = abandonInstances(build);
  try {
    receive(await work);
  } catch {
    // The request has its error already.
  }
  abandoned.push(...abandonInstances(build));
  if (build.plan.rule.type === undefined) await awaitRetries(build);
  for (const owned of abandoned) owned.isAbandoned = false;
  disposeDuties(abandoned);
}

/**
 * Gives up the build, and gives the failure for its request.
 *
 * @param receive Gets what the work delivers in the end.
 */
export function timeOut(
  build: Build,
  culprit: string,
  work: unknown,
  receive: (late: unknown) => void = () => {},
): Failure {
  build.isTimedOut = true;
  void disposeWhenSettled(build, work, receive);
  return timedOut(culprit, timeoutOf(build.plan));
}
