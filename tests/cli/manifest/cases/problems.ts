import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { assertSameGraph } from "../forms.ts";
import { assertExit, assertHas, denoJson, project } from "../project.ts";

Deno.test("rulewire manifest stops where a type is unknown, and names the import and config", async () => {
  using folder = project({
    "tsconfig.json": "{}",
    "src/barrel.ts": `export { Far } from "far";\nexport type Near = import("near").Near;`,
    "src/app.ts": `import { Base, Gone } from "./gone";
      import type { Far, Missing, Near } from "./barrel";
      import type * as orm from "orm";
      export class Orphan extends Base {}
      export class App {
        constructor(
          orphan: Orphan,
          far: Far,
          near: Near,
          missing: Missing,
          tables: Map<string, orm.Table>,
          global: Nowhere,
          gone?: Gone,
        ) {}
      }
      class Private {}`,
  });
  const outcome = await folder.generate("--root", "Private");
  assertExit(outcome, 1);
  const CURE =
    "Correct the import, install or build its package, or name the right config with --project.";
  const broken = (specifier: string, place: string, more = "") =>
    `The import of "${specifier}" (src/${place}) leads to no types under tsconfig.json.${more}\n  ${CURE}`;
  assertEquals(
    outcome.stderr,
    `Cannot generate src/out.ts.

src/app.ts:4: Orphan cannot be wired: the base class Base cannot be resolved. ${
      broken("./gone", "app.ts:1", " The same goes for 1 other place.")
    }
src/app.ts:8: Parameter "far" of App cannot be wired: Far cannot be resolved. ${
      broken("far", "barrel.ts:1")
    }
src/app.ts:9: Parameter "near" of App cannot be wired: its type cannot be resolved. ${
      broken("near", "barrel.ts:2")
    }
src/app.ts:10: Parameter "missing" of App cannot be wired: Missing cannot be resolved. The import of "./barrel" (src/app.ts:2) does not export it under tsconfig.json.
  ${CURE}
src/app.ts:11: Parameter "tables" of App cannot be wired: orm.Table cannot be resolved. ${
      broken("orm", "app.ts:3")
    }
src/app.ts:12: Parameter "global" of App cannot be wired: Nowhere cannot be resolved. Nothing declares it under tsconfig.json.
  ${CURE}
src/app.ts:16: The root cannot be wired: Private (src/app.ts:16) is not exported.
  Export Private from the top level of its file.
`,
  );
  assertFalse(folder.has("src/out.ts"));
});

Deno.test("rulewire manifest gives one error for a package that many files import", async () => {
  const user = (name: string, next: string) =>
    `import type { Log, Clock } from "@shop/core"; import type { Mailer } from "@shop/mail";
    import type { ${next} } from "./${next}.ts"; import type { Gone } from "./Users.ts";
    export class ${name} { constructor(a: Log, b: Clock, c: Mailer, d: ${next}, e: Gone) {} }`;
  using folder = project({
    "tsconfig.json": "{}",
    "src/App.ts": user("App", "Orders"),
    "src/Orders.ts": user("Orders", "Users"),
    "src/Users.ts": "export class Users {}",
  });
  const outcome = await folder.generate();
  assertExit(outcome, 1);
  const errors = [...outcome.stderr.matchAll(/import of "(.*?)".* goes for (\d)/g)];
  assertEquals(errors.map(([, name, others]) => `${name} ${others}`), [
    "@shop/core 3",
    "@shop/mail 1",
    "./Users.ts 1",
  ]);
  assertEquals(outcome.stderr.match(/^src/gm)!.length, 3);
});

