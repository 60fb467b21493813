// What the types do not settle is left for the user, or named.
import { assertEquals, assertFalse } from "@std/assert";
import { assertSameGraph } from "../forms.ts";
import { assertExit, assertHas, denoJson, generated, project, sectionsOf } from "../project.ts";

const fake = (path: string) =>
  `import type { Mailer } from "${path}"; export class Fake implements Mailer { send() {} }`;
const TEST_PLACES = [
  "test/fakes.ts",
  "tests/a.ts",
  "__fixtures__/a.ts",
  "fixtures/a.ts",
  "e2e/a.ts",
]
  .concat("mocks/a.ts", "fakes/a.ts", "test-utils/a.ts", "x/a.mock.ts", "x/a.e2e-spec.ts");

const { folder, report, code } = await generated({
  "deno.json": denoJson({}, { compilerOptions: { strictPropertyInitialization: false } }),
  "package.json": `{ "type": "module", "dependencies": { "orm": "1" } }`,
  "node_modules/orm/package.json": `{ "name": "orm", "version": "1.0.0", "type": "module" }`,
  "node_modules/orm/index.js":
    "export class Table {} export class Client {} export class Signer {}",
  "node_modules/orm/index.d.ts": `export declare class Table<T> { find(): T }
    export declare class Client { constructor(options?: { url?: string }) }
    export interface SignerOptions { secret?: string }
    export declare class Signer { constructor(options?: SignerOptions) }`,
  ...Object.fromEntries(TEST_PLACES.map((path) => [`src/${path}`, fake("../app.ts")])),
  "src/testing/b.ts": `import { Local as Base } from "../app.ts";
    export class Tuned extends Base {}
    class Hidden extends Base {}
    export class Unrelated extends Error {}`,
  "src/types.ts": "export type Url = string; export type Check = () => boolean;",
  "lib/remote.ts": `import type { Cache } from "../src/app.ts";
    export class Remote implements Cache { read() {} }`,
  "src/packages.ts": `import { Client, Signer, Table } from "orm";
    export interface User { id: string }
    export class Users extends Table<User> {}
    export class Packages {
      constructor(readonly table: Table<User>, readonly client: Client, readonly users: Users,
        readonly signer: Signer) {}
    }`,
  "src/lists.ts": `export interface Command { id: string }
    export interface Pay extends Command { amount: number }
    export interface Refund { id: string; amount: number }
    export interface Tick { at: number }
    export interface Handler<T> { handle(value: T): void }
    export class PayHandler implements Handler<Pay> { handle(_: Pay) {} }
    export class OldPayHandler implements Handler<Pay> { handle(_: Pay) {} }
    export class RefundHandler implements Handler<Refund> { handle(_: Refund) {} }
    export class TickHandler implements Handler<Tick> { handle(_: Tick) {} }
    export class Bus<T> { constructor(readonly handlers: Handler<T>[]) {} }
    export class Job { run() {} }
    export class Backup extends Job {}
    export class Lists {
      constructor(
        readonly commands: Handler<Command>[],
        readonly bus: Bus<any>,
        readonly pays: Handler<Pay>[],
        readonly jobs: Job[],
      ) {}
    }`,
  "src/data.ts": `export class Settings { apiKey!: string; retries = 3 }
    export class Loose { region: string }
    export class Sparse { name?: string; declare zone: string; declare private brand: true }
    export class Limits extends Settings { declare retries: 3 }
    export class Connects { private socket!: object; open() { this.socket = {} } }
    export class Defaults { port = 80 }
    export class Routes { static async load() { return new Routes() } }
    export interface Row { id: number }
    export class Data {
      constructor(readonly a: Settings, readonly b: Loose, readonly c: Sparse, readonly d: Limits,
        readonly e: Connects, readonly f: Defaults, readonly g: Routes, readonly rows: Row[]) {}
    }`,
  "src/app.ts": `import "../lib/remote.ts";
    export interface Mailer { send(): void }
    export interface Cache { read(): void }
    export class Local implements Cache { read() {} }
    export class App {
      constructor(
        readonly mailer: Mailer,
        readonly cache: Cache,
        readonly url: import("./types.ts").Url,
        readonly checks: import("./types.ts").Check[],
        readonly packages: import("./packages.ts").Packages,
        readonly lists: import("./lists.ts").Lists,
        readonly data: import("./data.ts").Data,
      ) {}
    }`,
});
const { left, assumed } = sectionsOf(report);

function entriesOf(list: string): string[] {
  return [...code.matchAll(RegExp(`addRule\\(${list}, get\\((\\w+)`, "g"))].map(([, name]) => name);
}

Deno.test("rulewire manifest names each package class that gets no arguments", () => {
  assertHas(
    assumed,
    "TableOfUser is constructed with no arguments, though it comes from a package.\n" +
      "  rc.setRule(TableOfUser, () => ...)",
    "Client is constructed with no arguments",
    "Signer is constructed with no arguments",
    "Users is constructed with no arguments, though its constructor comes from a package's Table.",
  );
});

