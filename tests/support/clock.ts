// Takes the place of the runtime's timers, so that a test says when time passes.
import { tick } from "./container.ts";

/**
 * Holds every timer that has a delay, until it is disposed.
 *
 * @param settle Lets everything run that does not wait for a timer.
 */
export function fakeClock(settle = tick) {
  const { setTimeout, clearTimeout } = globalThis;
  const timers = new Set();
  let now = 0;
  const clock = {
    get now() {
      return now;
    },
    /** How many timers were ever set. */
    made: 0,
    /** How many are neither cleared nor past. */
    get running() {
      return timers.size;
    },
    /** Moves time on, and lets all that follows from each timer run before the next. */
    async pass(milliseconds) {
      const end = now + milliseconds;
      await settle();
      for (let next; (next = [...timers].sort((a, b) => a.at - b.at)[0])?.at <= end;) {
        now = next.at;
        timers.delete(next);
        next.action();
        await settle();
      }
      now = end;
    },
    [Symbol.dispose]: () => void Object.assign(globalThis, { setTimeout, clearTimeout }),
  };
  globalThis.setTimeout = (action, delay) => {
    if (!delay) return setTimeout(action);
    const timer = { at: now + delay, action };
    timers.add(timer);
    clock.made++;
    return timer;
  };
  globalThis.clearTimeout = (timer) => void (timers.delete(timer) || clearTimeout(timer));
  return clock;
}

export function never() {
  return new Promise(() => {});
}

/** Gives the promise back, to be awaited after it has rejected. */
export function handled(promise) {
  promise.catch(() => {});
  return promise;
}
