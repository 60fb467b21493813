import { assertEquals, assertNotStrictEquals, assertRejects } from "@std/assert";
import { assertStrictEquals, assertThrows } from "@std/assert";
import { all, defineScope, get, lazy, provider, token, useAsyncFactory } from "../../mod.ts";
import { conventionRule, validate } from "../../mod.ts";
import { useFactory, useInstance, usePerKey, useSoleConstructor } from "../../mod.ts";
import { assertFails, assertFailsAsync, closing, fail, named, tick } from "../support/container.ts";
import { TRANSIENT, wire } from "../support/container.ts";

const PerJob = defineScope("job");
const JOB = { lifetime: PerJob };

/** A log, and one class per name that writes to it when it is disposed. */
function resources(...names) {
  const log = [];
  return [log, ...names.map((name) => closing(name, log))];
}

Deno.test("using and await using dispose containers and scopes", async () => {
  const [log, Db, Tx] = resources("Db", "Tx");
  const module = (rc) => rc.setManifest(Tx, [Db], JOB);
  {
    using container = wire(module);
    {
      using scope = container.createScope(PerJob);
      scope.get(Tx);
    }
    assertEquals(log, ["Tx"]);
  }
  {
    await using container = wire(module);
    await using scope = container.createScope(PerJob);
    scope.get(Tx);
  }
  assertEquals(log, ["Tx", "Db", "Tx", "Db"]);
});

Deno.test("the dispose option comes first, then the symbol that suits the call", async () => {
  const log = [];
  const both = () => ({
    [Symbol.dispose]: () => log.push("sync"),
    [Symbol.asyncDispose]: () => tick().then(() => log.push("async")),
  });
  const open = () => {
    const container = wire((rc) =>
      rc.addRule("a", both).addRule("a", both, { dispose: () => log.push("option") })
        .addRule("a", () => 0, { dispose: (value) => log.push(value) })
    );
    container.get(all("a"));
    return container;
  };
  await open().dispose();
  open().disposeSync();
  assertEquals(log, [0, "option", "async", 0, "option", "sync"]);
});

Deno.test("consumers go before their dependencies, one at a time", async () => {
  const log = [];
  const slow = (name) => ({
    dispose: () => (log.push(`${name}?`), tick().then(() => log.push(name))),
  });
  const container = wire((rc) =>
    rc.setRule("a", (c) => [c.get("b")], slow("a")).setRule(
      "b",
      useFactory(() => [], ["c"]),
      slow("b"),
    )
      .setRule("c", () => [], slow("c"))
  );
  container.get("a");
  await container.dispose();
  assertEquals(log, ["a?", "a", "b?", "b", "c?", "c"]);
});

Deno.test("a consumer goes first even if it got its dependency later", () => {
  const ways = [
    (rc, App, Db) => rc.setManifest(App, [lazy(Db)]),
    (rc, App, Db) => rc.setManifest(App, [provider(Db)]),
    (rc, App, Db) => rc.setTransformRule(App, (c) => c.get(Db)),
    (rc, App, Db) => rc.setManifest(App, ["open"]).setRule("open", usePerKey(() => new Db(), [])),
  ];
  for (const way of ways) {
    const [log, App, Db] = resources("App", "Db");
    const container = wire((rc) => way(rc, App, Db));
    container.get(App).args[0]?.();
    container.disposeSync();
    assertEquals(log, ["App", "Db"]);
  }
});

Deno.test("in a cycle, the one whose constructor took the other goes first", () => {
  const [log, Root, Dep] = resources("Root", "Dep");
  const container = wire((rc) =>
    rc.setManifest(Root, [Dep]).setTransformRule(Dep, (c) => c.get(Root))
  );
  container.get(Dep);
  container.disposeSync();
  assertEquals(log, ["Root", "Dep"]);
});

