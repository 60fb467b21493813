// A project whose own container is told something else than the types suggest.
import { assertEquals, assertFalse } from "@std/assert";
import { assertSameGraph } from "../forms.ts";
import { assertHas, denoJson, generated, sectionsOf } from "../project.ts";

const PORTS = ["Log", "Cache", "Queue", "Clock", "Store"];

const { folder, report, code } = await generated({
  "deno.json": denoJson({}, { compilerOptions: { experimentalDecorators: true } }),
  "package.json": `{ "type": "module", "dependencies": { "orm": "1" } }`,
  "node_modules/orm/package.json": `{ "name": "orm", "version": "1.0.0", "type": "module" }`,
  "node_modules/orm/index.js": "export class Connection {} export class Signer {}",
  "node_modules/orm/index.d.ts": `export declare class Connection { constructor(url: string) }
    export interface SignerOptions { secret?: string }
    export declare class Signer { constructor(options?: SignerOptions) }`,
  "src/app.ts": `import type { Connection, Signer } from "orm";
    const nothing = (..._: unknown[]) => (..._: unknown[]) => {};
    const inject = nothing, injectable = nothing;
    export const TYPES = { ${[...PORTS, "Users"].map((name) => `${name}: Symbol()`)} };
    ${PORTS.map((x) => `export interface ${x} {} export class My${x} implements ${x} {}`).join(" ")}
    export class Users {}
    export class Mailer {}
    export class LoudMailer extends Mailer {}
    export class Rates {}
    export class Tenant {}
    export class Audit {}
    @injectable() export class App {
      constructor(
        ${PORTS.map((name) => `@inject(TYPES.${name}) readonly the${name}: ${name},`).join(" ")}
        @inject(TYPES.Users) readonly users: Users,
        readonly mailer: Mailer, readonly rates: Rates, readonly tenant: Tenant,
        readonly audit: Audit, readonly connection: Connection,
        @inject("SIGNER") readonly signer: Signer,
      ) {}
    }`,
  "src/config.ts": `import * as app from "./app.ts";
    import { TYPES } from "./app.ts";
    declare const container: any, Container: any;
    container.bind(TYPES.Log).toDynamicValue(() => console);
    container.bind(TYPES.Clock).to(app.MyClock).inSingletonScope();
    container.bind(TYPES.Users).to(app.Users);
    container.register(TYPES.Cache, { useValue: new Map() });
    container.registerSingleton(app.Audit);
    Container.set(TYPES.Queue, []);
    export const providers = [
      { provide: app.Mailer, useClass: app.LoudMailer },
      { provide: app.Rates, useFactory: () => Object.freeze(new app.Rates()) },
      { provide: app.Tenant, useClass: app.Tenant, scope: "request" },
      { provide: TYPES.Store, useExisting: app.MyStore },
      { provide: app.MyStore, useValue: {} },
    ];
    new Map().set(app.Audit, 1);`,
});
const { left, assumed } = sectionsOf(report);

