// How the command finds what the sources import, and how it writes imports of its own.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import config from "../../../../deno.json" with { type: "json" };
import { assertSameGraph } from "../forms.ts";
import { assertExit, denoJson, project, USUAL_ARGS } from "../project.ts";

const CLOCK = "export class Clock {}";
const appWith = (specifier: string) =>
  `import type { Clock } from "${specifier}"; export class App { constructor(clock: Clock) {} }`;
const tsconfig = (options: object, rest = {}) =>
  JSON.stringify({ compilerOptions: { lib: ["es5"], ...options }, ...rest });
const PATHS = { paths: { "~/*": ["./src/*"] } };

const CONVENTIONS: [name: string, files: Record<string, string>, imports: string[]][] = [
  ["the extension that the sources use, whatever the config allows", {
    "tsconfig.json": tsconfig({ moduleResolution: "bundler", allowImportingTsExtensions: true }),
    "src/app.ts": appWith("./clock.js"),
    "src/clock.tsx": CLOCK,
  }, ["./app.js", "./clock.js"]],
  ["no extension under a bundler, through the references of a tsconfig", {
    "tsconfig.json": `{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }`,
    "tsconfig.app.json": tsconfig({ moduleResolution: "bundler", ...PATHS }, { include: ["src"] }),
    "src/app.ts": appWith("~/clock"),
    "src/clock.ts": CLOCK,
  }, ["./app", "./clock"]],
  [".js under nodenext, with aliases from an extended tsconfig", {
    "tsconfig.json": `{ "extends": "./base.json", /* a comment */ }`,
    "base.json": tsconfig({ module: "nodenext", ...PATHS }),
    "src/app.ts": appWith("~/clock.mjs"),
    "src/clock.mts": CLOCK,
  }, ["./app.js", "./clock.mjs"]],
  [".ts in a Deno workspace, with its root's import map and scopes", {
    "deno.json": `{ "workspace": ["./src"], "importMap": "./maps/map.json", "lock": false }`,
    "maps/map.json": JSON.stringify({
      imports: {
        clock: "../nowhere.ts",
        "@rulewire/inject": import.meta.resolve("@rulewire/inject"),
      },
      scopes: { "../src/": { clock: "../lib/clock.ts" } },
    }),
    "src/deno.json": "{}",
    "src/app.ts": appWith("clock"),
    "lib/clock.ts": CLOCK,
  }, ["../lib/clock.ts", "./app.ts"]],
];

for (const [name, files, imports] of CONVENTIONS) {
  Deno.test(`rulewire manifest writes ${name}`, async () => {
    using folder = project(files);
    assertExit(await folder.generate(), 0);
    const code = folder.read("src/out.ts");
    assertEquals([...code.matchAll(/from "(\..*)"/g)].map(([, path]) => path), imports);
    assertStringIncludes(code, "rc.setManifest(App, [Clock]);");
    await assertSameGraph(folder, USUAL_ARGS, { check: false });
  });
}

const MAIN = `import { buildContainer } from "@rulewire/inject";
  import { App } from "./src/app.ts";
  import manifests from "./src/out.ts";
  const app = buildContainer({ strict: true }).apply(manifests).get(App);
  console.log(Object.values(app).map((value) => value.constructor.name).join());`;

Deno.test("rulewire manifest imports from paths with spaces, accents and links", async () => {
  using folder = project({
    "deno.json": denoJson(),
    "main.ts": MAIN,
    "src/app.ts": `import type { Café } from "./mes%20données/n°%231.ts";
      import { Clock } from "../link/clock.ts";
      export interface Tick { tick(): void }
      export class App { constructor(readonly café: Café, readonly tick: Tick, readonly clock: Clock) {} }`,
    "src/mes données/n°#1.ts": "export class Café {}",
    "src/time/clock.ts": `import type { Tick } from "../../src/app.ts";
      export class Clock implements Tick { tick() {} }`,
  });
  Deno.symlinkSync(join(folder.path, "src/time"), join(folder.path, "link"), { type: "dir" });
  assertExit(await folder.generate(), 0);
  assertStringIncludes(folder.read("src/out.ts"), `{ Café } from "./mes données/n°%231.ts"`);
  assertExit(await folder.deno("run", "main.ts"), 0, "Café,Clock,Clock");
  await assertSameGraph(folder, USUAL_ARGS, { check: false });
});

