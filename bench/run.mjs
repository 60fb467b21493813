// Measures every library on every workload, on Deno and on Node, and prints Markdown tables.
//
//   npm run bench        everything: this file and the other benchmarks beside it
//   node bench/run.mjs   this file alone. It installs what it needs
//
//   --workload <pattern>   of workloads.mjs. A pattern is a regular expression for names
//   --library <pattern>    of libraries.mjs
//   --runtime <pattern>    deno or node
//   --rounds <count>       3 by default
//
// A quick look at the everyday shapes, and one at the start of a process:
//
//   node bench/run.mjs --runtime deno --rounds 1 --workload request --library 'wire$|factories'
//   node bench/run.mjs --runtime node --workload new-process --library 'wire$|inferdi|ditox'
//
// The programs stay in bench/.generated/ until the next run, to be read or profiled.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { install, readJson } from "../tools/project.mjs";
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
import { LIBRARIES } from "./libraries.mjs";
import { programFor } from "./program.mjs";
import { WORKLOADS } from "./workloads.mjs";

const LIMIT_SECONDS = 30;
/** A round of a workload that is timed once per process is the median of this many processes. */
const PROCESSES = 7;
/** A peer that takes this many times as long as the fastest gets no further round. */
const FAR_BEHIND = 3;

const generated = join(bench, ".generated");
const options = readOptions({ workload: "", library: "", runtime: "", rounds: 3 });
const workloads = chosen(WORKLOADS, options.workload);
const libraries = chosen(LIBRARIES, options.library);
const runtimes = chosen(RUNTIMES, options.runtime);

function isPeer(label) {
  return !/^(rulewire|hand|\()/.test(label);
}

/** `Infinity` if no peer has a time. */
function fastestPeer(times) {
  const peers = [...times].filter(([label, ns]) => isPeer(label) && typeof ns === "number");
  return Math.min(...peers.map(([, ns]) => ns));
}

/** Nanoseconds per operation in one round, or a word for why there are none. */
function timeRound(command, { action }) {
  const times = [];
  while (times.length < (action === "start" ? PROCESSES : 1)) {
    const { stdout, stopped } = runLimited(command, LIMIT_SECONDS);
    if (stopped) return stopped;
    times.push(Number(stdout));
  }
  return times.sort((a, b) => a - b)[times.length >> 1];
}

/** The best round of each library. Rounds are interleaved, so a slow spell hits all alike. */
function compare(command, name, workload) {
  const files = new Map();
  for (const [label, library] of libraries) {
    const source = programFor(library, workload);
    if (!source) continue;
    files.set(label, join(generated, `${name}.${label.replace(/\W+/g, "_")}.mjs`));
    writeFileSync(files.get(label), source);
  }
  const best = new Map();
  for (let round = 0; round < options.rounds; round++) {
    for (const [label, file] of files) {
      const before = best.get(label);
      if (typeof before === "string") continue;
      if (isPeer(label) && before > FAR_BEHIND * fastestPeer(best)) continue;
      const time = timeRound([...command, file], workload);
      if (!(before < time)) best.set(label, time);
    }
  }
  return best;
}

function cell(time) {
  return typeof time === "number" ? formatTime(time) : time ?? "";
}

function ratio(times, ours) {
  const value = times.get(ours) / fastestPeer(times);
  return value > 0 ? value.toFixed(2) : "";
}

function report(runtime, command, table) {
  const included = workloads.filter(([, workload]) =>
    workload.table === table && (workload.only ?? runtime) === runtime
  );
  const columns = included.map(([name, workload]) => compare(command, name, workload));
  const rows = [
    ...libraries.map(([label]) => [label, ...columns.map((times) => cell(times.get(label)))]),
    ["rulewire ÷ fastest peer", ...columns.map((times) => ratio(times, "rulewire"))],
    ["the same, jit: false", ...columns.map((times) => ratio(times, "rulewire, jit: false"))],
  ].filter(([, ...cells]) => cells.some(Boolean));
  if (rows.length) printTable([runtime, ...included.map(([name]) => name)], rows);
}

install(bench);
rmSync(generated, { recursive: true, force: true });
mkdirSync(generated);

printMachine(options.rounds);
const peers = Object.entries(readJson(bench, "package.json").devDependencies);
console.log(peers.map((peer) => peer.join(" ")).join(", "));

const tables = new Set(workloads.map(([, { table }]) => table));
for (const [runtime, prepare] of runtimes) {
  const command = prepare();
  for (const table of tables) report(runtime, command, table);
}
