// One token of the former container is one key, and asks for no more work than that.
import { assertEquals, assertFalse } from "@std/assert";
import { assertSameGraph } from "../forms.ts";
import { assertExit, assertHas, denoJson, generated, project, sectionsOf } from "../project.ts";

const DI = `const nothing = (..._: unknown[]) => (..._: unknown[]) => {};
  export const inject = nothing, injectable = nothing, multiInject = nothing;
  export const postConstruct = nothing, Column = nothing;`;
const USE = `import { Column, inject, injectable, multiInject, postConstruct } from "./di.ts";`;
const OPTIONS = { experimentalDecorators: true, exactOptionalPropertyTypes: true };

const { folder, report, code } = await generated({
  "deno.json": denoJson({}, { compilerOptions: OPTIONS }),
  "package.json": `{ "type": "module", "dependencies": { "orm": "1" } }`,
  "node_modules/orm/package.json": `{ "name": "orm", "version": "1.0.0", "type": "module" }`,
  "node_modules/orm/index.js": "export class Pool {} export class Redis {}",
  "node_modules/orm/index.d.ts": `export declare class Pool { constructor(url: string) }
    export declare class Redis { constructor(host: string, port: number) }`,
  "src/di.ts": DI,
  "src/app.ts": `${USE}
    import type { Pool, Redis } from "orm";
    import type { Orders } from "./cradle.ts";
    export interface Log { write(): void }
    export class FileLog implements Log { write() {} }
    export interface Hook { run(): void }
    export interface Step { run(): void }
    export class One implements Step { run() {} }
    export class Db {}
    export class Clock {}
    export class Row { @Column("clock") clock: Clock = new Clock(); @Column("id") id?: Clock }
    @injectable() export class Loans {
      constructor(@inject("MAX_DAYS") readonly days: number, @inject("log") readonly log: Log,
        @inject("Db") readonly db: Db, @inject("POOL") readonly pool: Pool,
        @inject("TITLE") readonly title: string) {}
      @postConstruct() protected async open() {}
    }
    @injectable() export class Fines {
      constructor(readonly log: Log, readonly db: Db, @multiInject("HOOK") readonly hooks: Hook[],
        @multiInject("STEP") readonly steps: Step[], @inject("MAX_DAYS") readonly limit?: number) {}
    }
    export class Renewals { constructor(readonly most: number, readonly redis: Redis) {} }
    export class Nested {
      constructor(readonly options: {
        clock: Clock; retry: { times: number; backoff?: { base: number } }; deep: { clock: Clock };
      }) {}
    }
    @injectable() export class App {
      constructor(a: Loans, b: Fines, @inject("RENEWALS") c: Renewals, d: Nested, e: Row, f: Orders) {}
    }`,
  "src/cradle.ts": `import type { Clock, Log } from "./app.ts";
    export interface Unused { use(): void }
    export interface Cradle {
      clock: Clock; log: Log; region: string; unused: Unused; orders: Orders; stock: Stock;
    }
    class Base { constructor({ log }: Cradle) {} }
    export class Stock extends Base {
      constructor(cradle: Cradle) { super(cradle); cradle.region.trim; }
    }
    export class Orders {
      readonly parts: unknown[];
      constructor({ clock, stock, region: name }: Cradle) { this.parts = [clock, stock, name]; }
    }`,
  "src/config.ts": `import * as x from "./app.ts";
    declare const container: any;
    container.bind("MAX_DAYS").toConstantValue(21);
    container.bind("REDIS").toDynamicValue(() => container.redis);
    container.bind(x.FileLog).toSelf().inSingletonScope();
    container.bind("log").toService(x.FileLog);
    container.bind("STEP").to(x.One).inSingletonScope();
    container.bind(x.Loans).toSelf();
    container.bind("RENEWALS")
      .toConstantValue(new x.Renewals(container.get("MAX_DAYS"), container.get("REDIS")));`,
});
const { left, assumed } = sectionsOf(report);
const flat = code.replace(/\s+/g, " ").replace(/,? \]/g, "]").replaceAll("[ ", "[");

