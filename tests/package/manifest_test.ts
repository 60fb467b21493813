// `rulewire manifest` from the installed npm package, on Node.
import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ARGS, CASES, featureFiles, OUT } from "../manifest/features.ts";
import { assertExit } from "../manifest/project.ts";
import { repoPath, run, writeFiles } from "../support/process.ts";
import { install, pack } from "./installation.ts";

const tarball = await pack();

function rulewire(cwd: string, args: string[]) {
  return run("node", ["node_modules/.bin/rulewire", ...args], { cwd });
}

function addTypeScript(cwd: string, name: string): void {
  const path = join(cwd, "node_modules", name);
  Deno.mkdirSync(join(path, ".."), { recursive: true });
  Deno.symlinkSync(repoPath("node_modules/typescript"), path, { type: "dir" });
}

const STRICT = {
  module: "nodenext",
  target: "es2022",
  paths: { "@/*": ["./src/shared/*"] },
  rootDir: "src",
  outDir: "dist",
  strict: true,
  declaration: true,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noUnusedLocals: true,
  verbatimModuleSyntax: true,
};

Deno.test("rulewire manifest on Node writes wiring that passes strict tsc and runs", async () => {
  const cwd = await install(tarball);
  addTypeScript(cwd, "typescript");
  const files = Object.entries(featureFiles())
    .map(([path, text]) => [path, text.replaceAll(`.ts";`, `.js";`)]);
  const tsconfig = JSON.stringify({ compilerOptions: STRICT });
  writeFiles(cwd, { ...Object.fromEntries(files), "tsconfig.json": tsconfig });

  assertExit(await rulewire(cwd, ARGS), 0, `Wrote ${OUT}.`);
  assertStringIncludes(Deno.readTextFileSync(join(cwd, OUT)), `from "./shared/clock.js";`);
  assertExit(await run("node", ["node_modules/typescript/bin/tsc"], { cwd }), 0);
  const built = JSON.parse(assertExit(await run("node", ["dist/main.js"], { cwd }), 0));
  for (const [root, shows, expected] of CASES) assertEquals(built[root], expected, shows);

  // The same sources, as Windows saves them, in a folder with a space and an accent.
  const moved = join(cwd, "mon café");
  const saved = [...files, ["tsconfig.json", tsconfig], [
    OUT,
    Deno.readTextFileSync(join(cwd, OUT)),
  ]]
    .filter(([path]) => !path.startsWith("node_modules"))
    .map(([path, text]) => [path, `\ufeff${text.replaceAll("\n", "\r\n")}`]);
  writeFiles(moved, Object.fromEntries(saved));
  const check = ["../node_modules/.bin/rulewire", ...ARGS, "--check"];
  assertExit(await run("node", check, { cwd: moved }), 0, "is up to date");
  writeFiles(moved, { "src/overloads.ts": "export class Timer {}" });
  assertExit(await run("node", check, { cwd: moved }), 1, "is out of date");
});

Deno.test("rulewire manifest on Node says what to install, and that is enough", async () => {
  const cwd = await install(tarball);
  writeFiles(cwd, { "app.ts": "export class App {}" });
  const args = ["manifest", "app.ts", "--root", "App", "--out", "out.ts"];

  assertFalse(existsSync(join(cwd, "node_modules/typescript")), "it came with the library");
  assertExit(await rulewire(cwd, ["manifest", "--help"]), 0);
  assertExit(await rulewire(cwd, args), 2, "not installed", "npm install --save-dev typescript@6");

  writeFiles(cwd, {
    "node_modules/typescript/package.json": `{ "name": "typescript", "version": "7.0.2" }`,
  });
  assertExit(
    await rulewire(cwd, args),
    2,
    "found version 7.0.2",
    "npm install --save-dev @typescript/typescript6",
  );

  addTypeScript(cwd, "@typescript/typescript6");
  assertExit(await rulewire(cwd, args), 0, "Wrote out.ts.");
});
