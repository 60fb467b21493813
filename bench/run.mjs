// Measures every library on every workload, on Deno and on Node, and prints Markdown tables.
// Each runtime ends with a summary, which has the figures of the README.
//
//   npm run bench        everything: this file and the other benchmarks beside it
//   node bench/run.mjs   this file alone. It installs what it needs
//
//   --workload <pattern>   of workloads.mjs. A pattern is a regular expression for names
//   --library <pattern>    of libraries.mjs
//   --runtime <pattern>    deno or node
//   --rounds <count>       at most, 3 by default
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
  printMachine,
  printTable,
  readOptions,
  runLimited,
  RUNTIMES,
} from "./harness.mjs";
import { LIBRARIES } from "./libraries.mjs";
import { programFor } from "./program.mjs";
import { formatCell, isInTheRunning, summarise, SUMMARY_HEADINGS } from "./standings.mjs";
import { WORKLOADS } from "./workloads.mjs";

const LIMIT_SECONDS = 30;
/** A round of a workload that is timed once per process is the median of this many processes. */
const PROCESSES = 7;
/** A round that is within this share of the best before it confirms that, and is the last. */
const AGREEMENT = 0.05;

const generated = join(bench, ".generated");
const options = readOptions({ workload: "", library: "", runtime: "", rounds: 3 });
const workloads = chosen(WORKLOADS, options.workload);
const libraries = chosen(LIBRARIES, options.library);
const runtimes = chosen(RUNTIMES, options.runtime);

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
  for (const [label, library] of chosen(LIBRARIES, options.library || workload.libraries || "")) {
    const source = programFor(library, workload);
    if (!source) continue;
    files.set(label, join(generated, `${name}.${label.replace(/\W+/g, "_")}.mjs`));
    writeFileSync(files.get(label), source);
  }
  const best = new Map();
  for (let round = 0; round < options.rounds; round++) {
    for (const [label, file] of files) {
      if (round > 0 && !isInTheRunning(best, label)) continue;
      const before = best.get(label);
      const time = timeRound([...command, file], workload);
      if (!(before < time)) best.set(label, time);
      if (typeof time === "string" || Math.abs(time / before - 1) < AGREEMENT) files.delete(label);
    }
  }
  return best;
}

/** Prints each table as soon as its workloads are measured, and then the summary. */
function report(runtime, command) {
  const summary = [];
  const suitable = workloads.filter(([, { only = runtime }]) => only === runtime);
  for (const table of new Set(suitable.map(([, { table }]) => table))) {
    const included = suitable.filter(([, workload]) => workload.table === table);
    const columns = included.map(([name, workload]) => compare(command, name, workload));
    const rows = libraries
      .map(([label]) => [label, ...columns.map((times) => formatCell(times.get(label)))])
      .filter(([, ...cells]) => cells.some(Boolean));
    if (rows.length) printTable([runtime, ...included.map(([name]) => name)], rows);
    summary.push(...included.map(([name], index) => [name, ...summarise(columns[index])]));
  }
  if (summary.length) printTable([`${runtime}, in summary`, ...SUMMARY_HEADINGS], summary);
}

install(bench);
rmSync(generated, { recursive: true, force: true });
mkdirSync(generated);

printMachine(options.rounds);
const peers = Object.entries(readJson(bench, "package.json").devDependencies);
console.log(peers.map((peer) => peer.join(" ")).join(", "));

for (const [runtime, prepare] of runtimes) report(runtime, prepare());
