import { assertEquals, assertInstanceOf, assertNotStrictEquals } from "@std/assert";
import { assertStrictEquals } from "@std/assert";
import { conventionRule, generalRule, get, optional, overloads, token } from "../../mod.ts";
import {
  useDefaultConstructor,
  useInstance,
  useInterfaceImplRule,
  useProperties,
} from "../../mod.ts";
import { assertFails, fail, named, TRANSIENT, wire } from "../support/container.ts";

const always = (value) => generalRule(() => true, () => value);

Deno.test("general rules are tried in order, before defaults and manifests", () => {
  const [Cache, Port] = [named("Cache"), token("Port", { default: () => 80 })];
  const container = wire((rc) =>
    rc.setManifest(Cache, []).setGeneralRule(useProperties({ a: "first" }))
      .setGeneralRule(always("second")).setGeneralRule(always("third"))
  );
  assertEquals(["a", Port, Cache].map((key) => container.get(key)), ["first", "second", "second"]);
});

Deno.test("reusing a general rule's name replaces it in its old place", () => {
  const first = (rc) => rc.setGeneralRule("main", always("old")).setGeneralRule(always("last"));
  assertEquals(wire(first, (rc) => rc.setGeneralRule("main", always("new"))).get("a"), "new");
  assertEquals(wire(first, (rc) => rc.setGeneralRule("main", useProperties({}))).get("a"), "last");
});

Deno.test("generalRule() gets the key, and its options apply", () => {
  const build = (c, key) => [key, c.get("size")];
  const module = (options) => (rc) =>
    rc.setRule("size", () => 1).setGeneralRule(
      generalRule((_, key) => key === "a", build, options),
    );
  const [shared, fresh] = [wire(module()), wire(module(TRANSIENT))];
  assertEquals(shared.get("a"), ["a", 1]);
  assertStrictEquals(shared.get("a"), shared.get("a"));
  assertNotStrictEquals(fresh.get("a"), fresh.get("a"));
  assertFails(() => shared.get("b"), "no-rule");
});

Deno.test("generalRule() falls back on another container", () => {
  const Db = named("Db");
  const shared = wire((rc) => rc.setManifest(Db, []));
  const fallback = generalRule((_, key) => shared.hasRule(key), (_, key) => shared.get(key));
  assertStrictEquals(wire((rc) => rc.setGeneralRule(fallback)).get(Db), shared.get(Db));
});

Deno.test("a convention can look at rules, manifests and names", () => {
  const Job = named("Job");
  const look = (c, key) =>
    key === Job
      ? useInstance([
        c.nameOf(key),
        c.manifestOf(key),
        c.manifestOf("a"),
        c.hasRule("a"),
        c.hasRule("b"),
      ])
      : undefined;
  const container = wire((rc) =>
    rc.setManifest(Job, ["a"]).setRule("a", () => 1).setGeneralRule(conventionRule(look))
  );
  assertEquals(container.get(Job), ["Job", [["a"]], undefined, true, false]);
});

Deno.test("a condition may ask about its own key", () => {
  const container = wire((rc) =>
    rc.setGeneralRule(generalRule((c, key) => !c.hasRule(key), () => "fallback"))
  );
  assertEquals(container.get("a"), "fallback");
});

Deno.test("a condition can neither build nor be async", () => {
  const rules = [
    generalRule((c) => c.get("a"), () => 1),
    conventionRule((c) => c.build(Object)),
    generalRule(() => Promise.resolve(false), () => 1),
    conventionRule(() => Promise.reject(new Error("late"))),
    conventionRule(() => 5),
  ];
  for (const rule of rules) {
    assertFails(() => wire((rc) => rc.setGeneralRule(rule)).get("b"), "invalid-rule");
  }
});

Deno.test("a condition that throws fails the request, with the cause", () => {
  const cause = new Error("bad condition");
  const container = wire((rc) => rc.setGeneralRule(conventionRule(() => fail(cause))));
  for (
    const ask of [
      () => container.get("a"),
      () => container.hasRule("a"),
      () => container.get(optional("a")),
    ]
  ) {
    assertStrictEquals(assertFails(ask, "construction-failed").cause, cause);
  }
});

