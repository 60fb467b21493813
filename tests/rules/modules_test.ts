import { assertEquals, assertInstanceOf, assertNotStrictEquals } from "@std/assert";
import { assertStrictEquals, assertStringIncludes } from "@std/assert";
import { all, conventionRule, defineScope, generalTransformRule, get, token } from "../../mod.ts";
import { useProperties, useSoleConstructor } from "../../mod.ts";
import { assertFails, fail, named, TRANSIENT, wire } from "../support/container.ts";

Deno.test("apply() takes functions and objects, and returns the container", () => {
  class Mail {
    host = "localhost";
    configure(rc) {
      rc.setRule("host", () => this.host);
    }
  }
  const container = wire();
  assertStrictEquals(container.apply(new Mail(), (rc) => rc.setRule("port", () => 25)), container);
  assertEquals([container.get("host"), container.get("port")], ["localhost", 25]);
});

Deno.test("every RuleConfig method returns rc", () => {
  let results;
  wire((rc) => {
    results = [
      rc.setManifest(named("A"), []),
      rc.setRule("a", () => 1),
      rc.addRule("a", () => 1),
      rc.removeRule("a"),
      rc.wrapRule("a", (_, inner) => inner),
      rc.setGeneralRule(useProperties({})),
      rc.setTransformRule("a", () => {}),
      rc.setGeneralTransformRule(generalTransformRule(() => false, () => {})),
      rc.include(),
    ].map((result) => result === rc);
  });
  assertEquals(results, Array(9).fill(true));
});

Deno.test("a module runs once per container, however it is applied or included", () => {
  const base = (rc) => rc.addRule("runs", () => 1).include(outer);
  const outer = (rc) => rc.include(base, base);
  const container = wire(base, outer, base).apply(base);
  assertEquals(container.get(all("runs")), [1]);
  assertEquals(container.fork(base).get(all("runs")), [1]);
  assertEquals(wire(outer).get(all("runs")), [1]);
});

Deno.test("include() acts as if written in place", () => {
  const inner = (rc) => rc.setRule("a", () => "inner").setRule("b", () => "inner");
  const container = wire((rc) =>
    rc.setRule("a", () => "before").include(inner).setRule("b", () => "after")
  );
  assertEquals([container.get("a"), container.get("b")], ["inner", "after"]);
});

Deno.test("apply() keeps none of a call's rules if a module throws, and can be retried", () => {
  const cause = new Error("no config");
  const container = wire((rc) => rc.setRule("a", () => "old"));
  const good = (rc) =>
    rc.setRule("a", () => "new").addRule("list", () => 1).wrapRule("a", (_, a) => `${a}!`)
      .setGeneralRule(useProperties({ b: 1 })).setTransformRule("b", () => {});
  const error = assertFails(() => container.apply(good, () => fail(cause)), "invalid-rule");
  assertStrictEquals(error.cause, cause);
  assertEquals(container.fork().get("a"), "old");
  assertEquals([container.hasRule("b"), container.get(all("list"))], [false, []]);
  assertEquals(container.apply(good).get("a"), "new!");
});

Deno.test("apply() refuses an async module, and its late rules go nowhere", async () => {
  const container = wire();
  const { promise, resolve } = Promise.withResolvers();
  const error = assertFails(() =>
    container.apply(async function database(rc) {
      rc.setRule("early", () => 1);
      await promise;
      rc.setRule("late", () => 1);
    }), "invalid-rule");
  assertStringIncludes(error.message, 'module "database": it is async');
  resolve();
  await promise;
  assertEquals([container.hasRule("early"), container.hasRule("late")], [false, false]);
});

Deno.test("a RuleConfig that is kept, and an apply inside a module, are refused", () => {
  let kept;
  const container = wire((rc) => void (kept = rc));
  const uses = [
    () => kept.setRule("a", () => 1),
    () => kept.addRule("a", () => 1),
    () => kept.setManifest(named("A"), []),
    () => kept.removeRule("a"),
    () => kept.wrapRule("a", () => 1),
    () => kept.setGeneralRule(useProperties({ a: 1 })),
    () => kept.setTransformRule("a", () => {}),
    () => kept.include(() => {}),
    () => container.apply(() => void container.apply(() => {})),
  ];
  for (const use of uses) assertFails(use, "invalid-rule");
  assertEquals(container.hasRule("a"), false);
});

