// What stands in where nothing is registered: a token's default, and the type behind a name.
import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { defineScope, get, lazy, optional, paramName, token, useConstructor } from "../../mod.ts";
import { useFactory, useInstance, useSoleConstructor, validate } from "../../mod.ts";
import { withParamNames, withParams } from "../../mod.ts";
import { assertFails, fail, named, TRANSIENT, wire } from "../support/container.ts";

Deno.test("a token's default takes a lifetime, which a rule for the token inherits", () => {
  const Job = token("Job", { default: () => ({}), ...TRANSIENT });
  for (const container of [wire(), wire((rc) => rc.setRule(Job, () => []))]) {
    assertNotStrictEquals(container.get(Job), container.get(Job));
  }
  const shared = wire((rc) => rc.setRule(Job, () => [], { lifetime: "singleton" }));
  assertStrictEquals(shared.get(Job), shared.get(Job));
});

Deno.test("a default without a lifetime has that of the class that it constructs", () => {
  const Task = named("Task");
  const Job = token("Job", { default: useSoleConstructor(Task) });
  const container = wire((rc) => rc.setManifest(Task, [], TRANSIENT));
  assertNotStrictEquals(container.get(Job), container.get(Job));
});

Deno.test("a scoped default tells the container of its kind and its inputs", () => {
  const PerRequest = defineScope("request", ["user"]);
  const Session = token("Session", {
    default: useFactory(Array.of, ["user"]),
    lifetime: PerRequest,
  });
  const Cart = token("Cart", { default: useFactory(Array.of, [lazy(Session)]), ...TRANSIENT });
  const Page = named("Page");
  const container = wire((rc) => rc.setManifest(Page, [Cart], TRANSIENT));
  assertEquals(validate(container).problems, []);
  assertFails(() => container.get(Session), "no-scope");
  const scope = container.createScope(PerRequest, "root");
  assertEquals(scope.get(Session), ["root"]);
  assertStrictEquals(scope.get(Page).args[0][0](), scope.get(Session));
});

Deno.test("a token's default takes hooks, which a rule for the token does not inherit", async () => {
  const log = [];
  const note = (what) => (value) => void log.push(`${what} ${value}`);
  const hooks = { init: note("init"), initAsync: note("async"), dispose: note("dispose") };
  const Db = token("Db", { default: () => "db", ...hooks });
  const Pool = token("Pool", { default: useInstance("pool"), eager: true, dispose: hooks.dispose });
  const module = (rc) => rc.setManifest(named("App"), [Db, Pool]);
  for (
    const other of [() => {}, (rc) => rc.setRule(Db, () => "fake").setRule(Pool, () => "fake")]
  ) {
    const container = wire(module, other);
    await container.start();
    await container.dispose();
  }
  assertEquals(log, ["init db", "async db", "dispose pool", "dispose db"]);
});

Deno.test("token() refuses options that cannot apply", () => {
  for (
    const options of [
      TRANSIENT,
      { default: fail, override: true },
      { default: fail, lifetime: "scoped" },
      { default: fail, eager: true, ...TRANSIENT },
      { default: fail, timeout: 0 },
      { default: get("a"), ...TRANSIENT },
    ]
  ) assertFails(() => token("Job", options), "invalid-rule", ["Job"]);
});

Deno.test("paramName(optional(name), Type) falls back on the type where the name has no rule", () => {
  const Login = named("Login");
  const Host = token("Host");
  const names = withParamNames(
    paramName(optional("user"), String),
    paramName(optional(Host), String, 2),
  );
  const container = wire((rc) =>
    rc.setManifest(Login, [String, String], TRANSIENT).setRule(String, () => "plain")
      .setRule("sole", useSoleConstructor(Login, names))
      .setRule("chosen", useConstructor(Login, withParams(String, String), names))
  );
  const allArgs = () =>
    [container.get("sole"), container.get("chosen"), container.build(Login, names)]
      .map(({ args }) => args.join());
  assertEquals(allArgs(), Array(3).fill("plain,plain"));
  container.apply((rc) => rc.setRule(Host, () => undefined).setRule("user", () => "root"));
  assertEquals(allArgs(), Array(3).fill("root,"));
});

Deno.test("an optional name hides no failure, of its own rule or of the type", () => {
  const Login = named("Login");
  const names = withParamNames(paramName(optional("user"), String));
  const container = wire((rc) => rc.setManifest(Login, [String]));
  assertFails(() => container.build(Login, names), "no-rule", ["Login", "String"]);
  container.apply((rc) => rc.setRule("user", () => fail()).setRule(String, () => "plain"));
  assertFails(() => container.build(Login, names), "construction-failed", ["Login", "user"]);
  assertFails(() => useConstructor(Login, withParams(Number), names), "invalid-rule");
  for (const name of [lazy("user"), optional(Login), useInstance("root")]) {
    assertFails(() => paramName(name, String), "invalid-rule");
  }
});
