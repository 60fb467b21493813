// The plain form, as a user calls it. That it builds what the module builds is in forms.ts.
import {
  assertEquals,
  assertFalse,
  assertRejects,
  assertStrictEquals,
  assertThrows,
} from "@std/assert";
import { pathToFileURL } from "node:url";
import { assertSameGraph } from "../forms.ts";
import { assertExit, assertHas, denoJson, generated, project, USUAL_ARGS } from "../project.ts";

const APP = `export const events: string[] = [];
  export const failing = new Set<string>();
  function note(event: string) {
    events.push(event);
    if (failing.has(event)) throw new Error(event);
  }
  export interface Mailer { send(): void }
  export class Smtp implements Mailer { send() {} }
  export class Ses implements Mailer { send() {} }
  export interface Store { load(): void }
  export interface Tracer { trace(): void }
  export class Db implements Store {
    constructor(readonly url: string) { note("new Db"); }
    load() {}
    [Symbol.dispose]() { note("end Db"); }
  }
  export class Orders {
    constructor(readonly options: { store: Store; tracer?: Tracer }) {}
    [Symbol.dispose]() { note("end Orders"); }
  }
  export class App {
    constructor(readonly orders: Orders, readonly mailer: Mailer, readonly mailers: Mailer[]) {}
    async [Symbol.asyncDispose]() {
      await new Promise((resolve) => setTimeout(resolve));
      note("end App");
    }
  }`;

const ARGS = [...USUAL_ARGS, "--plain"];
const { folder, report, code } = await generated({ "deno.json": "{}", "src/app.ts": APP }, ARGS);
const load = (path: string) => import(pathToFileURL(`${folder.path}/${path}`).href);
const { default: wire } = await load("src/out.ts");
const { events, failing, Db, Smtp, Ses } = await load("src/app.ts");

function start(inputs = {}) {
  events.length = 0;
  failing.clear();
  return wire({ DbUrl: () => "db://", Mailer: (app) => app.Smtp, ...inputs });
}

Deno.test("rulewire manifest --plain imports only the user's files, and says what to pass", () => {
  assertEquals(code.match(/from ".*"/g), [`from "./app.ts"`]);
  assertEquals(
    report,
    `Wrote src/out.ts. 5 classes wired, 3 rules left, 0 assumptions.

Pass these to wire():
src/app.ts:13: Parameter "url" of Db needs string.
  DbUrl: () => ...
src/app.ts:22: Parameter "mailer" of App needs Mailer. It has 2 implementations.
  Mailer: (app) => app.Smtp
  or Mailer: (app) => app.Ses

Pass these if you want what they supply:
src/app.ts:18: Parameter "options.tracer" of Orders needs Tracer. No class in the given files implements it.
  Tracer: () => ...
`,
  );
});

Deno.test("wire() builds each key at its first use, and once for each call", () => {
  const app = start();
  assertEquals(events, []);
  assertStrictEquals(app.App.orders.options.store, app.Db);
  assertEquals(events, ["new Db"]);
  assertFalse(start().Db === app.Db);
});

Deno.test("wire() has a list beside the key of the same type", () => {
  assertEquals(start().AllMailer.map((it) => it.constructor), [Smtp, Ses]);
});

Deno.test("wire() lets an input replace any key, and supply an optional one", () => {
  assertEquals(Object.keys(start({ Store: undefined }).Orders.options), ["store"]);
  const app = start({ Store: () => "fake", Tracer: () => "tracer" });
  assertEquals(app.Orders.options, { store: "fake", tracer: "tracer" });
  assertEquals(events, []);
});

Deno.test("wire() refuses inputs that the compiler did not see", () => {
  assertThrows(() => start({ DbUrl: undefined }), TypeError, "Supply DbUrl as a function.");
  assertThrows(() => start({ Store: {} }), TypeError, "Supply Store as a function.");
  assertThrows(() => start({ toString: () => "" }), TypeError, "Cannot supply toString");
});

Deno.test("wire() names the key in a cycle through inputs", () => {
  const app = start({ DbUrl: (app) => app.Store.url });
  assertThrows(() => app.Db, Error, "Cannot build Db: it needs itself, Db → DbUrl → Store → Db.");
});

Deno.test("wire() does not remember a failure", () => {
  const app = start();
  failing.add("new Db");
  assertThrows(() => app.Orders, Error, "new Db");
  failing.clear();
  assertStrictEquals(app.Orders.options.store, app.Db);
});

Deno.test("wire() disposes consumers first, each once, and then gives nothing", async () => {
  const app = start();
  app.App;
  const first = app[Symbol.asyncDispose]();
  await app[Symbol.asyncDispose]();
  assertEquals(events, ["new Db", "end App", "end Orders", "end Db"]);
  await first;
  assertThrows(() => app.Db, Error, "Cannot get Db: the services are disposed.");
});

