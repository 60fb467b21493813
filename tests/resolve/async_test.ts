import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { all, consumerName, defineScope, get, lazy, optional, props } from "../../mod.ts";
import { overloads, trialRun, useAsyncFactory, useFactory, useInstance } from "../../mod.ts";
import { useSoleConstructor } from "../../mod.ts";
import { assertFails, assertFailsAsync, closing, fail, named, tick } from "../support/container.ts";
import { TRANSIENT, wire } from "../support/container.ts";

const later = (value, deps = []) => useAsyncFactory(() => tick().then(() => value), deps);

Deno.test("get() throws async-not-ready until the key is built, and works afterwards", async () => {
  const Users = named("Users");
  const container = wire((rc) => rc.setManifest(Users, ["db"]).setRule("db", later("db")));
  assertFails(() => container.get(Users), "async-not-ready", ["Users", "db"]);
  const pending = container.getAsync("db");
  assertFails(() => container.get(Users), "async-not-ready", ["Users", "db"]);
  assertEquals(await pending, "db");
  assertEquals(container.get(Users).args, ["db"]);
  assertStrictEquals(await container.getAsync(Users), container.get(Users));
});

Deno.test("getAsync() works through aliases and forms", async () => {
  const container = wire((rc) =>
    rc.setRule("a", later(1)).setRule("alias", get("a")).setRule("b", later(null))
      .addRule("list", later(3)).addRule("list", () => 4)
  );
  assertEquals(
    await container.getAsync(props({ a: "alias", b: optional("b"), list: all("list") })),
    { a: 1, b: null, list: [3, 4] },
  );
});

Deno.test("a promise or thenable that is a value is injected untouched", async () => {
  const thenable = { then: () => fail() };
  const promise = new Promise(() => {});
  const Holder = named("Holder");
  const container = wire((rc) =>
    rc.setRule("lambda", () => promise).setRule("factory", useFactory(() => thenable, ["async"]))
      .setRule("ready", () => thenable, { initAsync: tick }).setRule("async", later(1))
      .setManifest(Holder, ["lambda", "factory", "ready", useInstance(promise)])
  );
  const { args } = await container.getAsync(Holder);
  [promise, thenable, thenable, promise].forEach((value, i) => assertStrictEquals(args[i], value));
});

Deno.test("initAsync runs after init, is awaited, and comes before wrappers and consumers", async () => {
  const log = [];
  const options = {
    init: () => log.push("init"),
    initAsync: () => tick().then(() => log.push("async")),
  };
  const container = wire((rc) =>
    rc.setRule("db", () => ({}), options).setTransformRule("db", () => log.push("transform"))
      .wrapRule("db", (_, db) => (log.push("wrap"), db))
      .setRule("users", useFactory(() => log.push("consumer"), ["db"]))
  );
  const pending = container.getAsync("users");
  await Promise.resolve().then().then();
  assertFails(() => container.get("db"), "async-not-ready");
  await pending;
  assertEquals(log, ["transform", "init", "async", "wrap", "consumer"]);
});

Deno.test("getAsync() resolves independent dependencies concurrently", async () => {
  const gates = [Promise.withResolvers(), Promise.withResolvers()];
  // Each waits for the other to have started.
  const meet = (i) => useAsyncFactory(() => (gates[i].resolve(i), gates[1 - i].promise), []);
  const container = wire((rc) =>
    rc.setRule("a", meet(0)).setRule("b", meet(1)).setRule("via", useFactory((b) => b, ["b"]))
  );
  assertEquals(await container.getAsync(props({ a: "a", b: "via" })), { a: 1, b: 0 });
});

Deno.test("concurrent requests share one construction per owner", async () => {
  const PerJob = defineScope("job");
  const [Db, Tx, Step] = ["Db", "Tx", "Step"].map(named);
  const container = wire((rc) =>
    rc.setManifest(Db, [], { initAsync: tick })
      .setManifest(Tx, [Db], { initAsync: tick, lifetime: PerJob })
      .setManifest(Step, [Tx], { initAsync: tick, ...TRANSIENT })
  );
  const [a, b] = [container.createScope(PerJob), container.createScope(PerJob)];
  const steps = await Promise.all([a, a, b, b].map((scope) => scope.getAsync(Step)));
  assertEquals([Db.made, Tx.made, Step.made], [1, 2, 4]);
  assertStrictEquals(steps[0].args[0], steps[1].args[0]);
  assertNotStrictEquals(steps[1].args[0], steps[2].args[0]);
  assertFails(() => a.get(Step), "async-not-ready", ["Step"]);
});

Deno.test("a failure reaches every waiter, each with its own path, and is not remembered", async () => {
  const cause = new Error("refused");
  const flaky = () => {
    let calls = 0;
    return () => calls++ ? "db" : tick().then(() => fail(cause));
  };
  const modules = [
    (rc) => rc.setRule("db", useAsyncFactory(flaky(), [])),
    (rc) => rc.setRule("db", () => "db", { initAsync: flaky() }),
  ];
  for (const module of modules) {
    const container = wire(module, (rc) => rc.setRule("users", useFactory((db) => db, ["db"])));
    const errors = await Promise.all(
      [["db"], ["users", "db"], ["users", "db"]].map((path) =>
        assertFailsAsync(() => container.getAsync(path[0]), "construction-failed", path)
      ),
    );
    for (const error of errors) assertStrictEquals(error.cause, cause);
    assertEquals(await container.getAsync("users"), "db");
  }
});

