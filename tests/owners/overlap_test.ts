// `dispose`, `release`, a failed `start` and requests, while another of them is under way.
import { assertEquals, assertNotStrictEquals, assertRejects } from "@std/assert";
import { assertStrictEquals } from "@std/assert";
import { all, defineScope, lazy, provider, useAsyncFactory, useFactory } from "../../mod.ts";
import {
  assertFails,
  assertFailsAsync,
  fail,
  tick,
  TRANSIENT,
  wire,
} from "../support/container.ts";
import { assertPending, gate, promptly, resource, slowResource } from "../support/gates.ts";

const PerJob = defineScope("job");
const JOB = { lifetime: PerJob };

/** A database, and a transaction on it whose disposal lasts until `closed` is opened. */
function withTransaction(options?) {
  const [log, closed] = [[], gate()];
  const tx = useFactory(() => slowResource("tx", log, closed), ["config", "db"]);
  const container = wire((rc) =>
    rc.setRule("config", () => ({})).setRule("db", () => resource("db", log))
      .setRule("tx", tx, options)
  );
  /** Asserts that the operations wait for the transaction, and then end. */
  async function assertWait(...operations) {
    for (const operation of operations) await assertPending(operation);
    assertEquals(log, []);
    closed.open();
    await promptly(Promise.all(operations));
    assertEquals(log, ["tx", "db"]);
  }
  return { container, tx, assertWait };
}

Deno.test("release() waits for a consumer whose scope is being disposed", async () => {
  for (const options of [JOB, TRANSIENT]) {
    const { container, assertWait } = withTransaction(options);
    const scope = container.createScope(PerJob);
    scope.get("tx");
    const disposal = scope.dispose();
    await tick();
    await assertWait(disposal, container.release("db"));
  }
});

Deno.test("release() waits for a consumer whose child is disposing or releasing it", async () => {
  for (const end of [(child) => child.dispose(), (child) => child.release("own")]) {
    const { container, tx, assertWait } = withTransaction();
    const child = container.createChild((rc) => rc.setRule("own", tx));
    child.get("own");
    const ending = end(child);
    await tick();
    await assertWait(ending, container.release("db"));
  }
});

Deno.test("two releases at once keep consumers first", async () => {
  for (const keys of [["config", "db"], ["db", "config"], ["tx", "db"], ["db", "db"]]) {
    const { container, assertWait } = withTransaction();
    container.get("tx");
    await assertWait(...keys.map((key) => container.release(key)));
  }
});

Deno.test("a scope's disposal waits for what a release is disposing in it", async () => {
  const { container, assertWait } = withTransaction(JOB);
  const scope = container.createScope(PerJob);
  scope.get("tx");
  const release = container.release("db");
  await tick();
  await assertWait(release, scope.dispose());
});

Deno.test("a container's disposal waits for its child's release", async () => {
  const { container, tx, assertWait } = withTransaction();
  const child = container.createChild((rc) => rc.setRule("own", tx));
  child.get("own");
  await assertWait(child.release("own"), container.dispose());
});

Deno.test("release() and dispose() wait for what a failed start() is disposing", async () => {
  for (const end of [(container) => container.release("db"), (container) => container.dispose()]) {
    const { container, assertWait } = withTransaction();
    container.apply((rc) =>
      rc.setRule("server", useFactory(() => fail(), ["tx"]), { eager: true })
    );
    container.get("db");
    const start = assertFailsAsync(() => container.start(), "construction-failed");
    await tick();
    await assertWait(start, end(container));
  }
});

Deno.test("release() does not wait for the disposal of something unrelated", async () => {
  const { container, assertWait } = withTransaction(JOB);
  container.apply((rc) => rc.setRule("cache", () => ({}), { dispose() {} })).get("cache");
  const scope = container.createScope(PerJob);
  scope.get("tx");
  const disposal = scope.dispose();
  await promptly(container.release("cache"));
  await assertWait(disposal, container.dispose());
});

Deno.test("disposeSync() refuses while a release is under way", async () => {
  const { container, assertWait } = withTransaction();
  container.get("tx");
  const release = container.release("config");
  await tick();
  assertFails(() => container.disposeSync(), "async-not-ready");
  await assertWait(release, container.dispose());
});

