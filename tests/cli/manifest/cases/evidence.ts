// The wiring is held against what the project's own code does with its classes.
import { assertEquals, assertFalse } from "@std/assert";
import {
  assertExit,
  assertHas,
  generated,
  project,
  sectionsOf,
  SMALL_TSCONFIG,
} from "../project.ts";

const CLASSES = `export class Clock { now() {} }
  export class Shelf { constructor(readonly name = "") {} }
  export class Db { constructor(readonly url: string) {} connect() {} }
  export interface Mailer { send(): void }
  export class Smtp implements Mailer { send() {} }
  export interface Tracer { trace(): void }
  export interface Step { run(): void }
  export class First implements Step { run() {} }
  export class Second implements Step { run() {} }
  export class Door { constructor(readonly code?: string, readonly tries = 3) {} }
  export class Server {
    constructor(readonly options: { clock: Clock; port?: number }, readonly tracer?: Tracer) {}
  }
  export class Reader { constructor(readonly db: Db, readonly mailer: Mailer) {} }
  export class Writer { constructor(readonly db: Db, readonly steps: Step[], readonly clock?: Clock) {} }
  export class Move { constructor(readonly from: Shelf, readonly to: Shelf) {} }
  export class Swap { constructor(readonly options: { left: Shelf; right: Shelf }) {} }
  export class App { constructor(a: Door, b: Server, c: Reader, d: Writer, e: Move, f: Swap) {} }`;

/** The assumptions, one a line and without their places, with these files beside the classes. */
async function assumptionsWith(files: Record<string, string>): Promise<string[]> {
  const sources = Object.entries(files)
    .map(([name, text]) => [`src/${name}`, `import * as x from "./app.ts";\n${text}`]);
  using folder = project({
    ...SMALL_TSCONFIG,
    "src/app.ts": CLASSES,
    ...Object.fromEntries(sources),
  });
  const { assumed } = sectionsOf(assertExit(await folder.generate(), 0));
  return assumed.split(/^src\/\S+ /m).slice(1).map((item) => item.trim().replace("\n ", ""));
}

const SPLIT =
  "Give one of them an exported type alias, and write a rule for the token that it gets.";
const TWINS = [
  `Parameter "to" of Move gets the same Shelf as "from" does. ${SPLIT}`,
  `Parameter "options.right" of Swap gets the same Shelf as "options.left" does. ${SPLIT}`,
];

Deno.test("rulewire manifest names one key given twice, with no new in sight", async () => {
  assertEquals(await assumptionsWith({}), TWINS);
});

Deno.test("rulewire manifest says nothing where the project's own calls agree", async () => {
  const main = `const clock = new x.Clock(), shelf = new x.Shelf(), db = new x.Db("db://");
    const shared = { db }, TRIES = 3;
    const app = new x.App(
      new x.Door(undefined, TRIES),
      new x.Server({ clock, port: undefined }),
      new x.Reader(shared.db, new x.Smtp()),
      new x.Writer(db as x.Db, [new x.First(), new x.Second()], clock),
      new x.Move(shelf, shelf),
      new x.Swap({ left: shelf, right: shelf }),
    );
    app.toString();`;
  // A second program, with instances of its own.
  const worker =
    `export const reader = (mailer: x.Mailer) => new x.Reader(new x.Db("db://"), mailer);`;
  assertEquals(await assumptionsWith({ "main.ts": main, "worker.ts": worker }), []);
});

Deno.test("rulewire manifest names each argument that it leaves out", async () => {
  const found = await assumptionsWith({
    "main.ts": `new x.Door("1234", 5);
      const options = { clock: new x.Clock(), port: 80 };
      new x.Server(options, { trace() {} });`,
  });
  assertEquals(found, [
    `Parameter "code" of Door gets nothing, though src/main.ts:2 passes "1234". rc.setRule(Door, () => ...)`,
    `Parameter "tries" of Door keeps its default, though src/main.ts:2 passes 5. rc.setRule(Door, () => ...)`,
    `Parameter "options.port" of Server gets nothing, though src/main.ts:3 passes 80. rc.setRule(Server, () => ...)`,
    `Parameter "tracer" of Server gets nothing, though src/main.ts:4 passes { trace() {} }. rc.setRule(Tracer, () => ...)`,
    ...TWINS,
  ]);
});

Deno.test("rulewire manifest takes a spread for an argument", async () => {
  const [first] = await assumptionsWith({ "main.ts": `new x.Door(...["1234"] as const);` });
  assertHas(
    first,
    `"code" of Door gets nothing, though src/main.ts:2 passes ...["1234"] as const.`,
  );
});