for (const config of ["deno.json", "package.json"]) {
  Deno.test(`rulewire manifest spells %, # and ? as a Deno project with a ${config} does`, async () => {
    const names = { A: ["100%", "100%"], B: ["why?", "why%3f"], C: ["a%20b", "a%2520b"] };
    using folder = project({
      [config]: "{}",
      ...Object.fromEntries(
        Object.entries(names).map((
          [name, [file]],
        ) => [`src/${file}.ts`, `export class ${name} {}`]),
      ),
      "src/n#1.ts": `import type { Port } from "./app.ts"; export class D implements Port {}`,
      "src/app.ts": Object.entries(names).map(([name, [, url]]) =>
        `import { ${name} } from "./${url}.ts";`
      )
        .join("\n") + `export interface Port {}
        export class App {
          constructor(a: A, b: B, c: C, d: Port) {
            console.log(a instanceof A, b instanceof B, c instanceof C, d);
          }
        }`,
      "main.ts": `import wire from "./src/out.ts"; wire().App;`,
    });
    assertExit(await folder.generate("--plain"), 0);
    assertExit(await folder.deno("run", "main.ts"), 0, "true true true D {}");
  });
}

Deno.test("rulewire manifest imports a type from an `export =` package that has a default", async () => {
  using folder = project({
    "deno.json": denoJson(),
    "node_modules/jwt/package.json": `{ "name": "jwt", "type": "commonjs", "types": "jwt.d.ts" }`,
    "node_modules/jwt/jwt.d.ts": `declare namespace plugin {
        export interface Signer { sign(): string }
        export const plugin: () => void;
        export { plugin as default };
      }
      declare function plugin(): void;
      export = plugin;`,
    "src/app.ts": `import type { Signer } from "jwt";
      export class App { constructor(signer: Signer) {} }`,
  });
  assertExit(await folder.generate(), 0);
  assertExit(await folder.typeCheck("src/out.ts"), 0);
});

Deno.test("rulewire manifest follows the imports and globals that only Deno can find", async () => {
  const REMOTE: Record<string, string> = {
    "/mod.ts": `export * from "./client.ts";`,
    "/client.ts": `export class Agent {}
      export class Client { constructor(readonly agent: Agent) {} }`,
  };
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) =>
      new Response(REMOTE[new URL(url).pathname], {
        headers: { "content-type": "application/typescript" },
      }),
  );
  using folder = project({
    "deno.json": denoJson({
      remote: `http://127.0.0.1:${server.addr.port}/mod.ts`,
      "fast-check": config.imports["fast-check"],
    }, { workspace: ["./clock"], nodeModulesDir: "none" }),
    "clock/deno.json": `{ "name": "@shop/clock", "version": "1.0.0", "exports": "./mod.ts" }`,
    "clock/mod.ts": CLOCK,
    "src/app.ts": `import { Client } from "remote";
      import { Clock } from "@shop/clock";
      import { PreconditionFailure } from "fast-check";
      export class App {
        constructor(readonly client: Client, readonly clock: Clock, readonly failure: PreconditionFailure) {}
      }
      export class Log { constructor(file: Deno.FsFile) {} }`,
    "main.ts": MAIN,
  });
  assertExit(await folder.generate("--root", "Log"), 0);
  const code = folder.read("src/out.ts");
  assertStringIncludes(code, `import { Agent, Client } from "remote";`);
  assertStringIncludes(code, "export const LogFile: Token<Deno.FsFile>");
  await assertSameGraph(folder, [...USUAL_ARGS, "--root", "Log"], { check: false });
  assertExit(await folder.deno("check", "--allow-import", "main.ts", "src/plain.ts"), 0);
  const ran = await folder.deno("run", "--allow-import", "main.ts");
  assertExit(ran, 0, "Client,Clock,PreconditionFailure");
});