Deno.test("rulewire manifest gives a token to a parameter whose type is no key", async () => {
  using folder = project({
    "deno.json": denoJson(),
    "src/ghost.ts": "class Ghost {}\nexport type { Ghost };",
    "src/app.ts": `import type { Ghost } from "./ghost.ts";
      class Hidden { hidden = 1 }
      interface Secret { tell(): void }
      export class A { a = 1 }
      export class B { b = 1 }
      export class Box<T> { constructor(readonly inner: Box<T[]>) {} }
      export class Holder<T> { constructor(readonly pair: [T, Hidden]) {} }
      export class Spread { constructor(...parts: [A, ...B[]]) {} }
      export class Either {
        constructor(hidden: Hidden);
        constructor(a: A, b: B);
        constructor() {}
      }
      export class App<T> {
        constructor(
          readonly hidden: Hidden,
          readonly secrets: Secret[],
          readonly either: A | B,
          readonly nullable: B | null,
          readonly ghost: Ghost,
          // @ts-expect-error: it has no type
          readonly untyped,
          readonly open: T,
          readonly generic: <U>(value: U) => U,
          readonly options: { a: A; deep: Secret } | undefined,
          readonly box: Box<string>,
          readonly holder: Holder<string>,
          readonly spread: Spread,
          readonly overloaded: Either,
        ) {}
      }`,
    "types.ts": `import type { Module } from "@rulewire/inject";
      import * as keys from "./src/out.ts";
      export const rules: Module = (rc) => {
        rc.setRule(keys.AppHidden, () => ({ hidden: 2 }));
        // @ts-expect-error: the token has the type of its parameter
        rc.setRule(keys.AppHidden, () => ({ hidden: "2" }));
        // @ts-expect-error: and so has that of a property
        rc.setRule(keys.AppDeep, () => undefined);
      };`,
  });
  assertExit(
    await folder.generate(),
    0,
    `"either" of App needs A | B. It has a token of its own, as its type is the union A | B.\n` +
      "  rc.setRule(AppEither, () => ...)",
    "as Hidden (src/app.ts:2) is not exported.\n  rc.setRule(AppHidden, () => ...)",
    "a list cannot be spread.\n  rc.setRule(Spread, () => ...)",
    "is not exported.\n  rc.setRule(Either, () => ...)",
  );
  assertHas(
    folder.read("src/out.ts"),
    "AppHidden: Token<ConstructorParameters<typeof App>[0]>",
    "AppSecrets: Token<ConstructorParameters<typeof App>[1]>",
    "AppEither: Token<A | B>",
    "AppNullable: Token<null | B>",
    "AppGhost: Token<Ghost>",
    "AppUntyped: Token<any>",
    `AppDeep: Token<NonNullable<ConstructorParameters<typeof App>[8]>["deep"]>`,
    "HolderOfStringPair: Token<ConstructorParameters<typeof Holder<string>>[0]>",
  );
  assertExit(await folder.typeCheck("types.ts"), 0);
  await assertSameGraph(folder);
});

Deno.test("rulewire manifest leaves to the user what comes from a package with no types", async () => {
  using folder = project({
    "tsconfig.json": `{ "compilerOptions": { "module": "preserve", "noImplicitAny": false } }`,
    "node_modules/kv/index.js": "exports.Client = class {}; exports.Base = class {};",
    "node_modules/bus/index.js": "exports.Bus = class {};",
    "node_modules/@types/host/index.d.ts": `declare module "bus" { class Bus {} }`,
    "src/app.ts": `import { Base, type Client } from "kv";
      import type { Bus } from "bus";
      const Mixed: any = class {};
      export class Heir extends Base {}
      export class Blend extends Mixed {}
      export class App {
        constructor(
          readonly client: Client, readonly options: { replicas: Client[] },
          readonly heir: Heir, readonly blend: Blend, readonly bus: Bus, spare?: Client,
        ) {}
      }`,
  });
  assertExit(
    await folder.generate(),
    0,
    `as "kv" has no types.\n  rc.setRule(AppClient, () => ...)`,
    `as "kv" has no types.\n  rc.setRule(AppReplicas, () => ...)`,
    `"kv" has no types.\n  rc.setRule(Heir, () => ...)`,
    "the base class Mixed has the type any.\n  rc.setRule(Blend, () => ...)",
    `Parameter "spare" of App is left out: "kv" has no types.`,
  );
  assertHas(
    folder.read("src/out.ts"),
    "AppClient: Token<ConstructorParameters<typeof App>[0]>",
    "rc.setManifest(Bus, []);",
  );
  await assertSameGraph(folder);
});

