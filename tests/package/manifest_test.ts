// `rulewire manifest` from the installed npm package, on Node.
import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { ARGS, CASES, featureFiles, OUT } from "../cli/manifest/features.ts";
import { assertExit } from "../cli/manifest/project.ts";
import { repoPath, run, writeFiles } from "../support/process.ts";
import { install, pack, succeed } from "./installation.ts";

const tarball = await pack();

/** Without the checkout's own compiler, which npm puts on the path of the scripts that it runs. */
const env = {
  PATH: Deno.env.get("PATH")!.split(delimiter).filter((x) => !x.endsWith(".bin")).join(delimiter),
};

function rulewire(cwd: string, args: string[]) {
  return run("node", ["node_modules/.bin/rulewire", ...args], { cwd, env });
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
  assertExit(await rulewire(cwd, [...ARGS.slice(0, -1), "src/plain.ts", "--plain"]), 0);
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

  addTypeScript(cwd, "@typescript/typescript6");
  assertExit(await rulewire(cwd, args), 0, "Wrote out.ts.");

  Deno.renameSync(join(cwd, "node_modules/@typescript/typescript6"), join(cwd, "node_modules/old"));
  assertExit(await rulewire(cwd, args), 2, "not installed");
  writeFiles(cwd, { "package.json": `{ "devDependencies": { "old": "npm:typescript@^6" } }` });
  assertExit(await rulewire(cwd, args), 0, "out.ts is up to date.");
});

/** A project with the package and a TypeScript of its own, and how to run programs in it. */
async function projectOn(version: string, files: Record<string, string>) {
  const cwd = await install(tarball);
  const flags = ["--save-dev", "--no-audit", "--no-fund"];
  await succeed(run("npm", ["install", ...flags, `typescript@${version}`], { cwd }));
  writeFiles(cwd, files);
  return { cwd, npx: (...args: string[]) => run("npx", args, { cwd, env }) };
}

/** A config and a package from before TypeScript 6: no interop, `exports` or `types` to go by. */
const OLD_PROJECT = {
  "app/package.json": "{}",
  "app/tsconfig.json": `{ "compilerOptions": { "module": "commonjs", "target": "es2022" } }`,
  "app/node_modules/old/package.json": `{ "exports": "./lib.js", "types": "./types/lib.d.ts" }`,
  "app/node_modules/old/lib.js": "module.exports = class Client {};",
  "app/node_modules/old/types/lib.d.ts":
    "declare class Client { constructor(url: string) }\nexport = Client;",
  "app/node_modules/@types/host/index.d.ts": "interface Host { name: string }",
  "app/app.ts": `import Client = require("old");
    export class App { constructor(readonly client: Client, readonly host: Host) {} }`,
  "app/main.ts": `import wire from "./plain";
    console.log(wire({ ClientUrl: () => "", AppHost: () => ({ name: "" }) }).App.client);`,
};

const generateOld = (out: string) => ["manifest", "app", "--root", "App", "--out", `app/${out}`];

for (const version of ["5.4.5", "5.9.3"]) {
  Deno.test(`rulewire manifest uses a project's own TypeScript ${version}`, async () => {
    const { cwd, npx } = await projectOn(version, OLD_PROJECT);
    assertExit(await npx("rulewire", ...generateOld("out.ts")), 0, "ClientUrl", "AppHost");
    assertExit(await npx("rulewire", ...generateOld("plain.ts"), "--plain"), 0);
    assertExit(await npx("tsc", "--project", "app"), 0);
    assertExit(await run("node", ["app/main.js"], { cwd }), 0, "Client {}");
  });
}

const OTHERS: [version: string, files: Record<string, string>, line: string][] = [
  ["4.9.5", OLD_PROJECT, `import Client = require("old");`],
  ["7.1.2", { "app/app.ts": "export class App {}" }, "rc.setManifest(App, []);"],
];

for (const [version, files, line] of OTHERS) {
  Deno.test(`rulewire manifest tells a project on ${version} two ways that keep its tsc`, async () => {
    const { cwd, npx } = await projectOn(version, files);
    const before = Deno.readTextFileSync(join(cwd, "package.json"));
    const refusal = await npx("rulewire", ...generateOld("out.ts"));
    assertExit(refusal, 2, `found version ${version}`);

    const [, advice] = /: npx (.*) manifest \.\.\./.exec(refusal.stderr)!;
    assertExit(await npx(...advice.split(" "), ...generateOld("out.ts")), 0, "Wrote app/out.ts.");
    assertStringIncludes(Deno.readTextFileSync(join(cwd, "app/out.ts")), line);
    assertExit(await npx("tsc", "-v"), 0, `Version ${version}`);
    assertEquals(Deno.readTextFileSync(join(cwd, "package.json")), before);

    const [, commands] = /^ {2}(npm install .*)/m.exec(refusal.stderr)!;
    for (const command of [...commands.split(" && "), "npm ci --no-audit"]) {
      await succeed(run("npm", command.split(" ").slice(1), { cwd }));
      if (command.startsWith("npm install")) continue;
      assertExit(await npx("rulewire", ...generateOld("out.ts"), "--check"), 0, "is up to date");
      assertExit(await npx("tsc", "-v"), 0, `Version ${version}`);
    }
  });
}
