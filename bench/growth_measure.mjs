// Runs inside each process of growth.mjs: one workload at one size. Prints a line for each step.
import process from "node:process";
import { WORKLOADS } from "./growth_workloads.mjs";

const WARM_UP_SIZE = 300;

const library = await import(globalThis.Deno ? "../mod.ts" : "@rulewire/inject");
const [name, size] = process.argv.slice(2);

/** What the steps made, so that it counts as memory in use. */
const kept = [];

function heapInUse() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

function measured(step, action) {
  const before = heapInUse();
  const start = performance.now();
  const result = action();
  const ns = (performance.now() - start) * 1e6;
  // On the heap, a text can share its parts.
  const isText = typeof result === "string";
  if (!isText) kept.push(result);
  console.log(JSON.stringify({ step, ns, bytes: isText ? result.length : heapInUse() - before }));
  return result;
}

WORKLOADS[name](library, WARM_UP_SIZE, (_, action) => action());
WORKLOADS[name](library, Number(size), measured);
