// Ten times the keys must cost about ten times as much. Quadratic work would cost a hundred times.
import { assertLess } from "@std/assert";
import { defineScope, getGraph, toDot, toMermaid, toTree, useFactory, validate } from "../mod.ts";
import { fail, TRANSIENT, wire } from "./support/container.ts";

const JOB = { lifetime: defineScope("job") };

/** For each shape, the dependencies and the options of key `i` of `n`. */
const SHAPES = {
  "a wide tree": (i, n) => [[1, 2, 3, 4].map((k) => 4 * i + k).filter((dep) => dep < n)],
  "stacked diamonds": (i, n) => [i < n - 2 ? [2, 3].map((k) => i - i % 2 + k) : [], TRANSIENT],
  "a chain of missing keys": (i, n) => [[i + 1, n + i]],
  "a chain that keeps going back to its head": (i, n) => [[(i + 1) % n, 0]],
  "captives": (i, n) => i === n - 1 ? [[], JOB] : i > n - 10 ? [[i + 1], TRANSIENT] : [[n - 9]],
};

function measure(shape, n) {
  const container = wire((rc) => {
    for (let i = 0; i < n; i++) {
      const [deps, options] = shape(i, n);
      rc.setRule(`k${i}`, useFactory(fail, deps.map((dep) => `k${dep}`)), options);
    }
  });
  const costs = {};
  function timed(name, action) {
    const start = performance.now();
    const result = action();
    // Below a few milliseconds, a time is mostly noise.
    costs[`time of ${name}`] = Math.max(performance.now() - start, 5);
    return result;
  }
  timed("validate", () => validate(container));
  const graph = timed("getGraph", () => getGraph(container));
  for (const format of [toTree, toDot, toMermaid, JSON.stringify]) {
    costs[`length of ${format.name}`] = timed(format.name, () => format(graph)).length;
  }
  return costs;
}

for (const [name, shape] of Object.entries(SHAPES)) {
  Deno.test(`validate() and every format grow linearly from 2,000 to 20,000 keys in ${name}`, () => {
    const small = measure(shape, 2000);
    let large;
    for (const [cost, amount] of Object.entries(small)) {
      const limit = amount * (cost.startsWith("time") ? 35 : 13);
      // A busy machine can only add time, so one run within the limit settles it.
      for (let tries = 0; tries < 3 && !(large?.[cost] < limit); tries++) {
        large = measure(shape, 20_000);
      }
      assertLess(large[cost], limit, cost);
    }
  });
}
