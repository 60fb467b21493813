// Lets a test decide the order of overlapping operations, with no reliance on a clock.
import { assert, assertFalse } from "@std/assert";
import { tick } from "./container.ts";

/** `wait` gives a promise that stays pending until `open` or `fail` is called. */
export function gate() {
  const { promise, resolve, reject } = Promise.withResolvers();
  return { wait: () => promise, open: resolve, fail: reject };
}

async function hasSettled(promise) {
  let settled = false;
  const note = () => settled = true;
  promise.then(note, note);
  await tick();
  return settled;
}

/** Gives the promise's outcome, and fails the test where awaiting it would hang. */
export async function promptly(promise) {
  assert(await hasSettled(promise), "it waits for something");
  return await promise;
}

export async function assertPending(promise) {
  assertFalse(await hasSettled(promise), "it did not wait");
}

/** An object that adds the name to `log` when it is disposed. */
export function resource(name, log) {
  return { [Symbol.dispose]: () => void log.push(name) };
}

/** Like `resource`, but its disposal ends only once the gate is open. */
export function slowResource(name, log, { wait }) {
  return { [Symbol.asyncDispose]: () => wait().then(() => void log.push(name)) };
}