Deno.test("a disposer's error is reported once, by the operation that ran it", async () => {
  const [closed, stuck] = [gate(), new Error("stuck")];
  const container = wire((rc) => rc.setRule("db", () => ({}), { dispose: closed.wait }));
  container.get("db");
  const release = assertRejects(() => container.release("db"), AggregateError);
  await tick();
  const disposal = container.dispose();
  closed.fail(stuck);
  assertEquals((await release).errors, [stuck]);
  await promptly(disposal);
});

/** Each request for "tx" stays in flight until its gate in `begun` is opened. */
function withTraffic() {
  const [log, begun] = [[], []];
  let made = 0;
  async function begin(db) {
    begun.push(gate());
    await begun.at(-1).wait();
    return { db, ...resource(`tx on ${db.name}`, log) };
  }
  const container = wire((rc) =>
    rc.setRule("db", () => ({ name: `db ${++made}` }), { dispose: ({ name }) => log.push(name) })
      .setRule("tx", useAsyncFactory(begin, ["db"]), JOB)
  );
  return { container, log, begun, request: () => container.createScope(PerJob).getAsync("tx") };
}

Deno.test("release() ends under steady traffic, since later requests get a new instance", async () => {
  const { container, log, begun, request } = withTraffic();
  const early = request();
  await tick();
  const release = container.release("db");
  const late = request();
  await assertPending(release);
  assertEquals(log, []);

  begun[0].open();
  await promptly(release);
  assertEquals(log, ["tx on db 1", "db 1"]);
  begun[1].open();
  assertEquals([(await early).db.name, (await late).db.name], ["db 1", "db 2"]);
  assertStrictEquals((await late).db, container.get("db"));
});

Deno.test("a scope does not keep what a request in flight finished on a released instance", async () => {
  const { container, begun } = withTraffic();
  const scope = container.createScope(PerJob);
  const early = scope.getAsync("tx");
  await tick();
  const release = container.release("db");
  const late = scope.getAsync("tx");
  await tick();
  for (const { open } of begun.toReversed()) open();
  await promptly(release);
  assertEquals([(await early).db.name, (await late).db.name], ["db 1", "db 2"]);
  assertStrictEquals(scope.get("tx"), await late);
});

Deno.test("release() forgets at once, before it has disposed anything", async () => {
  const { container, assertWait } = withTransaction();
  const [db, tx] = [container.get("db"), container.get("tx")];
  const release = container.release("db");
  assertNotStrictEquals(container.get("db"), db);
  const fresh = container.get("tx");
  assertNotStrictEquals(fresh, tx);
  await assertWait(release);
  assertStrictEquals(container.get("tx"), fresh);
});

Deno.test("release() ends when the construction that it waits for fails", async () => {
  const { container, log, begun, request } = withTraffic();
  const early = assertFailsAsync(request, "construction-failed");
  await tick();
  const release = container.release("db");
  begun[0].fail(new Error("refused"));
  await promptly(Promise.all([early, release]));
  assertEquals(log, ["db 1"]);
});

Deno.test("a disposer's lazy() or provider() does not give a disposed singleton", async () => {
  for (const form of [lazy, provider]) {
    for (const method of ["dispose", "disposeSync"]) {
      const log = [];
      const container = wire((rc) =>
        rc.setRule("db", () => resource("db", log))
          .setRule("buffer", useFactory((db) => ({ db }), [form("db")]), {
            dispose: ({ db }) => (db(), log.push("buffer")),
          })
      );
      container.get("buffer");
      container.get("db");
      await container[method]();
      assertEquals(log, ["buffer", "db"]);
    }
  }
});

Deno.test("a lazy() that was never called orders what lies behind a transient too", () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("db", () => resource("db", log))
      .setRule("query", useFactory(() => ({}), ["db"]), TRANSIENT)
      .setRule("buffer", useFactory(() => resource("buffer", log), [lazy("query")]))
  );
  container.get("buffer");
  container.get("db");
  container.disposeSync();
  assertEquals(log, ["buffer", "db"]);
});

