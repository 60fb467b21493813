// Installs the frameworks, builds the package, and tests withScope under real servers on loopback.
// manual/ holds the recipes that docs/servers.md shows, and table/ the responses that are compared
// with and without withScope.
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { denoFolder, install, root, run } from "../../tools/project.mjs";

const folder = join(root, "tests/servers");
const node = (...args) => run(process.execPath, args, { cwd: root });
const compile = (project) => node("node_modules/typescript/bin/tsc", "--project", project);
const testsFor = (runtime) =>
  ["on", "recipes_on"].map((it) => join(folder, `${it}_${runtime}.mjs`));

/** The recipes import the built package by its name, and Node needs them as JavaScript. */
function compileRecipes() {
  const [library, compiled] = ["@rulewire/inject", "compiled"]
    .map((name) => join(folder, "node_modules", name));
  for (const stale of [library, compiled]) rmSync(stale, { recursive: true, force: true });
  for (const part of ["package.json", "dist"]) {
    cpSync(join(root, part), join(library, part), { recursive: true });
  }
  compile("tests/servers/manual");
  writeFileSync(join(compiled, "package.json"), JSON.stringify({ type: "module" }));
}

install(denoFolder);
install(folder);
// Bun and workerd put their binaries in place with install scripts.
install(join(root, "tests/runtimes"), { scripts: true });
node("tools/build.mjs");
compile("tests/servers");
compileRecipes();
node("--test", "--test-reporter=spec", ...testsFor("node"));
const flags = ["-A", "--no-check", "--unstable-no-legacy-abort"];
node("tools/deno.mjs", "test", ...flags, ...testsFor("deno"));
node("--test", "--test-reporter=spec", join(folder, "table/table.test.mjs"));