Deno.test("only an instance's first owner disposes it, once", () => {
  const [log, Db] = resources("Db");
  const container = wire((rc) =>
    rc.setRule("alias", get(Db)).setRule("lambda", (c) => c.get(Db))
      .setRule("scoped", useFactory((db) => db, [Db]), JOB).wrapRule("lambda", (_, db) => db)
  );
  const other = wire((rc) => rc.setRule("borrowed", () => container.get(Db)));
  const scope = container.createScope(PerJob);
  for (const key of ["scoped", "alias", "lambda"]) scope.get(key);
  other.get("borrowed");
  scope.disposeSync();
  other.disposeSync();
  assertEquals(log, []);
  container.disposeSync();
  assertEquals(log, ["Db"]);
});

Deno.test("an object that a pool hands out again is disposed by each scope in turn", () => {
  const [log, Connection] = resources("Connection");
  const pooled = new Connection();
  const container = wire((rc) => rc.setRule("connection", () => pooled, JOB));
  for (let i = 0; i < 2; i++) {
    using scope = container.createScope(PerJob);
    scope.get("connection");
  }
  assertEquals(log, ["Connection", "Connection"]);
});

Deno.test("a wrapper is disposed only when what it wraps has no disposer", () => {
  const [log, Inner, Outer] = resources("Inner", "Outer");
  const container = wire((rc) =>
    rc.wrapRule(Inner, () => new Outer()).setRule("passed on", (c) => c.get(Inner))
      .setRule("plain", () => ({})).wrapRule("plain", () => new Outer())
  );
  container.get("passed on");
  container.get("plain");
  container.disposeSync();
  assertEquals(log, ["Outer", "Inner"]);
});

Deno.test("a lambda's dispose option covers the instance that it built with build()", () => {
  const [log, Db] = resources("Db");
  const container = wire((rc) =>
    rc.setRule("db", (c) => c.build(Db), { dispose: () => log.push("option") })
  );
  container.get("db");
  container.disposeSync();
  assertEquals(log, ["option"]);
});

Deno.test("open scopes go first, the inner and newer before the outer and older", async () => {
  const log = [];
  const PerStep = defineScope("step", ["name"]);
  const container = wire((rc) =>
    rc.setRule("db", () => "db", { dispose: (name) => log.push(name) })
      .setRule("step", useFactory((name) => name, ["name", "db"]), {
        lifetime: PerStep,
        dispose: (name) => log.push(name),
      })
  );
  const outer = container.createScope(PerStep, "outer");
  const scopes = [
    outer,
    outer.createScope(PerStep, "inner"),
    container.createScope(PerStep, "newer"),
  ];
  for (const scope of scopes) scope.get("step");
  await container.dispose();
  assertEquals(log, ["newer", "inner", "outer", "db"]);
});

Deno.test("a useInstance value or an input is not owned, even when a lambda passes it on", () => {
  const [log, Socket] = resources("Socket");
  const PerCall = defineScope("call", [Socket]);
  const container = wire((rc) =>
    rc.setRule("value", useInstance(new Socket())).setRule("a", (c) => c.get("value"))
      .setRule("b", useFactory((socket) => socket, [Socket]), { lifetime: PerCall })
  );
  const scope = container.createScope(PerCall, new Socket());
  for (const key of ["a", "b", Socket]) scope.get(key);
  container.disposeSync();
  assertEquals(log, []);
});

Deno.test("a dispose option makes a useInstance value or an input owned, asked for or not", () => {
  const log = [];
  const Socket = token("Socket");
  const options = { dispose: (value) => log.push(value) };
  const container = wire((rc) =>
    rc.setRule("asked", useInstance("asked"), options).addRule("idle", useInstance("idle"), options)
      .setRule(Socket, () => fail(), options)
  );
  container.get("asked");
  container.createScope(defineScope("call", [Socket]), "socket");
  container.disposeSync();
  assertEquals(log, ["socket", "idle", "asked"]);
});

