// Measures every library on every workload, on Deno and on Node, and prints Markdown tables.
import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { denoFolder, denoScript, install, readJson, root, run } from "../tools/project.mjs";
import { LIBRARIES } from "./libraries.mjs";
import { programFor } from "./program.mjs";
import { WORKLOADS } from "./workloads.mjs";

const TIMEOUT_MS = 30_000;
const bench = join(root, "bench");
const generated = join(bench, ".generated");

const deno = [process.execPath, denoScript];
const RUNTIMES = {
  deno: [...deno, "run", "-A", "--quiet", "--no-config", "--node-modules-dir=manual"],
  node: [process.execPath],
};

// Each filter is a regular expression for names.
const { values: options } = parseArgs({
  options: {
    rounds: { type: "string", default: "3" },
    runtime: { type: "string", default: "" },
    workload: { type: "string", default: "" },
    library: { type: "string", default: "" },
  },
});

function chosen(table, filter) {
  const entries = Object.entries(table).filter(([name]) => new RegExp(options[filter]).test(name));
  if (entries.length) return entries;
  throw new Error(`--${filter} matches none of: ${Object.keys(table).join("; ")}`);
}

/** Nanoseconds per operation, or a word for why there are none. */
function timeOnce([program, ...args], file) {
  const { stdout, stderr, status, error } = spawnSync(program, [...args, file], {
    cwd: bench,
    encoding: "utf8",
    timeout: TIMEOUT_MS,
    maxBuffer: Infinity,
  });
  if (status === 0) return Number(stdout);
  if (error?.code === "ETIMEDOUT") return "too slow";
  if (/call stack/.test(stderr)) return "overflows";
  throw new Error(`${file} failed:\n${stderr.slice(-2000)}`);
}

/** The best round of each library. Rounds are interleaved, so a slow spell hits all alike. */
function compare(command, name, workload) {
  const files = new Map();
  for (const [label, library] of chosen(LIBRARIES, "library")) {
    const source = programFor(library, workload);
    const file = join(generated, `${name}.${label.replace(/\W+/g, "_")}.mjs`);
    if (source) writeFileSync(file, source);
    if (source) files.set(label, file);
  }
  const best = new Map();
  for (let round = 0; round < Number(options.rounds); round++) {
    for (const [label, file] of files) {
      if (typeof best.get(label) === "string") continue;
      const time = timeOnce(command, file);
      if (!(best.get(label) < time)) best.set(label, time);
    }
  }
  return best;
}

function format(ns) {
  if (typeof ns !== "number") return ns ?? "";
  const [unit, size] = ns < 1e3 ? ["ns", 1] : ns < 1e6 ? ["µs", 1e3] : ["ms", 1e6];
  return `${(ns / size).toPrecision(3)} ${unit}`;
}

function ratio(times, ours, target) {
  const peers = [...times].filter(([label, ns]) => !/^(rulewire|hand|\()/.test(label) && ns > 0);
  if (!peers.length || !times.has(ours)) return "";
  const value = times.get(ours) / Math.min(...peers.map(([, ns]) => ns));
  return value.toFixed(2) + (target ? ` (${value > target ? "missed" : "≤"} ${target})` : "");
}

install(bench);
install(denoFolder);
run(process.execPath, [join(root, "tools/build.mjs")]);
rmSync(generated, { recursive: true, force: true });
mkdirSync(generated);

const peers = Object.entries(readJson(bench, "package.json").devDependencies);
console.log(`${cpus().length} × ${cpus()[0].model}, best of ${options.rounds} rounds`);
console.log(
  `Node ${process.versions.node}, Deno ${
    readJson(denoFolder, "package.json").devDependencies.deno
  }`,
);
console.log(peers.map((peer) => peer.join(" ")).join(", "));

const workloads = chosen(WORKLOADS, "workload");
for (const [runtime, command] of chosen(RUNTIMES, "runtime")) {
  const columns = workloads.map(([name, workload]) => ({
    ...workload,
    times: compare(command, name, workload),
  }));
  const rows = [
    [runtime, ...workloads.map(([name]) => name)],
    ["---", ...columns.map(() => "--:")],
    ...chosen(LIBRARIES, "library").map((
      [label],
    ) => [label, ...columns.map(({ times }) => format(times.get(label)))]),
    [
      "rulewire ÷ fastest peer",
      ...columns.map(({ times, target }) => ratio(times, "rulewire", target)),
    ],
    [
      "the same, jit: false",
      ...columns.map((column) =>
        ratio(column.times, "rulewire, jit: false", column.targetWithoutJit)
      ),
    ],
  ];
  console.log(`\n${rows.map((cells) => `| ${cells.join(" | ")} |`).join("\n")}`);
}
