import { assertEquals, assertFalse, assertMatch } from "@std/assert";
import { pathToFileURL } from "node:url";
import config from "../../deno.json" with { type: "json" };
import * as library from "../../mod.ts";
import manifest from "../../package.json" with { type: "json" };
import { repoPath, run, writeFiles } from "../support/process.ts";
import { checker, install, pack, snapshot, succeed } from "./installation.ts";

const tarball = await pack();
const projects = {
  "npm pack": await install(tarball),
  "a git URL": await install(`git+${pathToFileURL(await snapshot())}`),
};

function node(cwd, ...args) {
  return succeed(run("node", args, { cwd }));
}

/** Compiles with a plain `lib`, no @types/node, and the package's declarations checked too. */
function compile(cwd, files, options) {
  const compilerOptions = {
    strict: true,
    target: "es2022",
    lib: ["es2022"],
    types: [],
    ...options,
  };
  const tsconfig = JSON.stringify({ compilerOptions, files: Object.keys(files) });
  writeFiles(cwd, { ...files, "tsconfig.json": tsconfig });
  return node(cwd, repoPath("node_modules/typescript/bin/tsc"));
}

const TYPED_USE = `
import { buildContainer, get, type Module, token } from "@rulewire/inject";
declare const console: { log(text: string): void };

interface Mailer { host: string }
class SmtpMailer implements Mailer { constructor(readonly host: string) {} }
class Clock { now = 0 }
class Signup { constructor(readonly mailer: Mailer, readonly clock: Clock) {} }

const Mailer = token<Mailer>("Mailer");
const SmtpHost = token<string>("SmtpHost");
const app: Module = (rc) => rc
  .setManifest(Signup, [Mailer, Clock])
  .setManifest(SmtpMailer, [SmtpHost])
  .setRule(Mailer, get(SmtpMailer))
  .setRule(SmtpHost, () => "localhost");
// @ts-expect-error: the entries are swapped
export const swapped: Module = (rc) => rc.setManifest(Signup, [Clock, Mailer]);

console.log(buildContainer().apply(app).get(Signup).mailer.host);
`;

for (const [source, cwd] of Object.entries(projects)) {
  Deno.test(`from ${source}, the package installs nothing else`, async () => {
    const tree = await succeed(run("npm", ["ls", "--all", "--parseable"], { cwd }));
    assertEquals(tree.trim().split("\n"), [cwd, `${cwd}/node_modules/@rulewire/inject`]);
  });

  Deno.test(`from ${source}, import and require work, with types under nodenext`, async () => {
    await compile(cwd, { "use.mts": TYPED_USE, "use.cts": TYPED_USE }, { module: "nodenext" });
    assertEquals(await node(cwd, "use.mjs"), "localhost\n");
    assertEquals(await node(cwd, "use.cjs"), "localhost\n");
  });

  Deno.test(`from ${source}, a bundler takes the ES modules, with types under bundler`, async () => {
    await compile(cwd, { "web.ts": TYPED_USE }, { module: "esnext", moduleResolution: "bundler" });
    writeFiles(cwd, { "entry.cjs": `require("@rulewire/inject"); import("./web.js");` });
    for (const platform of ["browser", "node"]) {
      const args = ["--bundle", `--platform=${platform}`, "--outfile=out.cjs", "--metafile=meta"];
      await succeed(run(checker(".bin/esbuild"), ["entry.cjs", ...args], { cwd }));
      const { inputs } = JSON.parse(Deno.readTextFileSync(`${cwd}/meta`));
      const builds = Object.keys(inputs).flatMap((path) => path.match(/dist\/\w+/) ?? []);
      assertEquals(new Set(builds), new Set(["dist/esm"]));
      assertEquals(await node(cwd, "out.cjs"), "localhost\n");
    }
  });

  Deno.test(`from ${source}, npx runs the command`, async () => {
    const version = await succeed(run("npx", ["--no", "--", "rulewire", "--version"], { cwd }));
    assertEquals(version, `${config.version}\n`);
  });
}

const cwd = projects["npm pack"];

Deno.test("import and require both give the exports of mod.ts", async () => {
  const script = `
    import { createRequire } from "node:module";
    import * as imported from "@rulewire/inject";
    const required = createRequire(import.meta.url)("@rulewire/inject");
    console.log(JSON.stringify([Object.keys(imported), Object.keys(required).sort()]));`;
  const lists = JSON.parse(await node(cwd, "--input-type=module", "--eval", script));
  assertEquals(lists, Array(2).fill(Object.keys(library)));
});

