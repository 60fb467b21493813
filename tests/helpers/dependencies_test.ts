import { assertEquals, assertInstanceOf, assertNotStrictEquals } from "@std/assert";
import { assertStrictEquals } from "@std/assert";
import { all, consumerName, get, lazy, optional, props, provider, token } from "../../mod.ts";
import { useFactory, useInstance, useProperties, useSoleConstructor } from "../../mod.ts";
import { assertFails, fail, named, TRANSIENT, wire } from "../support/container.ts";

Deno.test("optional() lets a parameter's default apply when nothing supplies the key", () => {
  class Retry {
    constructor(readonly attempts = 3) {}
  }
  const manifest = (rc) => rc.setManifest(Retry, [optional("attempts")]);
  assertEquals(wire(manifest).get(Retry).attempts, 3);
  assertEquals(wire(manifest, (rc) => rc.setRule("attempts", () => 0)).get(Retry).attempts, 0);
});

Deno.test("optional() takes a general rule, a default or a manifest, but makes no guess", () => {
  const [Listed, Bare] = [named("Listed"), named("Bare")];
  const container = wire((rc) =>
    rc.setManifest(Listed, []).setGeneralRule(useProperties({ a: 1 }))
  );
  assertEquals(container.get(optional("a")), 1);
  assertEquals(container.get(optional(token("B", { default: () => 2 }))), 2);
  assertInstanceOf(container.get(optional(Listed)), Listed);
  assertEquals(container.get(optional(Bare)), undefined);
});

Deno.test("optional() does not hide a failure further down", () => {
  const Db = named("Db");
  const container = wire((rc) => rc.setManifest(Db, ["url"]).setRule("broken", () => fail()));
  assertFails(() => container.get(optional(Db)), "no-rule", ["Db", "url"]);
  assertFails(() => container.get(optional("broken")), "construction-failed", ["broken"]);
});

Deno.test("optional() and all() in a transient see a later apply", () => {
  const Job = named("Job");
  const container = wire((rc) => rc.setManifest(Job, [optional("a"), all("b")], TRANSIENT));
  assertEquals(container.get(Job).args, [undefined, []]);
  container.apply((rc) => rc.setRule("a", () => 1).addRule("b", () => 2));
  assertEquals(container.get(Job).args, [1, [2]]);
});

Deno.test("lazy() resolves at the first call and remembers", () => {
  const Job = named("Job");
  const container = wire((rc) => rc.setManifest(Job, [], TRANSIENT));
  const job = container.get(lazy(Job));
  assertEquals(Job.made, 0);
  assertStrictEquals(job(), job());
  assertEquals(Job.made, 1);
  assertNotStrictEquals(container.get(lazy(Job))(), job());
});

Deno.test("lazy() remembers undefined, but not a failure", () => {
  let calls = 0;
  const value = wire((rc) =>
    rc.setRule("flaky", () => ++calls === 1 ? fail() : undefined, TRANSIENT)
  )
    .get(lazy("flaky"));
  assertFails(value, "construction-failed", ["flaky"]);
  assertEquals([value(), value(), calls], [undefined, undefined, 2]);
});

Deno.test("lazy() breaks a cycle, unless the constructor calls it", () => {
  const [App, Router] = [named("App"), named("Router")];
  const app = wire((rc) => rc.setManifest(App, [Router]).setManifest(Router, [lazy(App)])).get(App);
  assertStrictEquals(app.args[0].args[0](), app);

  const hasty = wire((rc) =>
    rc.setManifest(App, [Router]).setRule(Router, useFactory((app) => app(), [lazy(App)]))
  );
  assertFails(() => hasty.get(App), "circular", ["App", "Router", "App"]);
  assertFails(() => hasty.get(Router), "circular", ["Router", "App", "Router"]);
});

Deno.test("a lazy() that fails later names its holder", () => {
  const App = named("App");
  const app = wire((rc) => rc.setManifest(App, [lazy("db"), provider("db")])).get(App);
  for (const call of app.args) assertFails(call, "no-rule", ["App", "db"]);
});

Deno.test("provider() resolves at each call", () => {
  const [Job, Clock] = [named("Job"), named("Clock")];
  const container = wire((rc) => rc.setManifest(Job, [], TRANSIENT));
  const [job, clock] = [container.get(provider(Job)), container.get(provider(Clock))];
  assertEquals(Job.made + Clock.made, 0);
  assertNotStrictEquals(job(), job());
  assertStrictEquals(clock(), clock());
});