Deno.test("getAsync() reports wiring errors as get() does", async () => {
  const container = wire((rc) =>
    rc.setRule("a", later(1, ["b", "none"])).setRule("b", later(2))
      .setRule("c", later(1, ["scoped"])).setRule("scoped", later(1), {
        lifetime: defineScope("job"),
      })
      .setRule("sync", useAsyncFactory(() => fail(), []))
  );
  await assertFailsAsync(() => container.getAsync("a"), "no-rule", ["a", "none"]);
  await assertFailsAsync(() => container.getAsync("c"), "captive", ["c", "scoped"]);
  await assertFailsAsync(() => container.getAsync("scoped"), "no-scope", ["scoped"]);
  await assertFailsAsync(() => container.getAsync("sync"), "construction-failed", ["sync"]);
});

Deno.test("an async cycle rejects, also when both ends are asked at once", async () => {
  for (const options of [undefined, TRANSIENT]) {
    const container = wire((rc) =>
      rc.setRule("a", later(1, ["slow", "b"]), options).setRule("b", later(2, ["a"]), options)
        .setRule("slow", later(3))
    );
    await Promise.all(
      [["a", "b", "a"], ["b", "a", "b"]].map((path) =>
        assertFailsAsync(() => container.getAsync(path[0]), "circular", path)
      ),
    );
    await container.dispose();
  }
});

Deno.test("an async factory that asks for what needs it rejects", async () => {
  const container = wire((rc) =>
    rc.setRule("a", useAsyncFactory(() => container.getAsync("b"), []))
      .setRule("b", useFactory(() => 1, ["a"]))
      .setRule("self", useAsyncFactory(() => container.getAsync("self"), []))
      .setRule("fine", useAsyncFactory(() => container.getAsync("other"), [])).setRule(
        "other",
        later(1),
      )
  );
  for (const key of ["a", "b", "self"]) {
    await assertFailsAsync(() => container.getAsync(key), "circular");
  }
  assertEquals(await container.getAsync("fine"), 1);
});

Deno.test("a lambda or a lazy() cannot wait, and works once the key is built", async () => {
  const container = wire((rc) =>
    rc.setRule("db", later("db")).setRule("users", (c) => c.get("db"))
  );
  const db = await container.getAsync(lazy("db"));
  assertFails(db, "async-not-ready");
  await assertFailsAsync(() => container.getAsync("users"), "async-not-ready", ["users", "db"]);
  await container.start();
  assertEquals([db(), container.get("users")], ["db", "db"]);
});

Deno.test("getAsync() closes transform cycles and names consumers as get() does", async () => {
  for (const first of [0, 1]) {
    const [Root, Dep, Logger] = ["Root", "Dep", "Logger"].map(named);
    const container = wire((rc) =>
      rc.setManifest(Root, [Dep, Logger]).setManifest(Dep, ["db"]).setRule("db", later(1))
        .setManifest(Logger, [consumerName(), "db"], TRANSIENT)
        .setTransformRule(Dep, (c, dep) => dep.root = c.get(Root))
    );
    await container.getAsync([Root, Dep][first]);
    const root = container.get(Root);
    assertStrictEquals(root.args[0].root, root);
    assertEquals([root.args[1].args[0], Root.made, Dep.made], ["Root", 1, 1]);
  }
});

Deno.test("a deferred transform closes a cycle through an async key", async () => {
  const [Root, Dep] = [named("Root"), named("Dep")];
  const container = wire((rc) =>
    rc.setManifest(Root, [Dep], { initAsync: tick })
      .setTransformRule(Dep, (c, dep) => dep.root = c.get(Root), { deferred: true })
  );
  const [root, again] = await Promise.all([container.getAsync(Root), container.getAsync(Root)]);
  assertStrictEquals(root.args[0].root, again);
  assertEquals([Root.made, Dep.made], [1, 1]);
});

Deno.test("start() builds every eager key and async singleton, and nothing else", async () => {
  const types = ["Eager", "Async", "Entry", "Idle", "Step", "Tx"].map(named);
  const [Eager, Async, Entry, Idle, Step, Tx] = types;
  const container = wire((rc) =>
    rc.setManifest(Eager, [], { eager: true }).setManifest(Async, [], { initAsync: tick })
      .addRule("list", () => new Entry(), { eager: true }).setManifest(Idle, [])
      .setManifest(Step, [], { initAsync: tick, ...TRANSIENT })
      .setManifest(Tx, [], { initAsync: tick, lifetime: defineScope("job") })
  );
  assertEquals(Eager.made, 0);
  await Promise.all([container.start(), container.start()]);
  await container.start();
  assertEquals(types.map(({ made }) => made), [1, 1, 1, 0, 0, 0]);
});

