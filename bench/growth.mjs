// Shows how time and memory grow with the size of the wiring. Linear work takes ten times as much at
// each size as at the one before, and quadratic work a hundred times.
//
//   node bench/growth.mjs
//
//   --workload <pattern>   of growth_workloads.mjs. A pattern is a regular expression for names
//   --runtime <pattern>    deno (the default), node, or . for both
//   --rounds <count>       1 by default
//   --largest <count>      the largest of the three sizes, 100000 by default
//   --limit <seconds>      for each process, 20 by default. Larger sizes are then not tried
//
// Memory is what the step leaves on the heap after a collection, or the length of the text it makes.
import { join } from "node:path";
import { install } from "../tools/project.mjs";
import { WORKLOADS } from "./growth_workloads.mjs";
import {
  bench,
  chosen,
  formatTime,
  printMachine,
  printTable,
  readOptions,
  runLimited,
  RUNTIMES,
} from "./harness.mjs";

const V8_FLAGS = ["--expose-gc", "--max-old-space-size=1024"];

const options = readOptions({
  workload: "",
  runtime: "deno",
  rounds: 1,
  largest: 100_000,
  limit: 20,
});
const workloads = chosen(WORKLOADS, options.workload);
const runtimes = chosen(RUNTIMES, options.runtime);
const sizes = [100, 10, 1].map((divisor) => Math.ceil(options.largest / divisor));

/** The least time and memory of each step that was finished, and why the rest were not. */
function measure(command, name, size) {
  const steps = new Map();
  for (let round = 0; round < options.rounds; round++) {
    const script = [join(bench, "growth_measure.mjs"), name, size];
    const { stdout, stopped } = runLimited([...command, ...script], options.limit);
    for (const line of stdout.split("\n").slice(0, -1)) {
      const { step, ns, bytes } = JSON.parse(line);
      const best = steps.get(step) ?? { ns, bytes };
      steps.set(step, { ns: Math.min(ns, best.ns), bytes: Math.min(bytes, best.bytes) });
    }
    if (stopped) return { steps, stopped };
  }
  return { steps };
}

function formatBytes(bytes) {
  return `${(Math.max(bytes, 0) / 1e6).toFixed(2)} MB`;
}

function rowsOf(command, name) {
  const runs = [];
  for (const size of sizes) {
    runs.push(runs.at(-1)?.stopped ? { stopped: "not tried" } : measure(command, name, size));
  }
  const steps = runs[0].steps.size ? [...runs[0].steps.keys()] : [""];
  return steps.map((step) => {
    const costs = runs.map(({ steps }) => steps?.get(step));
    const [middle, large] = costs.slice(-2);
    const growth = (unit) =>
      large?.[unit] > 0 && middle[unit] > 0 ? `× ${(large[unit] / middle[unit]).toFixed(1)}` : "";
    return [
      step ? `${name}: ${step}` : name,
      ...costs.map((cost, i) => cost ? formatTime(cost.ns) : runs[i].stopped),
      growth("ns"),
      ...costs.map((cost) => cost ? formatBytes(cost.bytes) : ""),
      growth("bytes"),
    ];
  });
}

install(bench);
printMachine(options.rounds);
const headings = sizes.map((size) => size.toLocaleString("en"));
for (const [runtime, prepare] of runtimes) {
  const command = prepare(V8_FLAGS);
  printTable(
    [runtime, ...headings, "time, last step", ...headings, "memory, last step"],
    workloads.flatMap(([name]) => rowsOf(command, name)),
  );
}