Deno.test("a transient belongs to the scope or singleton it was built for, else to the caller", () => {
  const [log, File] = resources("File");
  const container = wire((rc) =>
    rc.setManifest(File, [], TRANSIENT).setRule("singleton", useFactory(() => 1, [File]))
      .setRule("scoped", useFactory(() => 1, [File]), JOB)
      .setRule("transient", useFactory(() => 1, [File]), TRANSIENT)
  );
  const scope = container.createScope(PerJob);
  for (const key of ["singleton", "scoped", "transient", File]) scope.get(key);
  for (const key of ["transient", File]) container.get(key);
  container.build(File);
  scope.disposeSync();
  assertEquals(log.length, 3);
  container.disposeSync();
  assertEquals(log.length, 4);
});

Deno.test("usePerKey()'s results are disposed with their owner", () => {
  const [log, Client] = resources("Client");
  const rule = usePerKey(() => new Client(), []);
  const container = wire((rc) => rc.setRule("shared", rule).setRule("scoped", rule, JOB));
  const scope = container.createScope(PerJob);
  const scoped = scope.get("scoped");
  ["a", "b", "a"].forEach((key) => scoped(key));
  scope.get("shared")("a");
  scope.disposeSync();
  assertEquals(log.length, 2);
  assertFails(() => scoped("a"), "disposed");
  container.disposeSync();
  assertEquals(log.length, 3);
});

Deno.test("an instance whose init failed is still disposed", () => {
  const [log, Db] = resources("Db");
  const container = wire((rc) => rc.setManifest(Db, [], { init: () => fail() }));
  assertFails(() => container.get(Db), "construction-failed");
  container.disposeSync();
  assertEquals(log, ["Db"]);
});

Deno.test("every disposer runs even if some throw, and one AggregateError follows", async () => {
  const [first, second] = [new Error("first"), new Error("second")];
  const [log, Db] = resources("Db");
  const open = () => {
    const container = wire((rc) =>
      rc.setRule("a", useFactory(() => 1, [Db]), { dispose: () => fail(second) })
        .setRule("b", useFactory(() => 1, ["a"]), { dispose: () => fail(first), ...JOB })
    );
    container.createScope(PerJob).get("b");
    return container;
  };
  const container = open();
  assertEquals((await assertRejects(() => container.dispose(), AggregateError)).errors, [
    first,
    second,
  ]);
  assertEquals(assertThrows(() => open().disposeSync(), AggregateError).errors, [first, second]);
  await container.dispose();
  assertEquals(log, ["Db", "Db"]);
});

Deno.test("constructions in flight are awaited and disposed, and their requests reject", async () => {
  for (const options of [undefined, JOB, TRANSIENT]) {
    const [log, Db] = resources("Db");
    const container = wire((rc) =>
      rc.setRule("db", useAsyncFactory(() => tick().then(tick).then(() => new Db()), []), options)
    );
    const where = options === JOB ? container.createScope(PerJob) : container;
    const request = assertFailsAsync(() => where.getAsync("db"), "disposed");
    await tick();
    assertFails(() => container.disposeSync(), "async-not-ready");
    await container.dispose();
    assertEquals(log, ["Db"]);
    await request;
  }
});

Deno.test("a second dispose() waits for the first and does nothing new", async () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("db", () => 1, { dispose: () => tick().then(() => log.push("db")) })
  );
  container.get("db");
  const first = container.dispose();
  container.disposeSync();
  await container.dispose();
  assertEquals(log, ["db"]);
  await first;
});

Deno.test("a disposer may dispose its own container", async () => {
  const [log, Db] = resources("Db");
  const container = wire((rc) =>
    rc.setRule("app", useFactory(() => 1, [Db]), { dispose: () => container.dispose() })
  );
  container.get("app");
  await container.dispose();
  assertEquals(log, ["Db"]);
});

Deno.test("a disposer may still use what it was given, and what that builds is disposed too", async () => {
  for (const method of ["dispose", "disposeSync"]) {
    const [log, Audit, File] = resources("Audit", "File");
    const uses = (...calls) => ({
      [Symbol.dispose]() {
        calls.forEach((call) => call());
        assertFails(() => container.get(Audit), "disposed");
        log.push("app");
      },
    });
    const container = wire((rc) =>
      rc.setManifest(File, [], TRANSIENT).setRule("later", (c) => () => c.get(File))
        .setRule("app", useFactory(uses, [lazy(Audit), provider(Audit), provider(File), "later"]))
    );
    container.get("app");
    await container[method]();
    assertEquals([log[0], log.slice(1).sort()], ["app", ["Audit", "File", "File"]]);
  }
});

