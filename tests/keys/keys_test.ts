import { assertEquals, assertInstanceOf, assertNotStrictEquals } from "@std/assert";
import { assertStrictEquals, assertStringIncludes } from "@std/assert";
import {
  get,
  overloads,
  token,
  useInstance,
  useProperties,
  useSoleConstructor,
} from "../../mod.ts";
import { defineScope } from "../../mod.ts";
import { assertFails, named, TRANSIENT, wire, wireWith } from "../support/container.ts";

Deno.test("get() builds a graph from manifests and rules, and shares singletons", () => {
  const [Signup, SmtpMailer, Clock] = ["Signup", "SmtpMailer", "Clock"].map(named);
  const Mailer = token("Mailer");
  const Host = token("Host");
  const container = wire((rc) =>
    rc.setManifest(Signup, [Mailer, Clock])
      .setManifest(SmtpMailer, [Host])
      .setRule(Mailer, get(SmtpMailer))
      .setRule(Host, () => "localhost")
  );
  const [mailer, clock] = container.get(Signup).args;
  assertEquals(mailer.args, ["localhost"]);
  assertStrictEquals(mailer, container.get(SmtpMailer));
  assertStrictEquals(clock, container.get(Clock));
  assertStrictEquals(container.get(Signup), container.get(Signup));
  assertEquals([Signup.made, SmtpMailer.made, Clock.made], [1, 1, 1]);
});

Deno.test("keys match by identity, not by display name", () => {
  const keys = [token("Store"), token("Store"), named("Store"), named("Store"), "Store"];
  const container = wire((rc) => keys.forEach((key, index) => rc.setRule(key, () => index)));
  assertEquals(keys.map((key) => container.get(key)), [0, 1, 2, 3, 4]);
});

Deno.test("names that objects inherit, and the empty name, are keys like any other", () => {
  for (const name of ["__proto__", "constructor", "toString", ""]) {
    assertFails(() => wire().get(name), "no-rule", [name]);
    assertEquals(wire((rc) => rc.setRule(name, () => 1)).get(name), 1);
  }
});

Deno.test("abstract classes, private constructors and primitives are keys", () => {
  abstract class Store {}
  class Config {
    private constructor() {}
    static load = () => new Config();
  }
  const [Disk, App] = [named("Disk"), named("App")];
  const { args } = wire((rc) =>
    rc.setManifest(App, [Store, Config, String, Number, Boolean])
      .setRule(Store, get(Disk)).setRule(Config, Config.load)
      .setRule(String, () => "a").setRule(Number, () => 1).setRule(Boolean, () => true)
  ).get(App);
  assertInstanceOf(args[0], Disk);
  assertInstanceOf(args[1], Config);
  assertEquals(args.slice(2), ["a", 1, true]);
});

Deno.test("a token's default applies once per container, unless there is a rule", () => {
  const List = token("List", { default: () => [] });
  const container = wire();
  assertStrictEquals(container.get(List), container.get(List));
  assertNotStrictEquals(container.get(List), wire().get(List));
  assertEquals(wire((rc) => rc.setRule(List, () => [1])).get(List), [1]);
  assertEquals(wireWith({ strict: true }).get(token("Port", { default: useInstance(80) })), 80);
});

Deno.test("falsy values are built once and injected like any other", () => {
  for (const value of [0, "", false, NaN, null, undefined]) {
    let calls = 0;
    const Holder = named("Holder");
    const container = wire((rc) =>
      rc.setRule("value", () => (calls++, value))
        .setManifest(Holder, ["value", useInstance(value)], TRANSIENT)
    );
    for (let i = 0; i < 3; i++) {
      assertStrictEquals(container.get("value"), value);
      assertEquals(container.get(Holder).args, [value, value]);
    }
    assertEquals(calls, 1);
  }
});

Deno.test("a rule comes before a general rule, and that before a default or a manifest", () => {
  const container = wire((rc) =>
    rc.setRule("a", () => "rule").setGeneralRule(useProperties({ a: "general", b: "general" }))
  );
  assertEquals([container.get("a"), container.get("b")], ["rule", "general"]);
  const Cache = named("Cache");
  assertEquals(
    wire((rc) => rc.setRule(Cache, () => "rule").setManifest(Cache, [])).get(Cache),
    "rule",
  );
});

Deno.test("without a manifest, the container refuses built-ins", () => {
  for (const type of [String, Number, Boolean, Date, Map, Object, Array, Promise, Headers]) {
    const error = assertFails(() => wire().get(type), "no-rule", [type.name]);
    assertStringIncludes(error.message, "which is built in");
  }
  assertInstanceOf(wire((rc) => rc.setManifest(Map, [])).get(Map), Map);
});

Deno.test("a class of one's own may share its name with a built-in", () => {
  const Own = named("Map");
  assertInstanceOf(wire().get(Own), Own);
});