Deno.test("removeRule() drops the rule, wrappers and entries, and keeps the manifest", () => {
  const Cache = named("Cache");
  const container = wire((rc) =>
    rc.setManifest(Cache, []).setRule(Cache, () => "rule").addRule(Cache, () => "entry")
      .wrapRule(Cache, () => "wrapper").setRule("a", () => 1)
      .removeRule(Cache).removeRule("a").removeRule("never set")
  );
  assertInstanceOf(container.get(Cache), Cache);
  assertEquals(container.get(all(Cache)), []);
  assertFails(() => container.get("a"), "no-rule");
});

Deno.test("wrapRule() nests with the first innermost, and survives a later setRule", () => {
  const container = wire((rc) =>
    rc.setRule("text", () => "old").setRule("mark", () => "!")
      .wrapRule("text", (_, inner) => `(${inner})`)
      .wrapRule("text", (c, inner) => `[${inner}${c.get("mark")}]`)
      .setRule("text", () => "new").addRule("text", () => "entry")
  );
  assertEquals(container.get("text"), "[(new)!]");
  assertEquals(container.get(all("text")), ["[(entry)!]"]);
});

Deno.test("a wrapper on an alias leaves the target bare, and runs once", () => {
  const Smtp = named("Smtp");
  const container = wire((rc) =>
    rc.setRule("mailer", get(Smtp)).wrapRule("mailer", (_, inner) => ({ inner }))
  );
  assertStrictEquals(container.get("mailer").inner, container.get(Smtp));
  assertStrictEquals(container.get("mailer"), container.get("mailer"));
});

Deno.test("override: true needs something to replace", () => {
  const override = { override: true };
  const [Clock, Port] = [named("Clock"), token("Port", { default: () => 1 })];
  assertFails(() => wire((rc) => rc.setRule("a", () => 1, override)), "invalid-rule", ["a"]);
  assertFails(() => wire((rc) => rc.setManifest(Clock, [], override)), "invalid-rule");
  assertFails(
    () => wire((rc) => rc.addRule("a", () => 1).addRule("a", () => 1, override)),
    "invalid-rule",
  );
  const container = wire((rc) =>
    rc.setManifest(Clock, []).setManifest(Clock, [], override)
      .setRule(Clock, () => "fake", override).setRule(Port, () => 2, override)
  );
  assertEquals([container.get(Clock), container.get(Port)], ["fake", 2]);
});

Deno.test("a rule without a lifetime keeps what it replaces, else its class's manifest's", () => {
  const Job = named("Job");
  const isShared = (module, key = "key") => {
    const container = wire(module);
    return container.get(key) === container.get(key);
  };
  const fresh = () => ({});
  const job = (rc) => rc.setManifest(Job, [], TRANSIENT);
  assertEquals(isShared((rc) => rc.setRule("key", fresh)), true);
  assertEquals(isShared((rc) => rc.setRule("key", fresh, TRANSIENT).setRule("key", fresh)), false);
  assertEquals(
    isShared((rc) =>
      rc.setRule("key", fresh, TRANSIENT).setRule("key", fresh).setRule("key", fresh)
    ),
    false,
  );
  assertEquals(isShared((rc) => job(rc).setRule("key", useSoleConstructor(Job))), false);
  assertEquals(isShared((rc) => job(rc).setRule("key", get(Job)).setRule("key", fresh)), false);
  assertEquals(isShared((rc) => job(rc).setRule(Job, fresh), Job), false);
  assertEquals(isShared((rc) => job(rc).setManifest(Job, []), Job), false);
  const singleton = { lifetime: "singleton" };
  assertEquals(isShared((rc) => job(rc).setRule("key", useSoleConstructor(Job), singleton)), true);
  assertEquals(
    isShared((rc) =>
      job(rc).setRule("key", fresh, singleton).setRule("key", useSoleConstructor(Job))
    ),
    true,
  );
  assertEquals(
    isShared((rc) => rc.setRule("key", fresh, TRANSIENT).removeRule("key").setRule("key", fresh)),
    true,
  );
});