Deno.test("a container's disposal waits for a scope's that is under way", async () => {
  const [log, Db] = resources("Db");
  const container = wire((rc) =>
    rc.setRule("tx", useFactory(() => 1, [Db]), {
      ...JOB,
      dispose: () => tick().then(() => log.push("tx")),
    })
  );
  const scope = container.createScope(PerJob);
  scope.get("tx");
  await Promise.all([scope.dispose(), container.dispose()]);
  assertEquals(log, ["tx", "Db"]);
});

Deno.test("any use after disposal throws disposed", async () => {
  const Clock = named("Clock");
  const container = wire();
  const [scope, later] = [container.createScope(PerJob), container.get(lazy(Clock))];
  container.get(Clock);
  container.get(Clock);
  await container.dispose();
  const uses = [
    later,
    () => scope.get(Clock),
    () => scope.createScope(PerJob),
    () => container.get(Clock),
    () => container.hasRule(Clock),
    () => container.build(Clock),
    () => container.apply(),
    () => container.createScope(PerJob),
    () => container.scopeFor(defineScope("tab", [Clock]), {}),
    () => container.createChild(),
    () => container.fork(),
    () => container.on("built", () => {}),
  ];
  for (const use of uses) assertFails(use, "disposed");
  await assertFailsAsync(() => container.getAsync(Clock), "disposed");
  await assertFailsAsync(() => container.start(), "disposed");
  await assertFailsAsync(() => container.release(Clock), "disposed");
});

Deno.test("disposeSync() refuses, before touching anything, if a disposer is async-only", async () => {
  const rules = [
    [() => ({ [Symbol.asyncDispose]: tick }), JOB],
    [() => 1, { ...JOB, dispose: async () => await tick() }],
  ];
  for (const [rule, options] of rules) {
    const [log, Db] = resources("Db");
    const container = wire((rc) => rc.setRule("tx", rule, options));
    const scope = container.createScope(PerJob);
    scope.get("tx");
    const db = container.get(Db);
    assertFails(() => container.disposeSync(), "async-not-ready", ["tx"]);
    assertStrictEquals(scope.get(Db), db);
    assertEquals(log, []);
    await container.dispose();
    assertEquals(log, ["Db"]);
  }
});

Deno.test("disposeSync() reports a plain disposer that turns out to return a promise", () => {
  const container = wire((rc) => rc.setRule("db", () => 1, { dispose: () => Promise.resolve() }));
  container.get("db");
  const { errors } = assertThrows(() => container.disposeSync(), AggregateError);
  assertEquals(errors.map(({ code }) => code), ["async-not-ready"]);
});

Deno.test("release() disposes and forgets a singleton and all that was built on it", async () => {
  const [log, Config, Db, Users, Report, File, Clock] = resources(
    "Config",
    "Db",
    "Users",
    "Report",
    "File",
    "Clock",
  );
  const container = wire((rc) =>
    rc.setManifest(Db, [Config, File]).setManifest(File, [], TRANSIENT)
      .setRule("users", (c) => new Users(c.get(Db))).setManifest(Report, [lazy(Db)])
      .setManifest(Clock, [lazy(Db), provider(Db)])
  );
  const [users, clock] = [container.get("users"), container.get(Clock)];
  container.get(Report).args[0]();
  clock.args[1]();
  await container.release(Db);
  assertEquals([log.slice(0, 2).sort(), log.slice(2)], [["Report", "Users"], ["Db", "File"]]);
  assertNotStrictEquals(container.get("users"), users);
  assertStrictEquals(container.get(Clock), clock);
  for (const call of clock.args) assertStrictEquals(call(), container.get(Db));
  assertEquals([Config.made, Db.made], [1, 2]);
});

