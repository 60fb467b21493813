import { assertEquals, assertInstanceOf, assertNotStrictEquals } from "@std/assert";
import { assertStrictEquals, assertStringIncludes } from "@std/assert";
import { all, defineScope, generalRule, generalTransformRule, get, isolate } from "../../mod.ts";
import { lazy, optional, props, provider, token, useAsyncFactory, useInstance } from "../../mod.ts";
import { validate } from "../../mod.ts";
import { assertFails, closing, fail, named, TRANSIENT, wire } from "../support/container.ts";

const fake = (key) => ({ fakes: key });
const PerRequest = defineScope("request", ["user"]);
const SCOPED = { lifetime: PerRequest };

Deno.test("isolate() fakes each key that the unit asks for, whatever its rule", () => {
  const [Unit, Listed, Guessed, Fresh, Session] = ["Unit", "Listed", "Guessed", "Fresh", "Session"]
    .map(named);
  const [Db, Missing, Port] = [token("Db"), token("Missing"), token("Port", { default: fail })];
  const keys = [Listed, Guessed, Fresh, Session, Db, Missing, Port, "user", "general", Symbol()];
  const app = wire((rc) =>
    rc.setManifest(Unit, keys).setManifest(Listed, []).setManifest(Fresh, [], TRANSIENT)
      .setManifest(Session, [], SCOPED).setRule(Db, useAsyncFactory(fail, [])).wrapRule(Db, fail)
      .setGeneralRule(generalRule((_, key) => key === "general", fail))
  );
  const fork = isolate(app, Unit, { fake });
  const { args } = fork.get(Unit);
  assertEquals(args, keys.map(fake));
  keys.forEach((key, index) => assertStrictEquals(fork.get(key), args[index]));
  assertEquals([Listed.made, Guessed.made, Fresh.made, Session.made], [0, 0, 0, 0]);
  assertEquals(validate(fork).problems, []);
});

Deno.test("isolate() makes each fake once, when it is first needed", () => {
  const Unit = named("Unit");
  const asked = [];
  const app = wire((rc) =>
    rc.setManifest(Unit, ["a", "a", lazy("b"), provider("b")], TRANSIENT).setRule("c", fail)
  );
  const fork = isolate(app, Unit, { fake: (key) => void asked.push(key) });
  for (let round = 0; round < 100; round++) assertEquals(fork.get(Unit).args[0], undefined);
  assertEquals(asked, ["a"]);
  fork.get(Unit).args.slice(2).forEach((later) => later());
  assertEquals(asked, ["a", "b"]);
});

Deno.test("isolate() reaches through every dependency form, and all() gives one fake", () => {
  const Unit = named("Unit");
  const app = wire((rc) =>
    rc.setManifest(Unit, [
      all("many"),
      all("none"),
      optional("a"),
      props({ b: "b" }),
      useInstance(1),
    ])
      .addRule("many", fail).addRule("many", fail)
  );
  const fork = isolate(app, Unit, { fake });
  const { args } = fork.get(Unit);
  assertEquals(args, [[fake("many")], [fake("none")], fake("a"), { b: fake("b") }, 1]);
  assertStrictEquals(args[0][0], fork.get("many"));
});

Deno.test("isolate() keeps the keys in keep real, with their entries, hooks and wrappers", () => {
  const [Unit, Cache] = ["Unit", "Cache"].map(named);
  const app = wire((rc) =>
    rc.setManifest(Unit, [Cache, all("route"), "clock"])
      .setManifest(Cache, ["db"], { init: (cache) => void (cache.isWarm = true) })
      .addRule("route", (c) => c.get("db")).addRule("route", () => "/health")
      .setRule("clock", () => 1).wrapRule("clock", (_, inner) => inner + 1)
      .setTransformRule(Unit, (c, unit) => void (unit.log = c.get("log")))
  );
  const unit = isolate(app, Unit, { fake, keep: [Cache, "route", "clock"] }).get(Unit);
  const [cache, routes, clock] = unit.args;
  assertEquals([cache.args, cache.isWarm], [[fake("db")], true]);
  assertEquals([routes, clock, unit.log], [[fake("db"), "/health"], 2, fake("log")]);
});

Deno.test("isolate() of an alias builds what it stands for", () => {
  const Smtp = named("Smtp");
  const Mailer = token("Mailer");
  const app = wire((rc) =>
    rc.setRule(Mailer, get("smtp")).setRule("smtp", get(Smtp)).setManifest(Smtp, ["host"])
  );
  const mailer = isolate(app, Mailer, { fake }).get(Mailer);
  assertInstanceOf(mailer, Smtp);
  assertEquals(mailer.args, [fake("host")]);
});

Deno.test("the real keys of isolate() need no scope, and the fork disposes them", async () => {
  const log = [];
  const [Unit, Session] = [closing("Unit", log), closing("Session", log)];
  const app = wire((rc) =>
    rc.setManifest(Unit, [Session], SCOPED).setManifest(Session, ["user"], SCOPED)
  );
  const fork = isolate(app, Unit, { fake, keep: [Session] });
  assertStrictEquals(fork.get(Unit).args[0], fork.get(Session));
  assertEquals(fork.get(Session).args, [fake("user")]);
  assertStrictEquals(fork.createScope(PerRequest, "root").get(Unit), fork.get(Unit));
  await fork.dispose();
  assertEquals(log, ["Unit", "Session"]);
});