Deno.test("start() builds async singletons before eager lambdas that ask for them", async () => {
  const container = wire((rc) =>
    rc.setRule("server", (c) => [c.get("db")], { eager: true }).setRule("db", later("db"))
  );
  await container.start();
  assertEquals(container.get("server"), ["db"]);
});

Deno.test("a start() that fails waits for the others, disposes what it built and rethrows", async () => {
  const log = [];
  const [Early, Slow, Part] = ["Early", "Slow", "Part"].map((name) => closing(name, log));
  const cause = new Error("refused");
  let calls = 0;
  const container = wire((rc) =>
    rc.setManifest(Slow, [Part, Early], { initAsync: () => tick().then(tick) })
      .setRule("queue", useAsyncFactory(() => calls++ || fail(cause), []))
  );
  const early = container.get(Early);
  const error = await assertFailsAsync(() => container.start(), "construction-failed", ["queue"]);
  assertStrictEquals(error.cause, cause);
  assertEquals(log, ["Slow", "Part"]);
  await container.start();
  assertStrictEquals(container.get(Slow).args[1], early);
  await container.dispose();
  assertEquals(log, ["Slow", "Part", "Slow", "Part", "Early"]);
});

Deno.test("start() lets a lambda below an async key ask for another async key", async () => {
  const container = wire((rc) =>
    rc.setRule("db", useAsyncFactory((url) => url, ["url"])).setRule(
      "url",
      (c) => `db:${c.get("config")}`,
    )
      .setRule("config", later("config"))
  );
  assertEquals((await trialRun(container)).problems, []);
  await container.start();
  assertEquals(container.get("db"), "db:config");

  const hopeless = container.fork((rc) => rc.setRule("config", later(1), TRANSIENT));
  await assertFailsAsync(() => hopeless.start(), "async-not-ready", ["db", "url", "config"]);
});

Deno.test("start() does not build a manifest that only serves a rule, even once that is replaced", async () => {
  const Pg = named("Pg");
  const container = wire((rc) =>
    rc.setManifest(Pg, [], { initAsync: tick, eager: true }).setRule("db", useSoleConstructor(Pg))
  );
  await container.fork((rc) => rc.setRule("db", useInstance("fake"))).start();
  await container.fork((rc) => rc.setRule("db", useSoleConstructor(Pg), TRANSIENT)).start();
  assertEquals(Pg.made, 0);
  await container.start();
  assertEquals(Pg.made, 1);
});

Deno.test("start() reports an eager key that cannot be planned", async () => {
  const container = wire((rc) =>
    rc.setManifest(named("Parser"), overloads([], [String]), { eager: true })
  );
  await assertFailsAsync(() => container.start(), "multiple-constructors", ["Parser"]);
});

Deno.test("a key that a failed getAsync() never got to is not built", async () => {
  const container = wire((rc) =>
    rc.setRule("bad", useAsyncFactory(() => tick().then(tick).then(() => fail()), [])).setRule(
      "db",
      later(1),
    )
      .setRule("users", useFactory(() => "old", ["db"])).setRule(
        "app",
        useFactory(() => 1, ["bad", "users"]),
      )
  );
  await assertFailsAsync(() => container.getAsync("app"), "construction-failed");
  assertEquals(container.apply((rc) => rc.setRule("users", () => "new")).get("users"), "new");
});

Deno.test("nothing is constructed once disposal has begun", async () => {
  const Users = named("Users");
  const container = wire((rc) =>
    rc.setManifest(Users, ["db"]).setRule("db", later(1)).setRule(
      "late",
      useAsyncFactory(() => fail(), ["db"]),
    )
  );
  const requests = [Users, "late"].map((key) =>
    assertFailsAsync(() => container.getAsync(key), "disposed")
  );
  await container.dispose();
  await Promise.all(requests);
  assertEquals(Users.made, 0);
});

Deno.test("a failed start() leaves a parent's singletons and adopted values alone", async () => {
  const log = [];
  const [Db, Cache] = [closing("Db", log), closing("Cache", log)];
  const parent = wire((rc) => rc.setManifest(Db, [], { initAsync: tick }));
  const child = parent.createChild((rc) =>
    rc.setRule("pool", useInstance("pool"), { dispose: (pool) => log.push(pool) })
      .setRule("app", useFactory(() => fail(), [Db, Cache, "own", "pool"]), { eager: true })
      .setRule("own", () => "own", { dispose: (own) => log.push(own) })
  );
  await assertFailsAsync(() => child.start(), "construction-failed");
  assertEquals(log, ["own"]);
  assertStrictEquals(child.get(Db), parent.get(Db));
  assertEquals([Db.made, Cache.made], [1, 1]);
});

Deno.test("getAsync() takes stacked diamonds in its stride", async () => {
  const container = wire((rc) => {
    for (let i = 0; i < 60; i++) {
      rc.setRule(
        `k${i}`,
        useFactory((a) => a, [`k${i + 1}`, `k${i + 1}`]),
      );
    }
    rc.setRule("k60", useInstance("end"));
  });
  assertEquals(await container.getAsync("k0"), "end");
});