Deno.test("release() lets the rule be replaced, and follows an alias", async () => {
  const [log, Db] = resources("Db");
  const container = wire((rc) =>
    rc.setRule("db", get(Db)).setRule("users", useFactory((db) => [db], ["db"]))
  );
  container.get("users");
  await container.release("db");
  await container.release("db");
  assertEquals(container.apply((rc) => rc.setRule(Db, () => "fake")).get("users"), ["fake"]);
  assertEquals(log, ["Db"]);
});

Deno.test("release() reaches what open scopes and children built on the singleton", async () => {
  const [log, Db, Tx, View, Other] = resources("Db", "Tx", "View", "Other");
  const container = wire((rc) => rc.setManifest(Tx, [Db], JOB).setManifest(Other, [], JOB));
  const scope = container.createScope(PerJob);
  const child = container.createChild((rc) =>
    rc.setManifest(View, [Db]).setRule("plain", (c) => [c.get(Db)])
  );
  const other = scope.get(Other);
  scope.get(Tx);
  child.get(View);
  child.get("plain");
  await container.release(Db);
  assertEquals(log, ["View", "Tx", "Db"]);
  for (const db of [scope.get(Tx).args[0], child.get(View).args[0], child.get("plain")[0]]) {
    assertStrictEquals(db, container.get(Db));
  }
  assertStrictEquals(scope.get(Other), other);
});

Deno.test("release() waits for a construction in flight, and reports what disposers threw", async () => {
  const cause = new Error("stuck");
  const container = wire((rc) =>
    rc.setRule("db", useAsyncFactory(tick, []), { dispose: () => fail(cause) })
  );
  const request = container.getAsync("db");
  assertEquals((await assertRejects(() => container.release("db"), AggregateError)).errors, [
    cause,
  ]);
  await request;
  assertFails(() => container.get("db"), "async-not-ready");
});

Deno.test("release() disposes an owned useInstance value", async () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("pool", useInstance("pool"), { dispose: (x) => log.push(x) })
  );
  await container.apply(() => {}).release("pool");
  assertEquals(log, ["pool"]);
  await container.dispose();
  assertEquals(log, ["pool"]);
});

Deno.test("release() refuses what is not a singleton of this container", async () => {
  const Db = named("Db");
  const container = wire((rc) => rc.setRule("job", useSoleConstructor(Db), TRANSIENT));
  await assertFailsAsync(() => container.release("job"), "invalid-rule", ["job"]);
  await assertFailsAsync(() => container.createChild().release(Db), "invalid-rule", ["Db"]);
  await assertFailsAsync(() => container.release("none"), "no-rule", ["none"]);
});

Deno.test("what a disposer threw during a failed start() is reported at disposal", async () => {
  const cause = new Error("stuck");
  const container = wire((rc) =>
    rc.setRule("db", useAsyncFactory(() => 1, []), { dispose: () => fail(cause) })
      .setRule("server", () => fail(), { eager: true })
  );
  await assertFailsAsync(() => container.start(), "construction-failed", ["server"]);
  assertEquals((await assertRejects(() => container.dispose(), AggregateError)).errors, [cause]);
});

Deno.test("release() waits for what a scope is building on the key, and for nothing else", async () => {
  const [log, Db, Tx] = resources("Db", "Tx");
  const stuck = Promise.withResolvers();
  const container = wire((rc) =>
    rc.setRule("tx", useAsyncFactory(() => tick().then(tick).then(() => new Tx()), [Db]), JOB)
      .setRule("stuck", useAsyncFactory(() => stuck.promise, []))
  );
  const requests = [container.createScope(PerJob).getAsync("tx"), container.getAsync("stuck")];
  await tick();
  await container.release(Db);
  assertEquals(log, ["Tx", "Db"]);
  stuck.resolve();
  await Promise.all(requests);
});

Deno.test("a second release() waits for the first, and an async factory may release", async () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("old", () => 1, { dispose: () => tick().then(() => log.push("old")) })
      .setRule("new", useAsyncFactory(() => container.release("old").then(() => [...log]), []))
  );
  container.get("old");
  const first = container.release("old");
  assertEquals(await container.getAsync("new"), ["old"]);
  await first;
});