Deno.test("a fake is never disposed, awaited, transformed or initialised", async () => {
  const Unit = named("Unit");
  const log = [];
  const note = (what) => () => void log.push(what);
  // As a mocking library does, it answers every property with a function.
  const mock = () => new Proxy({}, { get: (_, name) => note(String(name)) });
  const hooks = { eager: true, init: note("init"), initAsync: note("async"), dispose: note("end") };
  const app = wire((rc) =>
    rc.setManifest(Unit, ["db", all("job"), "passed"], { initAsync() {} })
      .setRule("db", useAsyncFactory(note("factory"), []), hooks)
      .addRule("job", note("entry"), hooks)
      .setRule("passed", (c) => [c.get("db")])
      .setTransformRule("db", note("transform"))
      .setGeneralTransformRule(generalTransformRule((_, __, key) => key === "db", note("general")))
  );
  const fork = isolate(app, Unit, { fake: mock, keep: ["passed"] });
  await fork.start();
  assertEquals((await fork.getAsync(Unit)).args[0] === fork.get("db"), true);
  await fork.dispose();
  assertEquals(log, []);
});

Deno.test("a fake that a real lambda passes on is not disposed", async () => {
  const log = [];
  const Db = closing("Db", log);
  const app = wire((rc) => rc.setRule("unit", (c) => c.get(Db)));
  const fork = isolate(app, "unit", { fake: () => new Db() });
  assertStrictEquals(fork.get("unit"), fork.get(Db));
  await fork.dispose();
  assertEquals(log, []);
});

Deno.test("a rule that is applied to an isolated fork takes the place of the fake", () => {
  const Unit = named("Unit");
  const app = wire((rc) => rc.setManifest(Unit, ["a", "b", "user"], SCOPED).setRule("a", fail));
  const fork = isolate(app, Unit, { fake })
    .apply((rc) => rc.setRule("a", () => 1).setRule("user", useInstance("root")));
  assertEquals(fork.get(Unit).args, [1, fake("b"), "root"]);
});

Deno.test("isolate() of a child reaches its ancestors' keys, and changes no container", () => {
  const Unit = named("Unit");
  const parent = wire((rc) =>
    rc.setManifest(Unit, ["a", "b"], SCOPED).setRule("a", () => "parent").setRule("b", () => 2)
  );
  const child = parent.createChild((rc) => rc.setRule("a", () => "child"));
  const fork = isolate(child, Unit, { fake, keep: ["a"] });
  assertEquals(fork.get(Unit).args, ["child", fake("b")]);
  assertStrictEquals(fork.get(Unit).args[1], fork.get("b"));
  assertNotStrictEquals(isolate(child, Unit, { fake }).get("b"), fork.get("b"));
  assertEquals(child.createScope(PerRequest, "root").get(Unit).args, ["child", 2]);
});

Deno.test("a fake function that throws is named, and asked again at the next request", () => {
  const Unit = named("Unit");
  const cause = new Error("no mock");
  let calls = 0;
  const app = wire((rc) => rc.setManifest(Unit, ["db"]));
  const fork = isolate(app, Unit, { fake: () => calls++ ? "mock" : fail(cause) });
  const error = assertFails(() => fork.get(Unit), "construction-failed", ["Unit", "db"]);
  assertStrictEquals(error.cause, cause);
  assertStringIncludes(error.message, "the fake option threw");
  assertEquals(fork.get(Unit).args, ["mock"]);
});

Deno.test("isolate() refuses bad arguments", async () => {
  const app = wire();
  for (
    const args of [
      [{}, "a", { fake }],
      [app.createScope(PerRequest, "root"), "a", { fake }],
      [app, 1, { fake }],
      [app, "a"],
      [app, "a", { fake: {} }],
      [app, "a", { fake, keep: "b" }],
      [app, "a", { fake, keep: [undefined] }],
      [app, "a", { fake, real: [] }],
    ]
  ) assertFails(() => isolate(...args), "invalid-rule");
  await app.dispose();
  assertFails(() => isolate(app, "a", { fake }), "disposed");
});

Deno.test("what is applied to an isolated fork brings back none of the real wiring", () => {
  const [Unit, Mailer, InMemory] = ["Unit", "Mailer", "InMemory"].map(named);
  const app = wire((rc) =>
    rc.setManifest(Unit, ["a", all("a"), "b", all("b"), Mailer, "store"]).setRule(Mailer, fail)
      .setRule("a", fail).addRule("a", fail).setRule("b", fail).addRule("b", fail)
  );
  const fork = isolate(app, Unit, { fake }).apply((rc) =>
    rc.addRule("a", () => 1).setRule("b", () => 2).setManifest(Mailer, [])
      .setRule("store", get(InMemory))
  );
  assertEquals(fork.get(Unit).args, [fake("a"), [1], 2, [2], fake(Mailer), new InMemory()]);
});

Deno.test("isolate() of a child has one instance of a kept singleton, and the child's rules", () => {
  const [Unit, Bus] = ["Unit", "Bus"].map(named);
  const child = wire((rc) =>
    rc.setManifest(Bus, []).addRule("plugin", (c) => c.get(Bus))
      .setManifest(Unit, [Bus, all("plugin"), "a"])
  ).createChild((rc) => rc.setGeneralRule(generalRule((_, key) => key === Unit, fail)));
  const fork = isolate(child, Unit, { fake, keep: [Bus, "plugin"] })
    .apply((rc) => rc.setRule("a", () => 1));
  const [bus, [plugin], a] = fork.get(Unit).args;
  assertStrictEquals(plugin, bus);
  assertEquals(a, 1);
  assertStrictEquals(fork.createChild().get(Bus), bus);
});

Deno.test("keeping a scope's input keeps the scopes of the real keys", () => {
  const Unit = named("Unit");
  const app = wire((rc) => rc.setManifest(Unit, ["user", "db"], SCOPED));
  const fork = isolate(app, Unit, { fake, keep: ["user"] });
  assertEquals(fork.createScope(PerRequest, "root").get(Unit).args, ["root", fake("db")]);
  assertFails(() => fork.get(Unit), "no-scope");
});
