// Runs the library's tests with generated code, without it, and where it is forbidden. Fails if
// together they cover less of the library than deno.json asks for.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { root, run } from "../project.mjs";

function deno(args, env) {
  run(process.execPath, ["tools/deno.mjs", ...args], {
    cwd: root,
    env: { ...process.env, ...env },
  });
}

// Two files are left out: they are slow, and measure what coverage would distort.
const tests = readdirSync(join(root, "tests")).filter((name) =>
  /(?<!memory|growth)_test\.ts$/.test(name)
)
  .map((name) => `tests/${name}`).concat("tests/with_scope");
const FORBIDDEN = "--v8-flags=--disallow-code-generation-from-strings";

rmSync(join(root, "coverage"), { recursive: true, force: true });
for (const [jit, ...flags] of [["true"], ["false"], ["true", FORBIDDEN]]) {
  const coverage = ["--coverage=coverage", "--coverage-raw-data-only"];
  deno(["test", "-A", "--no-check", "--reporter=dot", ...coverage, ...flags, ...tests], {
    RULEWIRE_JIT: jit,
  });
}
deno([
  "coverage",
  "coverage",
  "--include=/src/(keys|errors|rules|owners|plan|build|helpers|container|servers|inspect)/",
]);
