import { assertEquals, assertInstanceOf, assertNotStrictEquals } from "@std/assert";
import { assertStrictEquals, assertStringIncludes } from "@std/assert";
import {
  defineScope,
  get,
  overloads,
  paramName,
  token,
  useAssistedConstructor,
} from "../../mod.ts";
import {
  useConstructor,
  useFactory,
  useInstance,
  usePerKey,
  useSoleConstructor,
} from "../../mod.ts";
import { withParamNames, withParams } from "../../mod.ts";
import { assertFails, closing, fail, named, TRANSIENT, wire } from "../support/container.ts";

Deno.test("a lambda can get, look and build", () => {
  const Job = named("Job");
  const [got, has, built, chosen] = wire((rc) =>
    rc.setRule("size", () => 5).setManifest(Job, ["size"]).setRule("all", (c) => [
      c.get("size"),
      c.hasRule("size"),
      c.build(Job),
      c.buildWithConstructor(Job, withParams(useInstance(6))),
    ])
  ).get("all");
  assertEquals([got, has, built.args, chosen.args], [5, true, [5], [6]]);
});

Deno.test("a later rule replaces an earlier one", () => {
  assertEquals(
    wire((rc) => rc.setRule("a", () => fail()).setRule("a", useInstance(2))).get("a"),
    2,
  );
});

Deno.test("get() is an alias with its target's lifetime", () => {
  const [Shared, Fresh, Scoped] = ["Shared", "Fresh", "Scoped"].map(named);
  const PerJob = defineScope("job");
  const container = wire((rc) =>
    rc.setRule("shared", get("step")).setRule("step", get(Shared))
      .setRule("fresh", get(Fresh)).setManifest(Fresh, [], TRANSIENT)
      .setRule("scoped", get(Scoped)).setManifest(Scoped, [], { lifetime: PerJob })
  );
  assertStrictEquals(container.get("shared"), container.get(Shared));
  assertNotStrictEquals(container.get("fresh"), container.get("fresh"));
  for (const scope of [container.createScope(PerJob), container.createScope(PerJob)]) {
    assertStrictEquals(scope.get("scoped"), scope.get(Scoped));
  }
  assertEquals(Scoped.made, 2);
});

Deno.test("a ring of aliases is circular", () => {
  const container = wire((rc) =>
    rc.setRule("a", get("b")).setRule("b", get("a")).setRule("self", get("self"))
  );
  assertFails(() => container.get("a"), "circular", ["a", "b", "a"]);
  assertFails(() => container.get("self"), "circular", ["self", "self"]);
});

Deno.test("useSoleConstructor() gives an instance of the key's own", () => {
  const Cache = named("Cache");
  const container = wire((rc) =>
    rc.setRule("pages", useSoleConstructor(Cache)).setManifest(Cache, [useInstance(9)])
  );
  assertEquals(container.get("pages").args, [9]);
  assertStrictEquals(container.get("pages"), container.get("pages"));
  assertNotStrictEquals(container.get("pages"), container.get(Cache));
});

Deno.test("several overloads need a rule to choose, and useConstructor() does", () => {
  const Parser = named("Parser");
  const container = wire((rc) =>
    rc.setManifest(Parser, overloads(["a"], ["a", "b"])).setRule("a", () => 1).setRule("b", () => 2)
      .setRule("sole", useSoleConstructor(Parser))
      .setRule("chosen", useConstructor(Parser, withParams("a", "b")))
  );
  assertFails(() => container.get(Parser), "multiple-constructors", ["Parser"]);
  assertFails(() => container.get("sole"), "multiple-constructors", ["sole"]);
  assertFails(() => container.build(Parser), "multiple-constructors", ["Parser"]);
  assertEquals(container.get("chosen").args, [1, 2]);
});

Deno.test("overloads() with one list is that list, and useConstructor() needs no manifest", () => {
  const Job = named("Job");
  assertEquals(wire((rc) => rc.setManifest(Job, overloads([useInstance(1)]))).get(Job).args, [1]);
  const epoch = useConstructor(Date, withParams(useInstance(0)));
  assertEquals(wire((rc) => rc.setRule(Date, epoch)).get(Date).getTime(), 0);
});