Deno.test("without a manifest, the container refuses parameters, also a base class's", () => {
  class Base {
    constructor(readonly url) {}
  }
  class Derived extends Base {}
  class Deeper extends Derived {}
  assertFails(() => wire().get(Base), "no-manifest", ["Base"]);
  const error = assertFails(() => wire().get(Deeper), "no-manifest", ["Deeper"]);
  assertStringIncludes(error.message, "whose base class Base has parameters");
});

Deno.test("without a manifest, the container refuses a class that a registered one extends", () => {
  class Store {}
  class Middle extends Store {}
  class Disk extends Middle {}
  const registrations = [
    (rc) => rc.setManifest(Disk, []),
    (rc) => rc.setRule(Disk, () => new Disk()),
    (rc) => rc.setRule("store", get(Disk)),
    (rc) => rc.addRule("stores", useSoleConstructor(Disk)),
  ];
  for (const module of registrations) {
    const error = assertFails(() => wire(module).get(Store), "no-manifest");
    assertStringIncludes(error.message, "rc.setRule(Store, get(Disk))");
    assertInstanceOf(wire(module, (rc) => rc.setManifest(Store, [])).get(Store), Store);
  }
});

Deno.test("an abstract class that nothing extends looks concrete, until overloads() says so", () => {
  abstract class Store {}
  assertInstanceOf(wire().get(Store), Store);
  assertFails(() => wire((rc) => rc.setManifest(Store, overloads())).get(Store), "no-rule");
});

Deno.test("a manifest may leave out an optional parameter", () => {
  class Pool {
    constructor(readonly url, readonly size?) {}
  }
  const pool = wire((rc) => rc.setManifest(Pool, [useInstance("db")])).get(Pool);
  assertEquals([pool.url, pool.size], ["db", undefined]);
});

Deno.test("a constructor function, and a class without a name, are classes", () => {
  function Legacy() {
    this.ready = true;
  }
  assertEquals(wire().get(Legacy).ready, true);
  const [Nameless] = [
    class {
      constructor(_) {}
    },
  ];
  assertFails(() => wire().get(Nameless), "no-manifest", ["(anonymous)"]);
});

Deno.test("a strict container builds no class without a manifest or rule", () => {
  const [Clock, Timer] = [named("Clock"), named("Timer")];
  const container = wireWith({ strict: true }, (rc) => rc.setRule("t", useSoleConstructor(Timer)));
  assertFails(() => container.get(Clock), "no-manifest");
  assertFails(() => container.build(Clock), "no-manifest");
  assertInstanceOf(container.get("t"), Timer);
  assertInstanceOf(container.apply((rc) => rc.setManifest(Clock, [])).get(Clock), Clock);
});

Deno.test("a strict container replaces nothing without override", () => {
  const Clock = named("Clock");
  const container = wireWith(
    { strict: true },
    (rc) => rc.setRule("a", () => 1).setManifest(Clock, []),
  );
  assertFails(() => container.apply((rc) => rc.setRule("a", () => 2)), "invalid-rule", ["a"]);
  assertFails(() => container.apply((rc) => rc.setManifest(Clock, [])), "invalid-rule", ["Clock"]);
  assertFails(() => container.createChild((rc) => rc.setRule("a", () => 2)), "invalid-rule");
  assertFails(() => container.fork((rc) => rc.setRule("a", () => 2)), "invalid-rule");
  assertEquals(container.apply((rc) => rc.setRule("a", () => 2, { override: true })).get("a"), 2);
});

Deno.test("hasRule() tells whether anything supplies a key, and builds nothing", () => {
  const [Listed, Bare, Abstract] = ["Listed", "Bare", "Abstract"].map(named);
  const container = wire((rc) =>
    rc.setRule("rule", get(Listed)).setManifest(Listed, []).setManifest(Abstract, overloads())
      .setGeneralRule(useProperties({ general: 1 })).addRule("entry", () => 1)
  );
  const supplied = ["rule", "general", Listed, token("Default", { default: () => 1 })];
  assertEquals(supplied.map((key) => container.hasRule(key)), [true, true, true, true]);
  const others = ["none", "entry", Bare, Abstract, token("None")];
  assertEquals(others.map((key) => container.hasRule(key)), [false, false, false, false, false]);
  assertEquals(Listed.made, 0);
});

Deno.test("a class's static property called default is not a default rule", () => {
  class Locale {
    static default = new Locale();
  }
  const override = (rc) => rc.setRule(Locale, () => 1, { override: true });
  assertFails(() => wireWith({ strict: true }, override), "invalid-rule");
  const container = wire((rc) =>
    rc.setRule("a", () => 1, { lifetime: defineScope("call", [Locale]) })
  );
  assertFails(() => container.get(Locale), "no-scope");
});
