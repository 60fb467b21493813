import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { assertExit, project } from "./project.ts";

Deno.test("rulewire manifest reports all it cannot express, with file, line and cure", async () => {
  using folder = project({
    "tsconfig.json": "{}",
    "src/ghost.ts": "class Ghost {}\nexport type { Ghost };",
    "src/app.ts": `import { Base, Gone } from "./gone";
      import type { Ghost } from "./ghost";
      class Hidden {}
      interface Secret { tell(): void }
      export class A {}
      export class B { b = 1 }
      export class Orphan extends Base {}
      export class Box<T> { constructor(readonly inner: Box<T[]>) {} }
      export class App<T> {
        constructor(
          hidden: Hidden,
          secret: Secret,
          either: A | B,
          nullable: B | null,
          ghost: Ghost,
          untyped,
          open: T,
          generic: <U>(value: U) => U,
          options: { deep: A | B },
          orphan: Orphan,
          box: Box<string>,
          gone?: Gone,
        ) {}
      }
      class Private {}`,
  });
  const outcome = await folder.generate("--root", "Private");
  assertExit(outcome, 1);
  const UNION =
    "Name the union with an exported type alias, which gets a token, or take one of its members.";
  const BOX = `BoxOfString${"Array".repeat(7)}`;
  const ALIAS = "Give the parameter an exported type alias, which gets a token.";
  const IMPORT = "Correct its import, or install the package that declares it.";
  assertEquals(
    outcome.stderr,
    `Cannot generate src/out.ts.

src/app.ts:7: Orphan cannot be wired: the base class Base cannot be resolved.
  ${IMPORT}
src/app.ts:8: Parameter "inner" of ${BOX} cannot be wired: its type nests too deeply.
  ${ALIAS}
src/app.ts:11: Parameter "hidden" of App cannot be wired: Hidden (src/app.ts:3) is not exported.
  Export Hidden from the top level of its file.
src/app.ts:12: Parameter "secret" of App cannot be wired: Secret (src/app.ts:4) is not exported.
  Export Secret from the top level of its file.
src/app.ts:13: Parameter "either" of App cannot be wired: its type is the union A | B.
  ${UNION}
src/app.ts:14: Parameter "nullable" of App cannot be wired: its type is the union B | null.
  ${UNION}
src/app.ts:15: Parameter "ghost" of App cannot be wired: Ghost (src/ghost.ts:1) is exported only as a type.
  Export Ghost without "type".
src/app.ts:16: Parameter "untyped" of App cannot be wired: its type is any.
  Declare the type that it takes.
src/app.ts:17: Parameter "open" of App cannot be wired: nothing says what the type parameter T stands for.
  Give it a default, or start from a subclass that fixes it.
src/app.ts:18: Parameter "generic" of App cannot be wired: <U>(value: U) => U cannot be written outside its file.
  ${ALIAS}
src/app.ts:19: Parameter "options.deep" of App cannot be wired: its type is the union A | B.
  ${UNION}
src/app.ts:22: Parameter "gone" of App cannot be wired: its type cannot be resolved.
  ${IMPORT}
src/app.ts:25: The root cannot be wired: Private (src/app.ts:25) is not exported.
  Export Private from the top level of its file.
`,
  );
  assertFalse(folder.has("src/out.ts"));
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
