// Services that write down when they are started, stopped and disposed.
import { assertRejects } from "@std/assert";
import { useAsyncFactory, useFactory } from "../../mod.ts";

/** A rule for a new object, which keeps its dependencies in `args`. */
export const needs = (...deps) => useFactory((...args) => ({ args }), deps);

export const needsAsync = (...deps) => useAsyncFactory((...args) => ({ args }), deps);

export function journal() {
  const lines = [];
  const note = (line) => () => void lines.push(line);
  const hooks = (name, options?) => ({
    start: note(`start ${name}`),
    stop: note(`stop ${name}`),
    ...options,
  });
  return {
    /** A function that writes the line. */
    note,
    /** Options whose `start` and `stop` hooks write a line. */
    hooks,
    /** Like `hooks`, with a `dispose` option that writes "close". */
    service: (name, options?) => hooks(name, { dispose: note(`close ${name}`), ...options }),
    /** A hook that writes the line, and then waits for the gate. */
    held: (line, gate) => () => (lines.push(line), gate.wait()),
    /** The lines that were written since the last call. */
    take: () => lines.splice(0).join(", "),
  };
}

/** The errors inside the `AggregateError` with which the promise rejects. */
export async function errorsOf(promise) {
  return (await assertRejects(() => promise, AggregateError)).errors;
}
