// Runs the library's tests with generated code, without it, and where it is forbidden. Fails if
// together they cover less of the library than deno.json asks for.
import { rmSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { root, run } from "../project.mjs";

function deno(args, env) {
  run(process.execPath, ["tools/deno.mjs", ...args], {
    cwd: root,
    env: { ...process.env, ...env },
  });
}

/** The folders of tests/ that test something other than the library's source. */
const OTHERS = [
  "cli",
  "examples",
  "orders_service",
  "package",
  "react",
  "runners",
  "runtimes",
  "servers",
  "types",
];
// The test of memory is left out: it is slow, and measures what coverage would distort.
const ignored = [...OTHERS.map((folder) => `tests/${folder}`), "tests/**/memory_test.ts"];
const tests = [`--ignore=${ignored.join(",")}`, "tests"];
const FORBIDDEN = "--v8-flags=--disallow-code-generation-from-strings";

rmSync(join(root, "coverage"), { recursive: true, force: true });
for (const [jit, ...flags] of [["true"], ["false"], ["true", FORBIDDEN]]) {
  const coverage = ["--coverage=coverage", "--coverage-raw-data-only"];
  deno([
    "test",
    "-A",
    "--no-check",
    "--parallel",
    "--reporter=dot",
    ...coverage,
    ...flags,
    ...tests,
  ], {
    RULEWIRE_JIT: jit,
  });
}
const library = `^${pathToFileURL(join(root, "src/")).href.replace(/[.+()[\]$*]/g, "\\$&")}`;
deno(["coverage", "coverage", `--include=${library}`, `--exclude=${library}cli/`]);