Deno.test("a manifest's hooks go with its class, unless the rule has its own", () => {
  const log = [];
  const Pool = named("Pool");
  const container = wire((rc) =>
    rc.setManifest(Pool, [], { init: () => log.push("init"), dispose: () => log.push("dispose") })
      .setRule("a", useSoleConstructor(Pool))
      .setRule("b", useSoleConstructor(Pool), { init: () => log.push("own init") })
      .setRule("c", () => new Pool())
  );
  for (const key of ["a", "b", "c"]) container.get(key);
  container.build(Pool);
  container.disposeSync();
  assertEquals(log, ["init", "own init", "init", "dispose", "dispose"]);
});

Deno.test("apply() after get() is fine for keys that are not built", () => {
  const [Job, Clock] = [named("Job"), named("Clock")];
  const container = wire((rc) => rc.setManifest(Job, ["size"], TRANSIENT).setRule("idle", () => 1));
  const clock = container.get(Clock);
  assertFails(() => container.get(Job), "no-rule");
  container.apply((rc) => rc.setRule("size", () => 5).setRule("idle", () => 2));
  assertEquals([container.get(Job).args, container.get("idle")], [[5], 2]);
  assertEquals(container.apply((rc) => rc.setRule(Job, () => "fake")).get(Job), "fake");
  assertStrictEquals(container.get(Clock), clock);
});

Deno.test("apply() refuses every kind of change to a built key, and keeps nothing", () => {
  const Clock = named("Clock");
  const changes = [
    (rc) => rc.setRule(Clock, () => 1),
    (rc) => rc.setManifest(Clock, []),
    (rc) => rc.wrapRule(Clock, () => 1),
    (rc) => rc.setTransformRule(Clock, () => {}),
    (rc) => rc.setGeneralRule(conventionRule((_, key) => key === Clock ? () => 1 : undefined)),
    (rc) =>
      rc.setGeneralTransformRule(generalTransformRule((_, x) => x instanceof Clock, () => {})),
  ];
  const container = wire();
  const clock = container.get(Clock);
  for (const change of changes) {
    const apply = () => container.apply((rc) => rc.setRule("other", () => 1), change);
    assertFails(apply, "already-built", ["Clock"]);
    assertStrictEquals(container.get(Clock), clock);
    assertEquals(container.hasRule("other"), false);
  }
});

Deno.test("apply() refuses to remove or add to what is built, or to change its class's manifest", () => {
  const Cache = named("Cache");
  const container = wire((rc) =>
    rc.setRule("a", useSoleConstructor(Cache)).addRule("list", () => 1).setRule("alias", get("a"))
  );
  container.get("alias");
  container.get(all("list"));
  const changes = [
    (rc) => rc.removeRule("a"),
    (rc) => rc.setRule("alias", () => 1),
    (rc) => rc.addRule("list", () => 2),
    (rc) => rc.removeRule("list"),
    (rc) => rc.setManifest(Cache, []),
  ];
  for (const change of changes) assertFails(() => container.apply(change), "already-built");
});

Deno.test("apply() accepts general rules and transforms that leave built keys alone", () => {
  const container = wire((rc) =>
    rc.setGeneralRule(useProperties({ a: {} }))
      .setGeneralTransformRule(generalTransformRule((_, x) => !x.seen, (_, x) => x.seen = true))
  );
  const a = container.get("a");
  container.apply((rc) =>
    rc.setGeneralRule(useProperties({ a: 1, b: {} }))
      .setGeneralTransformRule(generalTransformRule(() => false, () => {}))
  );
  assertStrictEquals(container.get("a"), a);
  assertEquals(container.get("b"), { seen: true });
});

