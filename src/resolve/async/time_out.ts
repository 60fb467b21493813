// What becomes of a construction whose factory or `initAsync` runs past its time limit.
//
// Its request fails at once, but its work goes on, and may yet open a connection. So its instance
// and its transients are abandoned: they stay with their owner, and are disposed when that work
// settles. Until then, a retry that is given the same object takes it over (see own.ts), and a
// scope that ends passes it to the container (see owners/disposal/teardown.ts).
//
// A factory's late result is abandoned as it arrives, also if its owner has ended by then. Nobody
// else will ever get it from this call, so it is disposed even without a `dispose` option.
import type { Failure } from "../../errors/failure.ts";
import { isObject } from "../../keys/key.ts";
import { disposeDuties } from "../../owners/disposal/teardown.ts";
import { dutiesOf, whenSettled } from "../../owners/duties.ts";
import type { OwnedInstance, PendingWork } from "../../owners/records.ts";
import { timedOut } from "../../owners/time_limit.ts";
import { timeoutOf } from "../../plan/plan.ts";
import type { Build } from "../build.ts";
import { abandonInstances } from "../dispose_on_failure.ts";

/**
 * Notes what a factory has delivered, and tells whether the build is to have it. A late try is not,
 * if a retry in the same owner had the object first, since that may have disposed it by now.
 */
export function noteDelivery({ plan, owner, isTimedOut }: Build, instance: unknown): boolean {
  const { delivered } = plan.cell;
  if (delivered === undefined || !isObject(instance)) return true;
  if (isTimedOut) return delivered.get(instance) !== owner;
  delivered.set(instance, owner);
  return true;
}

/** Waits for the retries that may get the same object, as from a memoised promise. */
async function awaitRetries({ owner, plan: { cell } }: Build): Promise<void> {
  // A try that awaits the very same promise gets its result two microtasks later.
  await undefined;
  await undefined;
  // Those of a transient, or in other scopes, may be queueing for this very object at a pool.
  if (cell.lifetime === "transient") return;
  const jobs = dutiesOf(owner, (duty): duty is PendingWork => duty.type === "job");
  await Promise.all(jobs.filter((job) => job.cell === cell).map(whenSettled));
}

async function disposeWhenSettled(
  build: Build,
  work: unknown,
  receive: (late: unknown) => void,
): Promise<void> {
  // First what exists already, and below, what a factory delivers.
  const abandoned: OwnedInstance[] = abandonInstances(build);
  try {
    receive(await work);
  } catch {
    // The request has its error already.
  }
  abandoned.push(...abandonInstances(build));
  // What a constructor has made is new, so no retry can get it.
  if (build.plan.rule.type === undefined) await awaitRetries(build);
  for (const owned of abandoned) owned.isAbandoned = false;
  disposeDuties(abandoned.filter(({ mayBeShared }) => !mayBeShared));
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
  if (build.plan.lifetime !== "transient") build.plan.cell.delivered ??= new WeakMap();
  void disposeWhenSettled(build, work, receive);
  return timedOut(culprit, timeoutOf(build.plan));
}
