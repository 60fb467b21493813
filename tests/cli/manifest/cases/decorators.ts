// A project that comes from another container. The decorators are stand-ins that do nothing.
import { assertEquals, assertFalse, assertMatch } from "@std/assert";
import { assertSameGraph } from "../forms.ts";
import { assertExit, assertHas, denoJson, generated, project, sectionsOf } from "../project.ts";

const NAMES = "Inject, inject, multiInject, named, Optional, InjectRepository, InjectPool, " +
  "Setting, Orm, Injectable, injectable, singleton, scoped, Service, Column, postConstruct";
const USE = `import { ${NAMES}, forwardRef, Scope } from "./di.ts";\n`;

const FILES = {
  "deno.json": denoJson({}, { compilerOptions: { experimentalDecorators: true } }),
  "package.json": `{ "type": "module", "dependencies": { "orm": "1" } }`,
  "node_modules/orm/package.json": `{ "name": "orm", "version": "1.0.0", "type": "module" }`,
  "node_modules/orm/index.js": "export class Table {} export class Pool {}",
  "node_modules/orm/index.d.ts": `export declare class Table<T> { find(): T }
    export declare class Pool { end(): void }`,
  "src/di.ts": `const nothing = (..._: unknown[]) => (..._: unknown[]) => {};
    export const ${NAMES.split(", ").map((name) => `${name} = nothing`)};
    export const forwardRef = (get: () => unknown) => get;
    export enum Scope { DEFAULT, TRANSIENT, REQUEST }`,
  "src/parts.ts": `export class Db { query() {} }
    export class Clock { now() {} }
    export class Queue { push() {} }
    export interface Log { write(): void }
    export class FileLog implements Log { write() {} }
    export interface Mailer { send(): void }
    export class Smtp implements Mailer { send() {} }
    export class Ses implements Mailer { send() {} }
    export interface Cache { read(): void }
    export class Redis implements Cache { read() {} }
    export class Memory implements Cache { read() {} }
    export interface Weapon { hit(): void }
    export class Sword implements Weapon { hit() {} }
    export interface Route { serve(): void }
    export class Home implements Route { serve() {} }
    export interface User { id: string }
    export const PRIMARY = "PRIMARY";
    export const TYPES = { Log: Symbol(), Weapon: Symbol(), Open: Symbol(), Admin: Symbol() };`,
  "src/app.ts": `${USE}import * as di from "./di.ts";
    import { Inject as Wire } from "./di.ts";
    import type { Pool, Table } from "orm";
    import * as p from "./parts.ts";
    export class Reports {
      constructor(@Wire(p.PRIMARY) readonly a: p.Db, @di.Inject("REPLICA") readonly b: p.Db) {}
    }
    export class Plain {
      constructor(readonly db: p.Db, @Inject(forwardRef(() => p.Clock)) readonly clock: p.Clock) {}
    }
    export class Named {
      constructor(
        @Inject(p.Ses) readonly mailer: p.Mailer,
        @Inject(p.Redis) readonly far: p.Cache,
        @Inject(p.Memory) readonly near: p.Cache,
        @inject(p.TYPES.Weapon) @named("left") readonly left: p.Weapon,
        @inject(p.TYPES.Weapon) @named("right") readonly right: p.Weapon,
        @multiInject(p.TYPES.Open) readonly open: p.Route[],
        @multiInject(p.TYPES.Admin) readonly admin: p.Route[],
      ) {}
    }
    export class Foreign {
      constructor(
        @InjectRepository("users") readonly users: Table<p.User>,
        @InjectPool() readonly pool: Pool,
        @Orm() readonly clock: p.Clock,
        @Inject("JOBS") readonly queue: p.Queue,
        @Inject("OPTIONS") readonly options: { retries?: number },
        @Optional() @Setting("port") readonly port = 25,
      ) {}
    }
    export class App {
      constructor(
        @Inject("PRIMARY") readonly db: p.Db,
        @inject(p.TYPES.Log) readonly log: p.Log,
        readonly clock: p.Clock,
        readonly reports: Reports, readonly plain: Plain, readonly named: Named,
        readonly foreign: Foreign, readonly page: Page, readonly lives: Lives,
      ) {}
    }
    import type { Lives, Page } from "./classes.ts";`,
  "src/classes.ts": `${USE}import * as p from "./parts.ts";
    abstract class Base {
      @inject(p.TYPES.Log) protected log!: p.Log;
    }
    export class Page extends Base {
      @Inject() readonly clock!: p.Clock;
      @Inject("THEME") @Optional() theme: string = "plain";
      @Setting("title") title!: string;
      render() {}
    }
    const PER_REQUEST = { scope: Scope.REQUEST };
    @Injectable(PER_REQUEST) export class PerRequest {}
    @Injectable({ scope: Scope.TRANSIENT }) export class Fresh {}
    @Injectable({ scope: Scope.DEFAULT }) export class Usual {}
    @scoped("ContainerScoped") export class PerChild {}
    @Service({ transient: true }) export class Typed {}
    @Service({ factory: () => 1 }) export class Made {}
    @injectable() export class Unstated {}
    @injectable() @singleton() export class Single {}
    export class Hooked {
      async onModuleInit() {}
      async onApplicationBootstrap() {}
      beforeApplicationShutdown() {}
      @postConstruct() start() {}
    }
    export class Lives {
      constructor(a: PerRequest, b: Fresh, c: Usual, d: PerChild, e: Typed, f: Made, g: Unstated,
        h: Single, i: Hooked) {}
    }`,
};