Deno.test("rulewire manifest leaves just one rule for each token", () => {
  assertEquals([...left.matchAll(/Rule\((\w+)/g)].map(([, name]) => name).sort(), [
    "DbToken",
    "Hook",
    "LoansTitle",
    "MaxDays",
    "NestedRetry",
    "Pool",
    "Redis",
    "Region",
  ]);
});

Deno.test("rulewire manifest makes one key of a value that several classes ask for by one token", () => {
  assertHas(flat, "MaxDays: Token<number>", "(Loans, [MaxDays,", "optional(MaxDays)]");
  assertHas(flat, "(Renewals, [MaxDays, Redis])");
});

Deno.test("rulewire manifest splits a class for one token, and not an interface", () => {
  assertHas(flat, "(Loans, [MaxDays, Log, DbToken,", "(Fines, [Log, Db,", "(Log, get(FileLog))");
});

Deno.test("rulewire manifest takes no token from a decorator that describes a field", () => {
  assertHas(flat, "rc.setManifest(Clock, []);");
  assertFalse(/ClockClock|ClockToken|IdClock|Row, \(c/.test(code) || report.includes("Column"));
});

Deno.test("rulewire manifest does not ask for the insides of a package's class behind a token", () => {
  assertHas(flat, "(Pool, overloads())", "(Redis, overloads())");
});

Deno.test("rulewire manifest makes one token of nested settings", () => {
  assertHas(flat, "retry: NestedRetry, deep: props({ clock: Clock })");
  assertHas(flat, "NestedRetry: Token<{ times: number; backoff?: { base: number } }>");
});

Deno.test("rulewire manifest takes only the members of a cradle that a constructor uses", () => {
  assertHas(flat, "(Orders, [props({ clock: Clock, region: Region, stock: Stock }) as never])");
  assertHas(flat, "(Stock, [props({ log: Log, region: Region }) as never])");
  assertFalse(code.includes("Unused"));
});

Deno.test("rulewire manifest takes neither a constant nor an alias for a transient", () => {
  const singletons = /Here these are singletons: (.*)\./.exec(assumed)![1].split(", ");
  assertEquals(["Loans", "Renewals", "FileLog", "One"].filter((x) => singletons.includes(x)), [
    "Loans",
  ]);
  assertFalse(/gets (Renewals|FileLog)/.test(assumed));
});

Deno.test("rulewire manifest doubts no list that is empty, or that the registrations confirm", () => {
  assertHas(left, "takes all(Hook), which has no entries.");
  assertFalse(assumed.includes("every implementation"));
});

Deno.test("rulewire manifest gives advice for a protected hook that compiles", async () => {
  const [advice] = /rc\.setRule\(Loans, .*initAsync.*/.exec(assumed)!;
  assertHas(await assertSameGraph(folder), `Call app.Loans["open"]() yourself.`);
  folder.write({
    "advice.ts": `import { type Module, useSoleConstructor } from "@rulewire/inject";
      import { Loans } from "./src/app.ts";
      export const config: Module = (rc) => ${advice};`,
  });
  assertExit(await folder.typeCheck("advice.ts"), 0);
});

Deno.test("rulewire manifest holds a cradle against its registrations", async () => {
  const { report } = await generated({
    "src/app.ts":
      `export class Clock {} export class Queue {} export class Job {} export class Db {}
      export interface Cradle { clock: Clock; queue: Queue; job: Job; db: Db; app: App }
      export class App { constructor({ clock, queue, job, db }: Cradle) {} }
      declare const asClass: any, asFunction: any, openDb: any;
      export const resolvers = {
        clock: asClass(Clock).singleton(),
        queue: asClass(Queue, { asyncInit: "start" }).singleton(),
        job: asClass(Job),
        db: asFunction(openDb).singleton(),
        app: asClass(App).singleton().disposer(close),
      };`,
  });
  assertHas(
    report,
    "4 assumptions.",
    "App is constructed, though src/app.ts:10 supplies it with asClass and options.",
    "singletons: Job.",
    "with asClass and options.",
    "with asFunction.",
  );
});

Deno.test("rulewire manifest closes a cycle of properties, which --plain leaves to the user", async () => {
  using folder = project({
    "deno.json": denoJson({}, { compilerOptions: OPTIONS }),
    "src/di.ts": DI,
    "src/app.ts": `${USE}
      export class Menu { @inject("APP") app!: App }
      export class App { constructor(readonly menu: Menu) {} }`,
    "main.ts": `import { buildContainer } from "@rulewire/inject";
      import { App } from "./src/app.ts";
      import manifests from "./src/out.ts";
      const app = buildContainer().apply(manifests).get(App);
      console.log(app.menu.app === app);`,
  });
  assertExit(await folder.generate(), 0, "0 rules left");
  assertExit(await folder.deno("run", "main.ts"), 0, "true");
  assertExit(await folder.generate("--plain"), 0, "lead back to it", "  Menu: () => ...");
});