Deno.test("rulewire manifest goes on, and says so, where a rule or a default can do", async () => {
  using folder = project({
    "src/app.ts": `export interface Store { load(): void }
      class Hidden implements Store { load() {} }
      export interface Cache { read(): void }
      export class Disk implements Cache { read() {} }
      export const memory = () => new (class implements Cache { read() {} })();
      export interface Api { call(): void }
      export class Logged implements Api { constructor(inner: Api) {} call() {} }
      export class App {
        constructor(store: Store, cache: Cache, api: Api, stores: Store[],
          either?: Disk | Logged,
          ...rest: Disk[]) {}
      }`,
  });
  assertExit(
    await folder.generate(),
    0,
    "needs Store. It has one implementation. Cannot use Hidden: Hidden (src/app.ts:2) is not exported.",
    "needs Cache. It has 2 implementations. Cannot use an anonymous class",
    "needs Api. Its one implementation, Logged, needs another.",
    "src/app.ts:2: all(Store) lacks an entry.",
    `src/app.ts:10: Parameter "either" of App is left out: its type is the union Disk | Logged.`,
    `src/app.ts:11: Parameter "rest" of App is left out: a list cannot be spread.`,
  );
  const code = folder.read("src/out.ts");
  assertStringIncludes(code, "rc.setManifest(App, [Store, Cache, Api, all(Store)]);");
  assertFalse(code.includes("rc.setRule"));
  await assertSameGraph(folder);
});

function inLatin1(text: string): Uint8Array {
  return Uint8Array.from(text, (char) => char.charCodeAt(0));
}

Deno.test("rulewire manifest refuses a legacy encoding where it would change the meaning", async () => {
  const app = { "src/app.ts": inLatin1(`export class App { constructor(drink: "café") {} }`) };
  using source = project(app);
  using config = project({ ...app, "deno.json": inLatin1(`{ "imports": { "@/": "./café/" } }`) });
  const [first, second] = await Promise.all([source.generate(), config.generate()]);
  assertExit(first, 1, "src/app.ts:1: ", "Save its file as UTF-8.");
  assertExit(second, 2, "deno.json is not valid UTF-8.");
});

Deno.test("rulewire manifest stops at a syntax error, and says if the encoding is why", async () => {
  using folder = project({
    "src/app.ts": "export class App {\n  constructor(a: string b) {}\n}",
    "src/cafe.ts": inLatin1("export class Café {}"),
  });
  assertExit(
    await folder.generate(),
    1,
    "src/app.ts:2: ',' expected.\n  Correct the syntax.",
    "src/cafe.ts:1: ",
    "Save the file as UTF-8.",
  );
});

Deno.test("rulewire manifest names the config file that it cannot read", async () => {
  const app = { "src/app.ts": "export class App {}" };
  using broken = project({ ...app, "deno.json": `{\n  "imports": {\n}` });
  using orphan = project({ ...app, "tsconfig.json": `{ "extends": "./base.json" }` });
  const [first, second] = await Promise.all([broken.generate(), orphan.generate()]);
  assertExit(first, 2, "deno.json:3: '}' expected.");
  assertExit(second, 2, "tsconfig.json: Cannot read file", "base.json");
});

Deno.test("rulewire manifest has the user say which root is meant", async () => {
  using folder = project({
    "src/a.ts": "export class App {}",
    "src/b.ts": "export class App { constructor(port: number) {} }",
  });
  const from = (root: string) =>
    folder.rulewire(["manifest", "src", "--root", root, "--out", "out.ts"]);
  const [twins, unknown, chosen] = await Promise.all(["App", "app", "src/b.ts#App"].map(from));
  assertExit(twins, 2, "Say which:\n  --root src/a.ts#App\n  --root src/b.ts#App");
  assertExit(
    unknown,
    2,
    "There is no class app in the given files. Did you mean App, in src/a.ts?",
  );
  assertExit(chosen, 0);
  assertStringIncludes(folder.read("out.ts"), "rc.setManifest(App, [AppPort]);");
});