Deno.test("a transient may make more of its own kind through a provider", () => {
  let left = 3;
  const container = wire((rc) =>
    rc.setRule("list", useFactory((next) => left-- ? [next()] : [], [provider("list")]), TRANSIENT)
  );
  assertEquals(container.get("list"), [[[[]]]]);
});

Deno.test("all() gives the entries in order, each with its own lifetime, in a new array", () => {
  const Plugin = named("Plugin");
  const container = wire((rc) =>
    rc.addRule("plugin", useInstance("first"))
      .addRule("plugin", useSoleConstructor(Plugin))
      .addRule("plugin", useSoleConstructor(Plugin), TRANSIENT)
      .addRule("plugin", get(Plugin))
      .setRule("plugin", () => "not an entry")
  );
  const [first, second] = [container.get(all("plugin")), container.get(all("plugin"))];
  assertEquals(first.map((entry, i) => entry === second[i]), [true, true, false, true]);
  assertEquals([first[0], first.length], ["first", 4]);
  assertStrictEquals(first[3], container.get(Plugin));
  assertNotStrictEquals(first, second);
  assertEquals(container.get(all("nothing")), []);
});

Deno.test("a key's rule may gather its own entries", () => {
  const container = wire((rc) =>
    rc.addRule("n", () => 1).addRule("n", () => 2)
      .setRule("n", useFactory(([a, b]) => a + b, [all("n")]))
  );
  assertEquals(container.get("n"), 3);
});

Deno.test("props() gives an options object, and forms nest", () => {
  const symbol = Symbol();
  const container = wire((rc) => rc.setRule("port", () => 80).addRule("route", () => "/"));
  const shape = { port: "port", tls: optional("tls"), more: props({ routes: all("route") }) };
  assertEquals(
    container.get(lazy(props({ ...shape, [symbol]: useInstance(1) })))(),
    { port: 80, more: { routes: ["/"] }, [symbol]: 1 },
  );
  assertEquals(Object.keys(container.get(props({ ["__proto__"]: "port" }))), ["__proto__"]);
});

Deno.test("props() leaves out a missing optional(), so that spread defaults stay", () => {
  const container = wire((rc) => rc.setRule("size", () => 0));
  const options = container.get(
    props({ size: optional("size"), port: optional("port"), host: useInstance(undefined) }),
  );
  assertEquals({ size: 9, port: 80, host: "a", ...options }, {
    size: 0,
    port: 80,
    host: undefined,
  });
});

Deno.test("useInstance() in a manifest gives that value, even a key or a function", () => {
  const [Holder, values] = [named("Holder"), [named("Key"), "name", () => 1]];
  assertEquals(
    wire((rc) => rc.setManifest(Holder, values.map(useInstance))).get(Holder).args,
    values,
  );
});

Deno.test("consumerName() names the key that asked, through aliases, forms and lambdas", () => {
  const [Logger, Billing] = [named("Logger"), named("Billing")];
  const container = wire((rc) =>
    rc.setManifest(Logger, [consumerName()], TRANSIENT).setRule("log", get(Logger))
      .setManifest(Billing, [Logger, "log", props({ log: Logger }), lazy(Logger)], TRANSIENT)
      .setRule("audit", (c) => c.get(Logger))
  );
  for (let i = 0; i < 3; i++) {
    const [direct, aliased, { log }, later] = container.get(Billing).args;
    const names = [direct, aliased, log, later()].map(({ args }) => args[0]);
    assertEquals(names, ["Billing", "Billing", "Billing", "Billing"]);
  }
  assertEquals(container.get("audit").args, ["audit"]);
  assertEquals(container.get(Logger).args, ["Logger"]);
  assertEquals(container.get("log").args, ["log"]);
});

Deno.test("consumerName() is refused outside a transient", () => {
  const Logger = named("Logger");
  const container = wire((rc) => rc.setManifest(Logger, [consumerName()]));
  assertFails(() => container.get(Logger), "invalid-rule", ["Logger"]);
  assertFails(() => container.get(consumerName()), "invalid-rule", []);
});