Deno.test("a condition that threw is asked again", () => {
  let calls = 0;
  const flaky = conventionRule(() => calls++ ? useInstance(1) : fail());
  const container = wire((rc) => rc.setGeneralRule(flaky));
  assertFails(() => container.get("a"), "construction-failed");
  assertEquals(container.get("a"), 1);
});

Deno.test("a general rule's answer is remembered per key until the next apply", () => {
  const asked = [];
  const rule = generalRule((_, key) => (asked.push(key), key === "a"), () => ({}), TRANSIENT);
  const container = wire((rc) => rc.setGeneralRule(rule));
  const ask = () => [container.get("a"), container.hasRule("a"), container.get(optional("b"))];
  ask();
  ask();
  assertEquals(asked, ["a", "b"]);
  container.apply(() => {});
  ask();
  assertEquals(asked, ["a", "b", "a", "b"]);
});

Deno.test("useDefaultConstructor() picks the overload without parameters", () => {
  const [Parser, Lexer, Job] = ["Parser", "Lexer", "Job"].map(named);
  const container = wire((rc) =>
    rc.setGeneralRule(useDefaultConstructor())
      .setManifest(Parser, overloads(["a"], []), TRANSIENT)
      .setManifest(Lexer, overloads(["a"], ["b"])).setManifest(Job, [useInstance(1)])
  );
  assertEquals([container.get(Parser).args, container.get(Job).args], [[], [1]]);
  assertNotStrictEquals(container.get(Parser), container.get(Parser));
  assertFails(() => container.get(Lexer), "multiple-constructors");
  assertFails(() => container.get("a"), "no-rule");
});

Deno.test("useInterfaceImplRule() makes a token, name or class an alias of its Impl", () => {
  const [StoreImpl, Store] = [named("StoreImpl"), named("Store")];
  const modules = [
    (rc) => rc.setGeneralRule(useInterfaceImplRule()).setManifest(StoreImpl, []),
    (rc) => rc.setGeneralRule(useInterfaceImplRule(StoreImpl)).setManifest(Store, overloads()),
    (rc) =>
      rc.setGeneralRule(useInterfaceImplRule({ StoreImpl }, StoreImpl)).setManifest(StoreImpl, []),
  ];
  for (const container of modules.map((module) => wire(module))) {
    for (const key of [token("Store"), "Store", Store]) {
      assertStrictEquals(container.get(key), container.get(StoreImpl));
    }
    assertFails(() => container.get("Other"), "no-rule");
  }
});

Deno.test("useInterfaceImplRule() reads a record's property names, which survive minifying", () => {
  const services = { StoreImpl: named("x"), VERSION: 1, ClockImpl: () => {} };
  const container = wire((rc) => rc.setGeneralRule(useInterfaceImplRule(services)));
  assertInstanceOf(container.get(token("Store")), services.StoreImpl);
  assertFails(() => container.get("Clock"), "no-rule");
});

Deno.test("useInterfaceImplRule() leaves a class with a constructor in its manifest alone", () => {
  const [Store, StoreImpl] = [named("Store"), named("StoreImpl")];
  const container = wire((rc) =>
    rc.setGeneralRule(useInterfaceImplRule(StoreImpl)).setManifest(Store, [])
  );
  assertInstanceOf(container.get(Store), Store);
});

Deno.test("useInterfaceImplRule() refuses two candidates, until a rule chooses", () => {
  const [One, Two] = [named("StoreImpl"), named("StoreImpl")];
  const container = wire((rc) => rc.setGeneralRule(useInterfaceImplRule(One, Two)));
  assertFails(() => container.get("Store"), "invalid-rule", ["Store"]);
  assertInstanceOf(container.apply((rc) => rc.setRule("Store", get(Two))).get("Store"), Two);
});

Deno.test("useProperties() answers names from own properties only", () => {
  const record = Object.assign(Object.create({ inherited: 1 }), { PORT: "80", EMPTY: undefined });
  const container = wire((rc) => rc.setGeneralRule(useProperties(record)));
  assertEquals([container.get("PORT"), container.get("EMPTY")], ["80", undefined]);
  for (const key of ["inherited", "toString", token("PORT")]) {
    assertFails(() => container.get(key), "no-rule");
  }
});
