// Which config the command reads with, and how it reads a monorepo.
import { assertEquals, assertFalse } from "@std/assert";
import { join } from "node:path";
import { repoPath, run } from "../../../support/process.ts";
import { assertSameGraph } from "../forms.ts";
import { assertExit, assertHas, project } from "../project.ts";

/** The config files of one package of a monorepo. */
function workspace(name: string, ...references: string[]) {
  const compilerOptions = { composite: true, module: "nodenext", rootDir: "src", outDir: "dist" };
  return {
    [`${name}/package.json`]: JSON.stringify(
      { name: `@shop/${name}`, type: "module", exports: "./dist/index.js" },
    ),
    [`${name}/tsconfig.json`]: JSON.stringify({
      compilerOptions: { ...compilerOptions, lib: ["es5"], skipLibCheck: true },
      include: ["src"],
      references: references.map((name) => ({ path: `../${name}` })),
    }),
  };
}

const MONOREPO = {
  ...workspace("core"),
  ...workspace("mail", "core"),
  ...workspace("app", "mail"),
  "core/src/index.ts": `export * from "./log.js";`,
  "core/src/log.ts": `export interface Log { write(): void }
    export class NoLog implements Log { write() {} }
    export class Audit { constructor(readonly log: Log) {} }`,
  "core/src/clock.ts": "",
  "mail/src/index.ts": `import type { Audit, Log } from "@shop/core";
    export class MailLog implements Log { write() {} }
    export interface Mailer { send(): void }
    export class Signup { constructor(readonly mailer: Mailer, readonly audit: Audit) {} }`,
  "mail/src/smtp.ts": `import type { Mailer } from "./index.js";
    export class Smtp implements Mailer { send() {} }`,
  "app/src/app.ts": `import type { Signup } from "@shop/mail";
    export class App { constructor(readonly signup: Signup) {} }`,
};

Deno.test("rulewire manifest follows project references to their sources", async (t) => {
  using folder = project(MONOREPO);
  Deno.mkdirSync(join(folder.path, "node_modules/@shop"), { recursive: true });
  for (const name of ["core", "mail"]) {
    const link = join(folder.path, "node_modules/@shop", name);
    Deno.symlinkSync(join(folder.path, name), link, { type: "dir" });
  }
  const from = (root: string, inputs = ["app/src", "core/src", "mail/src"]) => [
    ...["manifest", "--all", ...inputs, "--root", root, "--out", "app/src/out.ts"],
  ];
  const TWO = "needs Log. It has 2 implementations.";

  await t.step("before they are built, from whichever root", async () => {
    assertExit(await folder.rulewire(from("Audit")), 0, TWO);
    assertExit(await folder.rulewire(from("App")), 0, TWO);
  });
  const code = folder.read("app/src/out.ts");

  await t.step("and imports another project as its output, by name if it can", () => {
    assertEquals(
      [...code.matchAll(/from "(.*)"/g)].map(([, specifier]) => specifier).slice(1),
      ["@shop/core", "@shop/mail", "../../mail/dist/smtp.js", "./app.js"],
    );
  });

  await t.step("so that the project builds, and then gives the same file", async () => {
    Deno.removeSync(join(folder.path, "app/src/out.ts"));
    const plain = [...from("App").slice(0, -1), "app/src/plain.ts", "--plain"];
    assertExit(await folder.rulewire(plain), 0);
    const tsc = repoPath("node_modules/typescript/bin/tsc");
    assertExit(await run("node", [tsc, "--build", "app"], { cwd: folder.path }), 0);
    assertExit(await folder.rulewire(from("App", ["."])), 0, TWO);
    assertEquals(folder.read("app/src/out.ts"), code);
    await assertSameGraph(folder, from("App"));
  });

  await t.step("and not to an output that is stale", async () => {
    const edited = MONOREPO["core/src/log.ts"].replace("log: Log", "log: Log, level: number");
    folder.write({ "core/src/log.ts": edited });
    const outcome = await folder.rulewire(from("App", ["app/src"]));
    assertExit(outcome, 0, "rc.setRule(AuditLevel, () => ...)", "NoLog (core/src/log.ts:2)");
  });
});

Deno.test("rulewire manifest reads a tsconfig from before TypeScript 6 as it was meant", async () => {
  using folder = project({
    "tsconfig.json": `{ "compilerOptions": { "module": "commonjs" } }`,
    // Node's old way to resolve does not read `exports`, and so finds `types`.
    "node_modules/old/package.json":
      `{ "name": "old", "exports": "./lib/main.js", "types": "./types/main.d.ts" }`,
    "node_modules/old/lib/main.js": "exports.Client = class Client {};",
    "node_modules/old/types/main.d.ts": "export declare class Client { constructor(url: string) }",
    "src/app.ts":
      `import { Client } from "old"; export class App { constructor(client: Client) {} }`,
  });
  assertExit(await folder.generate(), 0, "rc.setRule(ClientUrl, () => ...)");
  await assertSameGraph(folder);
});

Deno.test("rulewire manifest --project names the config, and the files if none are given", async () => {
  const compilerOptions = { module: "preserve", paths: { "~/*": ["../src/*"] } };
  using folder = project({
    "tsconfig.json": "{}",
    "config/build.json": JSON.stringify({ compilerOptions, include: ["../src"] }),
    "src/clock.ts": `export interface Clock { now(): void }
      export class SystemClock implements Clock { now() {} }`,
    "src/clock.test.ts": `import type { Clock } from "~/clock";
      export class Frozen implements Clock { now() {} }`,
    "src/app.ts": `import type { Clock } from "~/clock";
      export class App { constructor(clock: Clock) {} }`,
  });
  assertExit(await folder.generate(), 1, `"~/clock" (src/app.ts:1)`, "under tsconfig.json");
  assertFalse(folder.has("src/out.ts"));

  assertExit(await folder.generate("--project", "config/build.json"), 0, "Frozen (src/clock.test");
  assertHas(folder.read("src/out.ts"), "rc.setRule(Clock, get(SystemClock));");
  const args = ["manifest", "-p", "config/build.json", "--root", "App", "--out", "src/out.ts"];
  assertExit(await folder.rulewire([...args, "--check"]), 0, "is up to date", "1 assumption");
  await assertSameGraph(folder, args);
});