Deno.test("paramName() fills the nth parameter of a type from a name or a token", () => {
  const Login = named("Login");
  const Host = token("Host");
  const names = withParamNames(paramName(Host, String, 2), paramName("user", String));
  const params = withParams(String, Number, String, String);
  const container = wire((rc) =>
    rc.setManifest(Login, [String, Number, String, String])
      .setRule(String, () => "plain").setRule(Number, () => 1)
      .setRule("user", () => "admin").setRule(Host, () => "localhost")
      .setRule("sole", useSoleConstructor(Login, names))
      .setRule("chosen", useConstructor(Login, params, names))
  );
  const logins = [
    container.get("sole"),
    container.get("chosen"),
    container.build(Login, names),
    container.buildWithConstructor(Login, params, names),
  ];
  for (const { args } of logins) assertEquals(args, ["admin", 1, "localhost", "plain"]);
});

Deno.test("paramName() with no such parameter, or no such key, is an error", () => {
  const Login = named("Login");
  const container = wire((rc) => rc.setManifest(Login, [String]).setRule("user", () => "admin"));
  const build = (...names) => () => container.build(Login, withParamNames(...names));
  const error = assertFails(build(paramName("user", String, 2)), "invalid-rule");
  assertStringIncludes(error.message, 'Login has no parameter 2 of class "String": it lists 1');
  assertFails(build(paramName("user", Number)), "invalid-rule");
  assertFails(build(paramName("user", String), paramName("host", String)), "invalid-rule");
  assertFails(build(paramName("nobody", String)), "no-rule", ["Login", "nobody"]);
});

Deno.test("build() and buildWithConstructor() store nothing, on containers and scopes", () => {
  const [Job, Clock] = [named("Job"), named("Clock")];
  const container = wire((rc) => rc.setManifest(Job, [Clock]).setRule(Job, () => "rule"));
  for (const where of [container, container.createScope(defineScope("job"))]) {
    assertNotStrictEquals(where.build(Job), where.build(Job));
    assertStrictEquals(where.build(Job).args[0], container.get(Clock));
    assertEquals(where.buildWithConstructor(Job, withParams()).args, []);
    assertEquals([where.hasRule(Job), where.get(Job)], [true, "rule"]);
  }
});

Deno.test("a class's own rule may build it", () => {
  const Job = named("Job");
  assertInstanceOf(wire((rc) => rc.setRule(Job, (c) => c.build(Job))).get(Job), Job);
});

Deno.test("useFactory() calls the function with its dependencies and no receiver", () => {
  function join(...args) {
    return [this, ...args];
  }
  for (const options of [undefined, TRANSIENT]) {
    const container = wire((rc) =>
      rc.setRule("a", () => 1).setRule("list", useFactory(join, ["a", useInstance(2)]), options)
    );
    assertEquals(container.get("list"), [undefined, 1, 2]);
  }
});

Deno.test("useAssistedConstructor() leaves the rest, and the result, to the caller", () => {
  const log = [];
  const [Report, Printer] = [closing("Report", log), closing("Printer", log)];
  const container = wire((rc) => rc.setRule("new", useAssistedConstructor(Report, [Printer])));
  const newReport = container.get("new");
  assertEquals(newReport("Sales", 3).args, [container.get(Printer), "Sales", 3]);
  assertNotStrictEquals(newReport(), newReport());
  container.disposeSync();
  assertEquals(log, ["Printer"]);
  assertFails(newReport, "disposed");
});

Deno.test("usePerKey() calls the function once per key, and forgets a failure", () => {
  const calls = [];
  const make = (key, region) => calls.push(key) === 1 ? fail() : key && `${key}.${region}`;
  const hostOf = wire((rc) => rc.setRule("hostOf", usePerKey(make, [useInstance("eu")]))).get(
    "hostOf",
  );
  assertFails(() => hostOf("a"), "construction-failed", ["hostOf"]);
  const keys = ["a", "b", "a", undefined, undefined];
  assertEquals(keys.map(hostOf), ["a.eu", "b.eu", "a.eu", undefined, undefined]);
  assertEquals(calls, ["a", "a", "b", undefined]);
});

Deno.test("usePerKey() may call itself for another key, but not for the same one", () => {
  const depthOf = wire((rc) =>
    rc.setRule("depthOf", usePerKey((n) => n === 0 ? 0 : depthOf(n < 0 ? n : n - 1) + 1, []))
  ).get("depthOf");
  assertEquals(depthOf(3), 3);
  assertFails(() => depthOf(-1), "circular");
});
