// The `timeout` option.
import { Failure } from "../errors/failure.ts";

/** Every runtime has these, but the language's own declarations do not. */
interface Timers {
  setTimeout(action: () => void, milliseconds: number): unknown;
  clearTimeout(timer: unknown): void;
}

/** A timer that is set for longer than this, about 25 days, would fire at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

export function timedOut(culprit: string, milliseconds: number): Failure {
  const problem = `${culprit} did not settle within ${milliseconds} ms`;
  const cure = "Look for a wait that never ends, or raise the timeout option";
  return new Failure("timed-out", problem, cure);
}

/**
 * Follows the promise for at most so long. Without a limit it makes no timer.
 *
 * @param giveUp Runs when the time is up, and gives what to reject with.
 */
export function withTimeLimit(
  promise: unknown,
  milliseconds: number,
  giveUp: () => unknown,
): unknown {
  if (milliseconds > LONGEST_DELAY) return promise;
  const timers = globalThis as unknown as Timers;
  return new Promise((resolve, reject) => {
    const timer = timers.setTimeout(() => reject(giveUp()), milliseconds);
    const stopTimer = () => timers.clearTimeout(timer);
    const work = Promise.resolve(promise);
    // This adds just one microtask, which `awaitRetries` in resolve/async/time_out.ts counts on.
    work.then(resolve, reject);
    work.then(stopTimer, stopTimer);
  });
}