Deno.test("rulewire manifest names two things for which it passes one key", async () => {
  const found = await assumptionsWith({
    "main.ts":
      `export function main(replica: x.Db, primary: x.Db, mailer: x.Mailer, steps: x.Step[]) {
        new x.Reader(replica, mailer);
        new x.Writer(primary, steps, new x.Clock());
        new x.Move(new x.Shelf(), new x.Shelf());
      }`,
  });
  assertEquals(found, [
    `Parameter "db" of Writer gets the same Db for primary (src/main.ts:4) as Reader does for replica (src/main.ts:3). ${SPLIT}`,
    ...TWINS,
  ]);
});

Deno.test("rulewire manifest takes an object that it cannot see into for no evidence", async () => {
  const found = await assumptionsWith({
    "main.ts": `export function main(shelves: { left: x.Shelf; right: x.Shelf }, shelf: x.Shelf) {
        new x.Swap({ ...shelves });
        new x.Move(shelf, shelf);
      }`,
  });
  assertEquals(found, [TWINS[1]]);
});

Deno.test("rulewire manifest names two aliases that lead to one instance, and every rival", async () => {
  using folder = project({
    ...SMALL_TSCONFIG,
    "src/app.ts": `export class Shelf { constructor(name?: string) {} }
      export type Target = Shelf;
      ${
      ["A", "B", "C"].map((name) => `export class ${name} { constructor(shelf: Shelf) {} }`).join(
        "",
      )
    }
      export class App { constructor(from: Shelf, to: Target, a: A, b: B, c: C) {} }
      declare const env: { A: string; B: string; C: string };
      const make = [() => new A(new Shelf(env.A)), () => new B(new Shelf(env.B))];
      new C(new Shelf(env.C));`,
  });
  assertExit(
    await folder.generate(),
    0,
    `"to" of App gets the same Shelf as "from" does.\n  rc.setRule(Target, () => ...)`,
    "of B gets the same Shelf for new Shelf(env.B) (src/app.ts:6) as A does",
    "So does C, for new Shelf(env.C) (src/app.ts:7).",
  );
});

Deno.test("rulewire manifest tells things in two files apart by their arguments", async () => {
  const found = await assumptionsWith({
    "a.ts": `new x.Reader(new x.Db("replica"), new x.Smtp());`,
    "b.ts": `new x.Writer(new x.Db("primary"), [new x.First(), new x.Second()], new x.Clock());`,
  });
  assertHas(found[0], `"url" of Db gets the same DbUrl for "primary"`, "a rule for each Db");
  assertHas(found[1], `"db" of Writer gets the same Db for new x.Db("primary")`);
});

Deno.test("rulewire manifest names what it passes in place of something else", async () => {
  const found = await assumptionsWith({
    "main.ts": `const db = new x.Db("db://");
      await db.connect();
      new x.Reader(db, { send() {} });
      new x.Writer(db, [new x.Second(), new x.First()]);`,
  });
  assertEquals(found.filter((item) => !TWINS.includes(item)), [
    `Parameter "mailer" of Reader gets Smtp, though src/main.ts:4 passes { send() {} }. rc.setRule(Mailer, () => ...)`,
    `Parameter "clock" of Writer gets Clock, though src/main.ts:5 passes nothing. rc.setRule(Writer, () => ...)`,
    `Parameter "steps" of Writer gets First, Second, though src/main.ts:5 passes [new x.Second(), new x.First()]. rc.setRule(Writer, () => ...)`,
    `Db is only constructed, though the project goes on with await db.connect(). rc.setRule(Db, () => ...)`,
  ]);
});

Deno.test("rulewire manifest takes no evidence from tests", async () => {
  assertEquals(await assumptionsWith({ "door.test.ts": `new x.Door("0000");` }), TWINS);
});

Deno.test("rulewire manifest names each call of inject() that a construction makes", async () => {
  const { report } = await generated({
    "src/app.ts": `declare function inject<T>(key: unknown): T;
      export class Dep {}
      export interface Log {}
      class Base { #dep = inject<Dep>(Dep); }
      export class App extends Base {
        dep = inject<Dep>(Dep);
        later = () => inject(Dep);
        constructor(built = inject<Dep>(Dep), log = inject<Log>("log")) {
          super();
          inject(Dep);
        }
      }`,
  });
  assertHas(
    report,
    `Property "dep" of App calls inject<Dep>(Dep), which only its former container answers.\n` +
      "  Make it a parameter of the constructor, and generate again.",
    `Property "#dep" of App calls`,
    "The constructor of App calls inject(Dep)",
    `Write these rules in a module that you apply after it:\nsrc/app.ts:8: Parameter "log"`,
  );
  assertFalse(/later|built/.test(report));
});
