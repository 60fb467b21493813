// What the benchmarks share: the options, the runtimes, and the tables.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { denoFolder, denoScript, install, readJson, root, run } from "../tools/project.mjs";

export const bench = join(root, "bench");

function refuse(message) {
  console.error(message);
  process.exit(2);
}

/** Reads the command line. An option whose default is a number takes a positive integer. */
export function readOptions(defaults) {
  const names = Object.keys(defaults);
  const options = Object.fromEntries(names.map((name) => [name, { type: "string" }]));
  let values;
  try {
    ({ values } = parseArgs({ options }));
  } catch (error) {
    refuse(`${error.message}\nThe options are --${names.join(", --")}`);
  }
  for (const [name, text] of Object.entries(values)) {
    if (typeof defaults[name] !== "number") continue;
    if (!/^[1-9]\d*$/.test(text)) refuse(`--${name} takes a positive integer, not "${text}"`);
    values[name] = Number(text);
  }
  return { ...defaults, ...values };
}

/** The table's entries whose names match a regular expression. */
export function chosen(table, pattern) {
  const entries = Object.entries(table).filter(([name]) => new RegExp(pattern).test(name));
  if (entries.length === 0) {
    refuse(`"${pattern}" matches none of: ${Object.keys(table).join("; ")}`);
  }
  return entries;
}

/** Puts the package's files beside the peers', so that Node finds each in the same way. */
export function installOurs() {
  run(process.execPath, [join(root, "tools/build.mjs")]);
  const { name, files } = readJson(root, "package.json");
  const home = join(bench, "node_modules", name);
  rmSync(home, { recursive: true, force: true });
  for (const path of ["package.json", ...files]) {
    cpSync(join(root, path), join(home, path), { recursive: true });
  }
}

/** Each makes its runtime ready, and gives the command that runs a file with these V8 flags. */
export const RUNTIMES = {
  deno(v8Flags = []) {
    install(denoFolder);
    // The binary itself, as a time limit would end only the script that starts it.
    const query = [denoScript, "eval", "--no-config", "console.log(Deno.execPath())"];
    const binary = execFileSync(process.execPath, query, { encoding: "utf8" }).trim();
    const flags = v8Flags.length ? [`--v8-flags=${v8Flags}`] : [];
    return [binary, "run", "-A", "--quiet", "--no-config", "--node-modules-dir=manual", ...flags];
  },
  node(v8Flags = []) {
    installOurs();
    return [process.execPath, ...v8Flags];
  },
};

/** Runs a measured process. Gives what it printed, and a word for why it stopped, if it did. */
export function runLimited([program, ...args], seconds) {
  const { stdout, stderr, status, error } = spawnSync(program, args, {
    cwd: bench,
    encoding: "utf8",
    timeout: seconds * 1000,
    killSignal: "SIGKILL",
    maxBuffer: Infinity,
  });
  if (status === 0) return { stdout };
  if (error?.code === "ETIMEDOUT") return { stdout, stopped: `over ${seconds} s` };
  if (/call stack/.test(stderr)) return { stdout, stopped: "overflows" };
  if (/out of memory/i.test(stderr)) return { stdout, stopped: "out of memory" };
  throw new Error(`${args.join(" ")} failed:\n${stderr?.slice(-2000)}`, { cause: error });
}

export function printMachine(rounds) {
  const { deno } = readJson(denoFolder, "package.json").devDependencies;
  console.log(`${cpus().length} × ${cpus()[0].model}, best of up to ${rounds} round(s)`);
  console.log(`Node ${process.versions.node}, Deno ${deno}`);
}

export function formatTime(ns) {
  const units = [["s", 1e9], ["ms", 1e6], ["µs", 1e3]];
  const rounded = Number(ns.toPrecision(3));
  const [unit, size] = units.find(([, size]) => rounded >= size) ?? ["ns", 1];
  return `${(rounded / size).toPrecision(3)} ${unit}`;
}

/** Prints a Markdown table whose first column is text. */
export function printTable(heading, rows) {
  const rule = heading.map((_, column) => column ? "--:" : "---");
  console.log(
    `\n${[heading, rule, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n")}`,
  );
}