Deno.test("release() covers a key's entries, so that its list can change", async () => {
  const [log, Plugin, Host] = resources("Plugin", "Host");
  const container = wire((rc) =>
    rc.addRule("plugin", useSoleConstructor(Plugin)).setManifest(Host, [all("plugin")])
  );
  container.get(Host);
  await container.release("plugin");
  assertEquals(log, ["Host", "Plugin"]);
  assertEquals(container.apply((rc) => rc.addRule("plugin", () => 2)).get(Host).args[0].length, 2);
});

Deno.test("a later key's dispose option does not take over from the first owner's", () => {
  const [log, Db] = resources("Db");
  const container = wire((rc) =>
    rc.setRule("a", (c) => c.get(Db), { dispose: () => log.push("a") })
      .setRule("b", (c) => c.build(Db)).setRule("c", (c) => c.get("b"), {
        dispose: () => log.push("c"),
      })
  );
  container.get("a");
  container.get("c");
  container.disposeSync();
  assertEquals(log, ["Db", "Db"]);
});

Deno.test("a wrapper around something plain is disposed, and a convention's value if it says so", () => {
  const [log, Outer] = resources("Outer");
  const container = wire((rc) =>
    rc.setRule("plain", () => ({})).wrapRule("plain", () => new Outer())
      .setGeneralRule(
        conventionRule(() => useInstance("value"), { dispose: (value) => log.push(value) }),
      )
  );
  container.get("plain");
  container.get("other");
  container.disposeSync();
  assertEquals(log, ["value", "Outer"]);
});

Deno.test("in a scope too, a consumer goes first even if it got its dependency later", () => {
  const [log, Page, Tx] = resources("Page", "Tx");
  const scope = wire((rc) => rc.setManifest(Page, [lazy(Tx)], JOB).setManifest(Tx, [], JOB))
    .createScope(PerJob);
  scope.get(Page).args[0]();
  scope.disposeSync();
  assertEquals(log, ["Page", "Tx"]);
});

Deno.test("release() follows what was built before a later apply, and what build() asked for", async () => {
  const [log, Db, Old, Built] = resources("Db", "Old", "Built");
  const container = wire((rc) =>
    rc.setRule("step", useFactory(() => 1, [Db]), TRANSIENT).setManifest(Old, ["step"])
      .setRule("built", (c) => c.build(Built)).setTransformRule(Built, (c) => c.get(Db))
  );
  container.get(Old);
  const built = container.get("built");
  validate(container.apply((rc) => rc.setRule("step", () => 2)));
  await container.release(Db);
  assertEquals(log.sort(), ["Built", "Db", "Old"]);
  assertNotStrictEquals(container.get("built"), built);
});

Deno.test("a child's release() of an alias leaves the parent's singleton, and disposal waits for a release", async () => {
  const [log, Db] = resources("Db");
  const parent = wire((rc) =>
    rc.setRule("users", useFactory(() => 1, [Db]), {
      dispose: () => tick().then(() => log.push("users")),
    })
  );
  const child = parent.createChild((rc) => rc.setRule("db", get(Db)));
  const db = child.get("db");
  await child.release("db");
  assertStrictEquals(parent.apply(() => {}).get(Db), db);
  parent.get("users");
  await Promise.all([parent.release("users"), parent.dispose()]);
  assertEquals(log, ["users", "Db"]);
});

Deno.test("a lambda that first runs for a disposer can do all that its c offers", async () => {
  const Report = named("Report");
  const seen = [];
  const container = wire((rc) =>
    rc.setRule("late", (c) => [c.hasRule("job"), c.build(Report) instanceof Report])
      .setRule("job", useFactory((late) => late, [lazy("late")]), {
        dispose: (late) => seen.push(...late()),
      })
  );
  container.get("job");
  await container.dispose();
  assertEquals(seen, [true, true]);
});