Deno.test("the copies that import and require load work together, either way round", async () => {
  const script = `
    import { createRequire } from "node:module";
    import * as imported from "@rulewire/inject";
    const required = createRequire(import.meta.url)("@rulewire/inject");
    for (const [one, other] of [[imported, required], [required, imported]]) {
      const log = [];
      const Id = other.token("Id");
      const PerJob = other.defineScope("job", [Id]);
      class Worker { constructor(open) { this.open = open; } }
      class Job { constructor(id, db) { this.run = async () => log.push(id(), await db()); } }
      const container = one.buildContainer().apply((rc) => rc
        .setRule("db", other.useAsyncFactory(async () => "db", []))
        .setManifest(Job, [other.lazy(Id), other.lazyAsync("db")], { lifetime: PerJob })
        .setManifest(Worker, [other.scopeOpener(PerJob)], {
          start: (worker) => worker.open(7).get(Job).run(),
          stop: () => log.push("stopped"),
        }));
      await container.start();
      log.push(other.validate(container).ok);
      await container.getAsync("gone").catch((error) => log.push(error instanceof other.InjectError));
      await container.dispose();
      console.log(log.join(" "));
    }`;
  const printed = await node(cwd, "--input-type=module", "--eval", script);
  assertEquals(printed, "7 db true true stopped\n".repeat(2));
});

Deno.test("import loads one file of ASCII without comments, and the types keep theirs", async () => {
  const script = `console.log(import.meta.resolve("@rulewire/inject"))`;
  const url = new URL(await node(cwd, "--input-type=module", "--eval", script));
  assertMatch(url.pathname, /\/dist\/esm\/mod\.js$/);
  const code = Deno.readTextFileSync(url);
  assertEquals(code.match(/^import .*|^ *(\/\/(?! ---- )|\/\*\*).*|[\u0080-\uffff]/gm), null);
  assertMatch(
    Deno.readTextFileSync(new URL("../cjs/mod.d.ts", url)),
    /\*\/\ndeclare function token/,
  );
});

Deno.test("the built library draws and escapes text as its source does", async () => {
  function draw({ buildContainer, get, getGraph, toMermaid, toTree }) {
    const container = buildContainer().apply((rc) => rc.setRule("Größe<\u202e", get("名前")));
    return toTree(getGraph(container)) + toMermaid(getGraph(container));
  }
  const script = `process.stdout.write((${draw})(await import("@rulewire/inject")))`;
  assertEquals(await node(cwd, "--input-type=module", "--eval", script), draw(library));
});

Deno.test("what a CommonJS file makes fits an ES module, in types and at run time", async () => {
  await compile(cwd, {
    "made.cts": `
      import { buildContainer, token, useInstance } from "@rulewire/inject";
      export const Port = token<number>("Port");
      export const container = buildContainer().apply((rc) => rc.setRule(Port, useInstance(80)));`,
    "mixed.mts": `
      import { type Container, get, token, validate } from "@rulewire/inject";
      import { container, Port } from "./made.cjs";
      declare const console: { log(...values: unknown[]): void };
      const Alias = token<number>("Alias");
      const child: Container = container.createChild((rc) => rc.setRule(Alias, get(Port)));
      console.log(child.get(Alias).toFixed(), validate(container).ok);`,
  }, { module: "node16" });
  assertEquals(await node(cwd, "mixed.mjs"), "80 true\n");
});

Deno.test("using and await using work on Node when compiled down", async () => {
  const source = `
    import { buildContainer, defineScope, type Module } from "@rulewire/inject";
    declare const console: { log(text: string): void };

    const log: string[] = [];
    class Pool { [Symbol.dispose]() { log.push("pool"); } }
    class Cursor { [Symbol.dispose]() { log.push("cursor"); } }
    class Lock { async [Symbol.asyncDispose]() { await 0; log.push("lock"); } }
    const PerJob = defineScope("job", []);
    const app: Module = (rc) => rc.setManifest(Cursor, [], { lifetime: PerJob });

    function now() {
      using container = buildContainer().apply(app);
      container.get(Pool);
      {
        using scope = container.createScope(PerJob);
        scope.get(Cursor);
      }
      log.push("between");
    }
    async function later() {
      await using container = buildContainer().apply(app);
      container.get(Lock);
      {
        await using scope = container.createScope(PerJob);
        scope.get(Cursor);
      }
      log.push("between");
    }
    now();
    later().then(() => console.log(log.join(" ")));`;
  await compile(cwd, { "using.mts": source, "using.cts": source }, { module: "nodenext" });
  for (const file of ["using.mjs", "using.cjs"]) {
    assertEquals(await node(cwd, file), "cursor between pool cursor between lock\n");
  }
});