Deno.test("an instance whose scope or container ends during its construction is disposed", async () => {
  for (const options of [undefined, JOB]) {
    for (const rule of [(make) => make, (make) => useFactory(make, [])]) {
      const log = [];
      let disposal;
      const make = () => (disposal = owner.dispose(), resource("file", log));
      const container = wire((rc) => rc.setRule("file", rule(make), options));
      const owner = options ? container.createScope(PerJob) : container;
      try {
        owner.get("file");
      } catch (error) {
        assertEquals(error.code, "disposed");
      }
      await promptly(disposal);
      await promptly(container.dispose());
      assertEquals(log, ["file"]);
    }
  }
});

Deno.test("a disposing listener can still use the fork of a child", async () => {
  const fork = wire((rc) => rc.setRule("port", () => 80)).createChild().fork();
  const seen = [];
  fork.on("disposing", () => seen.push(fork.get("port")));
  await fork.dispose();
  assertEquals(seen, [80]);
});

Deno.test("a lazy() or provider() that a lambda got and never called counts for the order", () => {
  for (const form of [lazy, provider]) {
    const log = [];
    const container = wire((rc) =>
      rc.setRule("db", () => resource("db", log))
        .setRule("buffer", (c) => ({ ...resource("buffer", log), db: c.get(form("db")) }))
    );
    container.get("buffer");
    container.get("db");
    container.disposeSync();
    assertEquals(log, ["buffer", "db"]);
  }
});

Deno.test("a transform's transient outlasts its consumer, whose lambda has got one too", () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("file", () => resource("file", log), TRANSIENT)
      .setRule("app", (c) => ({ ...resource("app", log), file: c.get("file") }))
      .setTransformRule("app", (c) => void c.get("file"))
  );
  container.get("app");
  container.disposeSync();
  assertEquals(log, ["app", "file", "file"]);
});

Deno.test("a second try of start() does not build on what a release is disposing", async () => {
  const [log, closed] = [[], gate()];
  let made = 0;
  const container = wire((rc) =>
    rc.setRule("db", () => ({ id: ++made, ...slowResource("db", log, closed) }))
      .setRule("queue", useAsyncFactory(tick, []))
      .setRule("app", useAsyncFactory((db) => ({ db }), ["db"]))
      .setTransformRule("app", (c) => void c.get("queue"))
  );
  container.get("db");
  const [started, released] = [container.start(), container.release("db")];
  await started;
  closed.open();
  await released;
  assertEquals(container.get("app").db.id, 2);
});

Deno.test("an async transient in flight is not lost when its rule is replaced", async () => {
  for (const lifetime of ["transient", "singleton"]) {
    for (const options of [TRANSIENT, undefined]) {
      const [log, opened] = [[], gate()];
      const old = resource("old", log);
      const container = wire((rc) =>
        rc.setRule("file", useAsyncFactory(opened.wait, []), TRANSIENT)
          .setRule("reader", useFactory((file) => [file], ["file"]), options)
      );
      const first = container.getAsync("reader");
      await tick();
      container.apply((rc) => rc.setRule("file", () => "new", { lifetime }));
      assertEquals(await promptly(container.getAsync("reader")), ["new"]);
      opened.open(old);
      assertEquals(await first, [options ? old : "new"]);
      await container.dispose();
      assertEquals(log, options ? [] : ["old"]);
    }
  }
});

Deno.test("a child's getAsync() waits for what its parent has just made async", async () => {
  const parent = wire((rc) => rc.setRule("db", () => "old", TRANSIENT));
  const child = parent.createChild((rc) => rc.setRule("app", useAsyncFactory((db) => db, ["db"])));
  const app = child.getAsync("app");
  parent.apply((rc) => rc.setRule("db", useAsyncFactory(() => "new", [])));
  assertEquals(await app, "new");
});