Deno.test("wire() leaves what an input gave to its owner", () => {
  const shared = new Db("shared");
  {
    using app = start({ Db: () => shared });
    app.Orders;
  }
  assertEquals(events, ["end Orders"]);
});

Deno.test("wire() runs every disposer, and names those that failed", async () => {
  const app = start();
  app.App;
  failing.add("end App").add("end Orders");
  const dispose = app[Symbol.asyncDispose];
  const error = await assertRejects(dispose, AggregateError, "Cannot dispose App, Orders.");
  assertEquals(error.errors.map(({ message }) => message), ["end App", "end Orders"]);
  assertEquals(events.at(-1), "end Db");

  const other = start();
  other.Orders;
  failing.add("end Orders");
  assertThrows(other[Symbol.dispose], AggregateError, "Cannot dispose Orders.");
  assertEquals(events.at(-1), "end Db");
});

Deno.test("wire() refuses to dispose synchronously what is async, and loses nothing", async () => {
  const app = start();
  app.App;
  assertThrows(app[Symbol.dispose], Error, "Cannot dispose App synchronously.");
  await app[Symbol.asyncDispose]();
  assertEquals(events, ["new Db", "end App", "end Orders", "end Db"]);
});

const MAILER = "Mailer: (app) => app.Smtp";
const MISTAKES = [
  ["a missing input", `{ ${MAILER} }`, "DbUrl"],
  ["a mistyped input", `{ ${MAILER}, DbUrl: () => 5 }`, "DbUrl"],
  ["a value in place of a function", `{ ${MAILER}, DbUrl: "db://" }`, "DbUrl"],
  ["a mistyped member", `{ Mailer: () => ({ send: 1 }), DbUrl: () => "" }`, "Mailer"],
  ["a mistyped replacement", `{ ${MAILER}, DbUrl: () => "", Store: (app) => app.Ses }`, "Store"],
  ["an unknown key", `{ ${MAILER}, DbUrl: () => "", Shop: () => 1 }`, "Shop"],
];

Deno.test("wire() does not compile with wrong inputs, and the error names the key", async (t) => {
  const calls = [...MISTAKES.map(([, inputs]) => inputs), `{ ${MAILER}, DbUrl: () => "" }`];
  const lines = calls.map((inputs) => `wire(${inputs});`);
  folder.write({ "wrong.ts": [...lines, `import wire from "./src/out.ts";`].join("\n") });
  const { stderr } = await folder.typeCheck("wrong.ts");
  const errors = [...stderr.matchAll(/^wrong\.ts\((\d+),\d+\): (.*(?:\n .*)*)/gm)];
  assertEquals(errors.map(([, line]) => Number(line)), MISTAKES.map((_, index) => index + 1));
  for (const [index, [name, , key]] of MISTAKES.entries()) {
    await t.step(name, () => assertHas(errors[index][2], key));
  }
});

Deno.test("rulewire manifest --plain --check tells the forms apart", async () => {
  assertExit(await folder.generate("--plain", "--check"), 0, "is up to date");
  assertExit(await folder.generate("--check"), 1, "is out of date");
});

Deno.test("rulewire manifest --plain stops at a cycle of constructors, which a module names", async () => {
  using folder = project({
    "src/app.ts": `export interface Step { run(): void }
      export class Retry implements Step { constructor(app: App) {} run() {} }
      export class App { constructor(options: { steps: Step[] }) {} }`,
  });
  const CYCLE =
    "src/app.ts:3: App cannot be built, as it needs itself: App → all(Step) → Retry → App.";
  assertExit(await folder.generate("--plain"), 1, CYCLE);
  assertFalse(folder.has("src/out.ts"));
  assertExit(await folder.generate(), 0, CYCLE);
});

Deno.test("rulewire manifest --plain takes any name for text", async () => {
  const names = [
    "constructor",
    "then",
    "__proto__",
    "toString",
    "inputs",
    "wire",
    "Services",
    "Input",
  ]
    .concat("Symbol", "Error", "Promise", "Name");
  using folder = project({
    "deno.json": denoJson(),
    "src/odd.ts": names.map((name) => `export class ${name} {}`).join("\n"),
    "src/app.ts": `import type * as odd from "./odd.ts";
      export class App {
        constructor(
          ${names.map((name, index) => `readonly p${index}: odd.${name},`).join("")}
          readonly options: { __proto__: odd.then; then: string; "a\\"b": odd.wire },
        ) {}
      }`,
    "main.ts": `import wire from "./src/plain.ts";
      const app = await Promise.resolve(wire({ AppThen: () => "text" }));
      console.log(Object.keys(app.App.options).join(), app.Then.constructor.name);`,
  });
  assertExit(await folder.generate(), 0);
  await assertSameGraph(folder);
  assertExit(await folder.typeCheck("main.ts"), 0);
  assertExit(await folder.deno("run", "main.ts"), 0, `__proto__,then,a"b then`);
});