Deno.test("require loads one file, and nothing of the command", async () => {
  const script = `require("@rulewire/inject"); console.log(Object.keys(require.cache).join("\\n"))`;
  const loaded = await node(cwd, "--input-type=commonjs", "--eval", script);
  assertEquals(loaded, `${cwd}/node_modules/@rulewire/inject/dist/cjs/mod.js\n`);
});

Deno.test("require works while an import() of the library is under way", async () => {
  const script = `
    const importing = import("@rulewire/inject");
    setImmediate(async () => {
      const { token } = require("@rulewire/inject");
      console.log(token("a").name, (await importing).token("b").name);
    });`;
  assertEquals(await node(cwd, "--input-type=commonjs", "--eval", script), "a b\n");
});

/** Asks for a transient until it is hot, and prints how often `Function` was called meanwhile. */
const HOT_USE = `
import { buildContainer } from "@rulewire/inject";
let attempts = 0;
globalThis["Func" + "tion"] = function () { attempts++; throw new EvalError(); };
class Part {}
class Whole { constructor(part) { this.part = part; } }
const container = buildContainer({ jit: true }).apply((rc) => rc
  .setManifest(Part, [], { lifetime: "transient" })
  .setManifest(Whole, [Part], { lifetime: "transient" }));
const parts = new Set(Array.from({ length: 1000 }, () => container.get(Whole).part));
console.log(parts.size, attempts > 0);
`;

/** Bundles HOT_USE under an export condition. Gives the bundle's text and what it prints. */
async function bundleFor(condition, platform = "browser") {
  writeFiles(cwd, { "hot.js": HOT_USE });
  const args = ["--bundle", "--minify", `--platform=${platform}`, `--conditions=${condition}`];
  await succeed(run(checker(".bin/esbuild"), ["hot.js", ...args, "--outfile=hot.cjs"], { cwd }));
  return { text: Deno.readTextFileSync(`${cwd}/hot.cjs`), printed: await node(cwd, "hot.cjs") };
}

const CODE_GENERATION = /\b(Function|eval)\s*\(/;

for (const condition of ["edge-light", "workerd", "rulewire-no-eval"]) {
  Deno.test(`under the ${condition} condition, a bundle works and generates no code`, async () => {
    const { text, printed } = await bundleFor(condition);
    assertFalse(CODE_GENERATION.test(text));
    assertEquals(printed, "1000 false\n");
  });
}

// A condition of the user's own turns off esbuild's "module".
for (const platform of ["browser", "node"]) {
  Deno.test(`under another condition, a bundle for ${platform} works and generates code`, async () => {
    const { text, printed } = await bundleFor("development", platform);
    assertMatch(text, CODE_GENERATION);
    assertEquals(printed, "1000 true\n");
  });
}

// Jest's environment for the edge runtime sets this condition, and cannot require an ES module.
Deno.test("under the edge-light condition, require outside a bundler gets CommonJS", async () => {
  const script = `require.resolve("@rulewire/inject")`;
  const path = await node(cwd, "--conditions=edge-light", "--input-type=commonjs", "-p", script);
  assertEquals(path, `${cwd}/node_modules/@rulewire/inject/dist/cjs/mod.js\n`);
});

Deno.test("the edge build as a whole generates no code, and has every export", async () => {
  const file = `${cwd}/node_modules/@rulewire/inject/dist/edge/mod.js`;
  assertFalse(CODE_GENERATION.test(Deno.readTextFileSync(file)));
  assertEquals(Object.keys(await import(pathToFileURL(file).href)), Object.keys(library));
});

Deno.test("publint finds nothing", async () => {
  await succeed(run(checker(".bin/publint"), ["run", tarball, "--strict"]));
});

Deno.test("@arethetypeswrong/cli finds nothing", async () => {
  await succeed(run(checker(".bin/attw"), [tarball, "--no-definitely-typed"]));
});

Deno.test("package.json and deno.json agree", () => {
  for (const field of ["name", "version", "license"]) assertEquals(manifest[field], config[field]);
});