const { folder, report, code } = await generated(FILES);
const { left, assumed } = sectionsOf(report);

Deno.test("rulewire manifest gives a token to each of a type's qualifiers", () => {
  assertHas(code, "rc.setManifest(Reports, [PrimaryDb, ReplicaDb]);", "PrimaryDb: Token<Db>");
  assertHas(left, "rc.setRule(PrimaryDb, () => ...)", `It is behind @di.Inject("REPLICA")`);
  assertHas(left, "rc.setRule(WeaponLeft, get(Sword))", "rc.setRule(WeaponRight, get(Sword))");
  assertFalse(/setRule\((Primary|Replica|Weapon)/.test(code));
});

Deno.test("rulewire manifest takes a constant and its value for one qualifier", () => {
  assertMatch(code, /setManifest\(App, \[\s*PrimaryDb,/);
});

Deno.test("rulewire manifest keeps the key of a type with one qualifier, or none", () => {
  assertHas(code, "rc.setRule(Log, get(FileLog));", "rc.setManifest(Plain, [Db, Clock]);");
});

Deno.test("rulewire manifest uses the class that a decorator names", () => {
  assertHas(code, "rc.setRule(Mailer, get(Ses));");
  assertMatch(code, /setManifest\(Named, \[\s*Mailer,\s*Redis,\s*Memory,/);
});

Deno.test("rulewire manifest leaves lists with different qualifiers to the user", () => {
  assertHas(left, "rc.addRule(OpenRoute, get(Home))", "rc.addRule(AdminRoute, get(Home))");
  assertFalse(code.includes("addRule"));
});

Deno.test("rulewire manifest leaves a package's class behind a decorator to the user", () => {
  assertHas(left, "rc.setRule(TableOfUser, () => ...)", "rc.setRule(Pool, () => ...)");
  assertHas(code, "rc.setManifest(Pool, overloads());");
  assertFalse(code.includes("useConstructor"));
});

Deno.test("rulewire manifest drops no injected value for having a default", () => {
  assertHas(code, "ForeignOptions,", "optional(ForeignPort)");
  assertHas(left, "rc.setRule(ForeignOptions, () => ...)", "rc.setRule(ForeignPort, () => ...)");
});

Deno.test("rulewire manifest says where it goes by the type and not by the decorator", () => {
  assertHas(
    assumed,
    "gets the one Clock, whatever @Orm() would supply.",
    `gets Queue from its constructor, whatever @Inject("JOBS") held.`,
  );
});

Deno.test("rulewire manifest names each class that asks for another lifetime", () => {
  const named = [...assumed.matchAll(/useSoleConstructor\((\w+)\), \{ lifetime: (.*) \}/g)];
  assertEquals(named.map(([, name, lifetime]) => `${name} ${lifetime}`), [
    "PerRequest YourScope",
    `Fresh "transient"`,
    "PerChild YourScope",
    `Typed "transient"`,
    `App "transient"`,
  ]);
  assertHas(assumed, "rc.setRule(Made, () => ...)");
  const singletons = /Here these are singletons: (.*)\./.exec(assumed)![1].split(", ");
  assertEquals(["Unstated", "Clock", "Single", "Usual"].map((x) => singletons.includes(x)), [
    true,
    true,
    false,
    false,
  ]);
});

Deno.test("rulewire manifest names the hooks that nothing calls any more", () => {
  assertHas(assumed, "{ initAsync: (it) => it.onModuleInit() }", "{ init: (it) => it.start() }");
  assertHas(assumed, "{ start: (it) => it.onApplicationBootstrap() }");
  assertHas(assumed, "{ stop: (it) => it.beforeApplicationShutdown() }");
});

Deno.test("rulewire manifest writes the transform that sets injected properties", async () => {
  assertFalse(report.includes("setTransformRule"));
  folder.write({
    "main.ts": `import { buildContainer } from "@rulewire/inject";
      import { Page } from "./src/classes.ts";
      import manifests from "./src/out.ts";
      const page = buildContainer().apply(manifests).get(Page);
      console.log(page);`,
  });
  const ran = await folder.deno("run", "main.ts");
  assertExit(ran, 0, "log: FileLog {}", "clock: Clock {}", `theme: "plain"`);
});

Deno.test("rulewire manifest names a field that another decorator may fill", () => {
  assertHas(assumed, "Page is constructed, though nothing in it sets title.");
});

Deno.test("rulewire manifest counts the rules and assumptions that it lists", () => {
  const count = (text: string) => text.match(/^src\/.*:\d+: /gm)!.length;
  assertEquals(
    report.split("\n")[0],
    `Wrote src/out.ts. ${code.match(/setManifest\(\w+, \[/g)!.length} classes wired, ` +
      `${count(left)} rules left, ${count(assumed)} assumptions.`,
  );
});

Deno.test("rulewire manifest --plain builds the same graph of a decorated project", async () => {
  assertHas(
    await assertSameGraph(folder),
    "OpenRoute: (app) => [app.Home]",
    "Call app.Hooked.start() yourself.",
  );
});

Deno.test("rulewire manifest tells qualifiers apart by what they mean, and not by their text", async () => {
  const service = (name: string, area: string) =>
    `import { type Log, Logger, type Meter, Metered, type Tracer, Traced } from "./ports.ts";
    import { Pooled, type Pool } from "./ports.ts";
    const AREA = "${area}";
    export class ${name} {
      constructor(
        @Logger(import.meta.url) readonly log: Log,
        @Metered({ area: AREA }) readonly meter: Meter,
        @Traced(${name}.name) readonly tracer: Tracer,
        @Pooled({ size: 2 }) readonly pool: Pool,
      ) {}
    }`;
  using folder = project({
    "deno.json": denoJson({}, { compilerOptions: { experimentalDecorators: true } }),
    "src/ports.ts": `const nothing = (_: unknown) => (..._: unknown[]) => {};
      export const Logger = nothing, Metered = nothing, Traced = nothing, Pooled = nothing;
      ${
      ["Log", "Meter", "Tracer", "Pool"].map((x) => `export interface ${x} { use(): void }`).join(
        "",
      )
    }`,
    "src/pets.ts": service("Pets", "shop"),
    "src/users.ts": service("Users", "login"),
    "src/app.ts": `import type { Pets } from "./pets.ts";
      import type { Users } from "./users.ts";
      export class App { constructor(readonly pets: Pets, readonly users: Users) {} }`,
  });
  assertExit(await folder.generate(), 0, "needs Pool. It is behind @Pooled({ size: 2 }).");
  const manifests = folder.read("src/out.ts").replace(/\s+/g, "").replaceAll(",]", "]");
  const [pets, users] = ["Pets", "Users"]
    .map((name) => new RegExp(`setManifest\\(${name},\\[(.*?)\\]`).exec(manifests)![1].split(","));
  assertEquals(pets, ["PetsLog", "PetsAreaMeter", "PetsTracer", "Pool"]);
  assertEquals(users, ["UsersLog", "UsersAreaMeter", "UsersTracer", "Pool"]);
  await assertSameGraph(folder);
});