Deno.test("apply() refuses to change a scoped key only while a scope that may hold it is open", () => {
  const PerJob = defineScope("job");
  const container = wire((rc) => rc.setRule("state", () => ({}), { lifetime: PerJob }));
  const change = (rc) => rc.setRule("state", () => ["new"]);
  const scope = container.createScope(PerJob);
  scope.get("state");
  assertFails(() => container.apply(change), "already-built", ["state"]);
  scope.disposeSync();
  container.apply(change);
  const [a, b] = [1, 2].map(() => container.createScope(PerJob).get("state"));
  assertEquals(a, ["new"]);
  assertNotStrictEquals(a, b);
});

Deno.test("editing a list after it is registered changes nothing", () => {
  const Job = named("Job");
  const deps = ["a"];
  const container = wire((rc) => rc.setManifest(Job, deps).setRule("a", () => 1));
  deps.push("b");
  assertEquals(container.get(Job).args, [1]);
});

Deno.test("a rule that replaces an alias of something unbuildable, or flips one, is a singleton", () => {
  const fresh = () => ({});
  const container = wire((rc) =>
    rc.setRule("mailer", get("missing")).setRule("mailer", fresh)
      .setRule("a", get("b")).setRule("a", fresh).setRule("b", get("a"))
  );
  for (const key of ["mailer", "a", "b"]) {
    assertStrictEquals(container.get(key), container.get(key));
  }
});

Deno.test("a manifest overrides a parent's rule, but not its own container's", () => {
  const Clock = named("Clock");
  const parent = wire((rc) => rc.setRule(Clock, () => "rule"));
  const manifest = (rc) => rc.setManifest(Clock, [], { override: true });
  assertInstanceOf(parent.createChild(manifest).get(Clock), Clock);
  assertFails(() => parent.fork(manifest), "invalid-rule");
});

Deno.test("a failed construction leaves its key open to apply(), and a refused apply leaves no trace", () => {
  const container = wire((rc) => rc.setRule("a", () => fail()).setRule("built", () => 1));
  assertFails(() => container.get("a"), "construction-failed");
  container.get("built");
  const refused = (rc) => rc.setRule("built", () => 2).setTransformRule("a", () => fail());
  assertFails(() => container.apply(refused), "already-built");
  assertEquals(container.apply((rc) => rc.setRule("a", () => 3)).get("a"), 3);
});

Deno.test("a built key may gain entries, and a built alias a general transform that spares its target", () => {
  const container = wire((rc) => rc.setRule("a", () => 1).setRule("alias", get("a")));
  container.get("alias");
  container.apply((rc) =>
    rc.addRule("a", () => 2)
      .setGeneralTransformRule(generalTransformRule((_, __, key) => key === "alias", () => fail()))
  );
  assertEquals([container.get("alias"), container.get(all("a"))], [1, [2]]);
});

Deno.test("a manifest cannot change the lifetime of a built rule", () => {
  const Job = named("Job");
  const container = wire((rc) => rc.setRule(Job, () => 1));
  container.get(Job);
  assertFails(() => container.apply((rc) => rc.setManifest(Job, [], TRANSIENT)), "already-built");
});

Deno.test("a lifetime passes down a line of replacements, from the last that named one", () => {
  const fresh = () => ({});
  const container = wire((rc) =>
    rc.setRule("job", fresh, TRANSIENT)
      .setRule("a", fresh).setRule("a", fresh, { lifetime: "singleton" }).setRule(
        "a",
        fresh,
        TRANSIENT,
      ).setRule("a", fresh)
      .setRule("b", fresh).setRule("b", fresh).setRule("b", get("job")).setRule("b", fresh)
      .setRule("c", fresh, TRANSIENT).addRule("c", fresh)
  );
  for (const key of ["a", "b"]) assertNotStrictEquals(container.get(key), container.get(key));
  assertStrictEquals(container.get(all("c"))[0], container.get(all("c"))[0]);
});