Deno.test("a release after an apply does not have a request in flight fill another key's place", async () => {
  const [log, opened] = [[], gate()];
  const container = wire((rc) =>
    rc.setRule("db", useAsyncFactory(opened.wait, []))
      .setRule("app", useFactory(() => resource("app", log), ["db"]))
  );
  const request = container.getAsync("app");
  const released = container.apply((rc) => rc.addRule("db", () => "replica")).release("db");
  opened.open();
  await promptly(Promise.all([request, released]));
  assertEquals(log, []);
  assertStrictEquals(await container.getAsync("app"), await request);
});

Deno.test("a release waits for a request that an apply has led to its key", async () => {
  const [log, first, second] = [[], gate(), gate()];
  const logging = (name) => () => (log.push(`new ${name}`), resource(name, log));
  const container = wire((rc) =>
    rc.setRule("db", logging("db")).setRule("step", () => "old", TRANSIENT)
      .setRule("first", useAsyncFactory(first.wait, []))
      .setRule("second", useAsyncFactory(second.wait, []))
      .setRule("tx", useAsyncFactory(logging("tx"), ["db"]), TRANSIENT)
      .setRule("app", useAsyncFactory(logging("app"), ["first", "step"]))
  );
  const request = container.getAsync("app");
  await tick();
  container.apply((rc) => rc.setRule("step", useFactory(() => "new", ["tx", "second"])));
  first.open();
  await tick();
  const released = container.release("db");
  second.open();
  await promptly(Promise.all([request, released]));
  assertEquals(log, ["new db", "new tx", "new app", "app", "tx", "db"]);
});

Deno.test("a request in flight follows a key that an apply gives another lifetime", async () => {
  const opened = gate();
  const container = wire((rc) =>
    rc.setRule("config", () => "config").setRule("db", useAsyncFactory(opened.wait, []))
      .setRule("app", useFactory(() => "old", ["db"]))
  );
  container.get("config");
  const request = container.getAsync("app");
  container.apply((rc) => rc.setRule("app", useAsyncFactory(() => "new", []), TRANSIENT));
  opened.open();
  assertEquals([await promptly(request), container.get("config")], ["new", "config"]);
});

/** A singleton in flight, whose transient "step" waits for "db" and then needs "last". */
async function withStepInFlight(app) {
  const opened = gate();
  const container = wire((rc) =>
    rc.setRule("db", useAsyncFactory(opened.wait, [])).setRule("last", () => "last")
      .setRule("step", useFactory(() => "old", ["db", "last"]), TRANSIENT)
      .setRule("app", app((step) => step, ["step"]))
  );
  const request = container.getAsync("app");
  await tick();
  return { container, request, opened };
}

Deno.test("a request after an apply does not meet the wait of the transient that it replaced", async () => {
  const { container, request, opened } = await withStepInFlight(useFactory);
  container.apply((rc) => rc.setRule("step", () => "new"));
  assertEquals(await promptly(container.getAsync("app")), "new");
  opened.open();
  assertEquals(await request, "new");
});

Deno.test("an apply that turns a dependency round does not have a job wait for itself", async () => {
  const { container, request, opened } = await withStepInFlight(useAsyncFactory);
  container.apply((rc) =>
    rc.setRule("step", () => "new").setRule("last", useFactory((app) => app, ["app"]))
  );
  opened.open();
  await assertFailsAsync(() => promptly(request), "circular");
  assertEquals(await container.getAsync("last"), "new");
});

Deno.test("the container disposes what start() built of a key that has become a transient", async () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("db", useAsyncFactory(() => "db", [])).setRule("app", () => "old", { eager: true })
  );
  const started = container.start();
  container.apply((rc) => rc.setRule("app", () => resource("app", log), TRANSIENT));
  await started;
  await container.dispose();
  assertEquals(log, ["app"]);
});

Deno.test("a request that a release waits for also waits for what an apply adds", async () => {
  const opened = gate();
  const container = wire((rc) =>
    rc.setRule("db", useAsyncFactory(opened.wait, []))
      .setRule("app", useFactory((_, routes) => routes, ["db", all("route")]))
  );
  const [request, released] = [container.getAsync("app"), container.release("db")];
  container.apply((rc) => rc.addRule("route", useAsyncFactory(() => "/", [])));
  opened.open();
  assertEquals(await request, ["/"]);
  await released;
});