Deno.test("rulewire manifest names each key that the sources register in another way", () => {
  const found = [
    ...assumed.matchAll(/though src\/config.ts:(\d+) supplies (.*)\.\n.*Rule\((\w+)/g),
  ];
  assertEquals(found.map(([, line, how, key]) => `${key}: ${how}, line ${line}`).sort(), [
    "Cache: it with useValue, line 7",
    "Log: it with toDynamicValue, line 4",
    "Mailer: LoudMailer, line 11",
    "MyStore: it with useValue, line 15",
    "Queue: it with set, line 9",
    "Rates: it with useFactory, line 12",
    "Tenant: it with useClass and a scope, line 13",
  ]);
});

Deno.test("rulewire manifest takes no wiring from a registration", () => {
  assertHas(code, "rc.setRule(Log, get(MyLog));");
  assertFalse(code.includes("LoudMailer"));
});

Deno.test("rulewire manifest does not doubt what a registration confirms", () => {
  assertFalse(/gets (Users|MyClock|Audit)/.test(assumed));
  const singletons = /Here these are singletons: (.*)\./.exec(assumed)![1].split(", ");
  assertEquals(["Users", "MyClock", "Audit"].filter((x) => singletons.includes(x)), ["Users"]);
});

Deno.test("rulewire manifest does not count on a package's class in a decorated one", () => {
  assertHas(assumed, "gets Connection from its constructor, without any setup by its package.");
  assertHas(left, `It comes from a package, behind @inject("SIGNER").`);
});

Deno.test("rulewire manifest --plain builds the same graph beside registrations", async () => {
  await assertSameGraph(folder);
});

Deno.test("rulewire manifest holds the tokens that a class lists against their providers", async () => {
  const { folder, report } = await generated({
    "deno.json": denoJson(),
    "src/app.ts": `const tokens = (...names: string[]) => names;
      export const names = { log: "log", clock: "clock" } as const;
      export interface Log {}
      export class FileLog implements Log {}
      export class Clock {}
      export class Job {}
      export class Db {}
      export class Reports {
        static inject = ["replica"] as const;
        constructor(readonly db: Db) {}
      }
      export class App {
        static inject = tokens(names.log, names.clock, "job", "primary", "reports");
        constructor(
          readonly log: Log, readonly clock: Clock, readonly job: Job, readonly db: Db,
          readonly reports: Reports,
        ) {}
      }`,
    "src/root.ts": `import { Clock, Job } from "./app.ts";
      declare const injector: any, Scope: any;
      injector.provideFactory("log", () => console);
      injector.provideClass("clock", Clock).provideClass("job", Job, Scope.Transient);`,
  });
  assertHas(
    report,
    "3 assumptions.",
    "gets FileLog from its constructor, though src/root.ts:3 supplies it with provideFactory.",
    "gets Job from its constructor, though src/root.ts:4 supplies it with provideClass and a scope.",
    `of Reports gets the same Db for "replica" as App does for "primary".`,
  );
  await assertSameGraph(folder);
});

const steps = (decorator) => `
  const multiInject = (..._: unknown[]) => (..._: unknown[]) => {};
  export interface Step { run(): void }
  export class First implements Step { run() {} }
  export class Second implements Step { run() {} }
  export class App { constructor(${decorator} readonly steps: Step[]) {} }`;

Deno.test("rulewire manifest doubts a list that separate modules fill, and no other", async () => {
  const reportWith = async (between) => {
    const { report } = await generated({
      "deno.json": denoJson({}, { compilerOptions: { experimentalDecorators: true } }),
      "src/app.ts": steps(`@multiInject("STEP")`),
      "src/modules.ts": `import { First, Second } from "./app.ts";
        export const core = (bind: any) => { bind("STEP").to(First).inSingletonScope(); ${between}
          bind("STEP").to(Second).inSingletonScope(); };`,
    });
    return report;
  };
  assertHas(await reportWith(""), "0 assumptions.");
  assertHas(
    await reportWith("}; export const extra = (bind: any) => {"),
    "1 assumption.",
    "though src/modules.ts:2 and src/modules.ts:3 register them in separate modules",
  );
});

Deno.test("rulewire manifest doubts a list where the wiring is in YAML or JSON", async () => {
  const { report } = await generated({
    "deno.json": denoJson(),
    "package.json": `{ "type": "module", "dependencies": { "node-dependency-injection": "3" } }`,
    "node_modules/node-dependency-injection/package.json":
      `{ "name": "node-dependency-injection", "version": "3.0.0", "type": "module" }`,
    "node_modules/node-dependency-injection/index.js": "export class YamlFileLoader {}",
    "node_modules/node-dependency-injection/index.d.ts": "export declare class YamlFileLoader {}",
    "src/app.ts": steps(""),
    "src/root.ts": `import { YamlFileLoader } from "node-dependency-injection";
      export const loader = new YamlFileLoader();`,
  });
  assertHas(report, "1 assumption.", "whatever the YAML or JSON wiring listed.");
});