Deno.test("rulewire manifest lists every implementation that is assignable", () => {
  const commands = ["PayHandler", "OldPayHandler", "RefundHandler"];
  assertEquals(entriesOf("HandlerOfCommand"), commands);
  assertEquals(entriesOf("HandlerOfAny"), [...commands, "TickHandler"]);
});

Deno.test("rulewire manifest does not mix up type arguments that have the same members", () => {
  assertEquals(entriesOf("HandlerOfPay"), ["PayHandler", "OldPayHandler"]);
});

Deno.test("rulewire manifest names what a list leaves out, and its doubtful entries", () => {
  assertHas(
    assumed,
    "The list of HandlerOfCommand leaves out TickHandler, whose type arguments do not fit.",
    "The list of HandlerOfPay leaves out RefundHandler, TickHandler, whose",
    "The list of Job leaves out Backup",
    "The list of HandlerOfCommand takes both OldPayHandler and PayHandler (src/lists.ts:6)",
  );
});

Deno.test("rulewire manifest takes no binding from tests and fixtures", () => {
  assertFalse((code + left).includes("Fake"));
  assertHas(left, "rc.setRule(Mailer, () => ...)");
});

Deno.test("rulewire manifest names, in one item, each implementation that it skipped", () => {
  const [item, ...others] = assumed.match(/Classes were skipped .*/g)!;
  assertEquals(others, []);
  assertHas(item, ...TEST_PLACES.map((path) => `Fake (src/${path}:1) implements Mailer.`));
  assertHas(item, "Tuned (src/testing/b.ts:2) implements Cache.");
  assertFalse(/Hidden|Unrelated/.test(item));
});

Deno.test("rulewire manifest reads a folder of fixtures that is named", async () => {
  const args = ["manifest", "src", "src/fixtures", "--root", "App", "--out", "named.ts"];
  assertExit(await folder.rulewire(args), 0);
  assertHas(folder.read("named.ts"), "rc.setRule(Mailer, get(Fake));");
});

Deno.test("rulewire manifest names a rival implementation outside the given files", () => {
  assertHas(assumed, "Cache is bound to Local. Remote (lib/remote.ts:2) implements it, outside");
});

Deno.test("rulewire manifest names data that it takes for a service", () => {
  const blank = [...assumed.matchAll(/(\w+) is constructed, though nothing in it sets (.*)\./g)];
  assertEquals(blank.map(([, name, fields]) => `${name}.${fields}`).sort(), [
    "Limits.apiKey",
    "Loose.region",
    "Settings.apiKey",
    "Sparse.name, zone",
  ]);
  assertHas(
    assumed,
    "rc.setRule(Settings, () => ...)",
    "gets an empty list of Row, which looks like data.\n  rc.addRule(Row, () => ...)",
    "Routes is constructed with no arguments, though its static method load makes one too.",
  );
});

Deno.test("rulewire manifest keeps the alias of an import type", () => {
  assertHas(code, "export const Url: Token<UrlType>", "all(Check)");
});

Deno.test("rulewire manifest --plain builds the same graph where it assumes", async () => {
  assertHas(await assertSameGraph(folder), "  Settings: () => ...", "  Row: (app) => [...]");
});

Deno.test("rulewire manifest lets nothing win over a class whose heritage is broken", async () => {
  using folder = project({
    "tsconfig.json": "{}",
    "src/real.ts": `import type { Mailer as Sender, Fancy, Other } from "~/ports";
      export class Smtp implements Sender { deliver() {} }
      export class Disk implements Fancy { read() {} }
      export class Unknown implements Other {}`,
    "src/app.ts": `export interface Mailer { send(): void }
      export class NoMailer implements Mailer { send() {} }
      export interface Cache { read(): void }
      export class NoCache implements Cache { read() {} }
      export interface Clock { now(): void }
      export class SystemClock implements Clock { now() {} }
      export class App { constructor(mailer: Mailer, cache: Cache, clock: Clock, all: Cache[]) {} }`,
  });
  const { left, assumed } = sectionsOf(assertExit(await folder.generate(), 0));
  assertEquals(folder.read("src/out.ts").match(/setRule.*/g), [
    "setRule(Clock, get(SystemClock));",
  ]);
  assertHas(
    left,
    "Smtp (src/real.ts:2) may implement it, but Sender cannot be resolved. " +
      `The import of "~/ports" (src/real.ts:1) leads to no types under tsconfig.json.`,
    "Disk (src/real.ts:3) may implement it",
  );
  assertHas(assumed, "The list of Cache may lack an entry. Disk");
  assertHas(assumed, "Smtp may implement more", "The same goes for 2 other places.");
  await assertSameGraph(folder);
});
