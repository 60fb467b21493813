// What a request leaves behind when it fails: nothing that a later one can meet, and nothing open.
import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { all, defineScope, get, lazy, optional, props, useAsyncFactory } from "../../mod.ts";
import { useConstructor, useFactory, useInstance, withParams } from "../../mod.ts";
import { assertFails, assertFailsAsync, closing, fail, named, tick } from "../support/container.ts";
import { TRANSIENT, wire } from "../support/container.ts";
import { assertPending, gate, promptly, resource, slowResource } from "../support/gates.ts";

const PerJob = defineScope("job");
const JOB = { lifetime: PerJob };
const needs = (...deps) => useFactory((...args) => args, deps);
const broken = (...deps) => useFactory(() => fail(), deps);

/** A function that throws at its first call only. */
function flaky() {
  let calls = 0;
  return () => calls++ ? {} : fail();
}

/** The options by which a factory's transient is known to be the container's to dispose. */
const CLOSED = {
  ...TRANSIENT,
  dispose: (one) => (one[Symbol.asyncDispose] ?? one[Symbol.dispose]).call(one),
};

Deno.test("a retry of getAsync() does not meet the old failure in a second consumer", async () => {
  const repos = [
    (rc, once, options) => rc.setRule("repo", useFactory(once, ["db"]), options),
    (rc, once, options) => rc.setRule("repo", useAsyncFactory(once, ["db"]), options),
    (rc, once, options) => rc.setRule("repo", needs("db"), { ...options, init: once }),
    (rc, once, options) => rc.setRule("repo", needs("db"), { ...options, initAsync: once }),
    (rc, once, options) => rc.setRule("repo", needs("db"), options).setTransformRule("repo", once),
    (rc, once, options) => rc.setRule("repo", needs("db"), options).wrapRule("repo", once),
  ];
  for (const repo of repos) {
    for (const options of [undefined, JOB]) {
      const scope = wire((rc) =>
        repo(rc, flaky(), options).setRule("db", useAsyncFactory(() => "db", []))
          .setRule("users", needs("repo"), options).setRule("app", needs("repo", "users"), options)
      ).createScope(PerJob);
      await assertFailsAsync(() => scope.getAsync("app"), "construction-failed", ["app", "repo"]);
      const [first, [second]] = await scope.getAsync("app");
      assertStrictEquals(first, second);
    }
  }
});

Deno.test("a retry starts clean through every form, and by get() too", async () => {
  for (const form of [optional, (key) => props({ key }), () => "alias", () => all("list")]) {
    const container = wire((rc) =>
      rc.setRule("db", useAsyncFactory(() => "db", [])).setRule("repo", useFactory(flaky(), ["db"]))
        .setRule("alias", get("repo")).addRule("list", needs("repo"))
        .setRule("users", needs(form("repo"))).setRule("app", needs(form("repo"), "users"))
    );
    await assertFailsAsync(() => container.getAsync("app"), "construction-failed");
    const [direct, [indirect]] = container.get("app");
    assertEquals(direct, indirect);
  }
});

Deno.test("a retry joins a construction that outlasts the failed request", async () => {
  const connected = gate();
  const Db = named("Db");
  const container = wire((rc) =>
    rc.setManifest(Db, [], { initAsync: connected.wait })
      .setRule("queue", useAsyncFactory(flaky(), [])).setRule("app", needs("queue", Db))
  );
  const first = assertFailsAsync(() => container.getAsync("app"), "construction-failed");
  await tick();
  const retry = container.getAsync(props({ queue: "queue", db: Db }));
  connected.open();
  await first;
  assertStrictEquals((await promptly(retry)).db, container.get("app")[1]);
  assertEquals(Db.made, 1);
});

Deno.test("what a failed getAsync() did not finish can be replaced, and is not waited for", async () => {
  const container = wire((rc) =>
    rc.setRule("db", useAsyncFactory(() => "db", [])).setRule("repo", broken("db"))
      .setRule("users", needs("repo")).setRule("app", needs("repo", "users"))
  );
  await assertFailsAsync(() => container.getAsync("app"), "construction-failed");
  container.apply((rc) => rc.setRule("repo", () => "repo").setRule("users", () => "users"));
  assertEquals(container.get("app"), ["repo", "users"]);
  container.disposeSync();
});

Deno.test("a failed request to a container disposes its transients at once, consumers first", async () => {
  const jobs = [
    (rc) => rc.setRule("job", broken("writer"), TRANSIENT),
    (rc) => rc.setRule("job", needs("writer", "none"), TRANSIENT),
    (rc) => rc.setRule("job", useFactory((get) => [get(), fail()], [lazy("writer")]), TRANSIENT),
    (rc) => rc.setRule("job", needs("writer"), { ...TRANSIENT, init: () => fail() }),
    (rc) => rc.setRule("job", needs("writer"), TRANSIENT).wrapRule("job", () => fail()),
    (rc) => rc.setRule("job", needs("writer"), TRANSIENT).setTransformRule("job", () => fail()),
    (rc) =>
      rc.setRule("job", needs("writer"), TRANSIENT)
        .setTransformRule("job", () => fail(), { deferred: true }),
  ];
  for (const job of jobs) {
    const log = [];
    const container = wire(job, (rc) =>
      rc.setRule("db", () => resource("db", log))
        .setRule("file", useConstructor(closing("file", log), withParams("db")), TRANSIENT)
        .setRule("writer", needs("file"), { ...TRANSIENT, dispose: () => log.push("writer") }));
    // Often enough for the key to get hot.
    for (let round = 0; round < 40; round++) {
      await assertRejects(async () => await container[round % 2 ? "get" : "getAsync"]("job"));
      assertEquals(log.splice(0), ["writer", "file"]);
    }
    container.disposeSync();
    assertEquals(log, ["db"]);
  }
});

Deno.test("a transient whose own init fails is disposed, as is one made by build()", () => {
  const log = [];
  const [File, Report] = [closing("File", log), closing("Report", log)];
  const container = wire((rc) =>
    rc.setManifest(File, [], TRANSIENT)
      .setManifest(Report, [File], { ...TRANSIENT, init: () => fail() })
  );
  assertFails(() => container.get(Report), "construction-failed");
  assertFails(() => container.build(Report), "construction-failed");
  assertEquals(log, ["Report", "File", "Report", "File"]);
});

Deno.test("a failed request leaves alone what others own, and an earlier request's transients", () => {
  const log = [];
  const File = closing("File", log);
  const container = wire((rc) =>
    rc.setManifest(File, [], TRANSIENT).setRule("cache", needs(File))
      .setRule("value", useInstance(new File())).setRule("passed", (c) => c.get("value"), TRANSIENT)
      .setRule("job", broken("cache", "passed"), TRANSIENT)
  );
  container.get(File);
  assertFails(() => container.get("job"), "construction-failed");
  assertEquals(log, []);
  container.disposeSync();
  assertEquals(log, ["File"]);
});

Deno.test("a transient that arrives after its request has failed is disposed", async () => {
  const [log, opened] = [[], gate()];
  const File = closing("file", log);
  const container = wire((rc) =>
    rc.setManifest(File, [], { ...TRANSIENT, initAsync: opened.wait })
      .setRule("bad", useAsyncFactory(() => fail(), []))
      .setRule("job", needs(File, "bad"), TRANSIENT)
  );
  const request = assertFailsAsync(() => container.getAsync("job"), "construction-failed");
  await tick();
  opened.open();
  await request;
  await tick();
  assertEquals(log, ["file"]);
});

Deno.test("the container's disposal waits for the async disposers of a failed request", async () => {
  const [log, closed] = [[], gate()];
  const container = wire((rc) =>
    rc.setRule("db", () => resource("db", log)).setRule("job", broken("tx"), TRANSIENT)
      .setRule("tx", needs("db"), {
        ...TRANSIENT,
        dispose: () => (log.push("tx begins"), closed.wait().then(() => log.push("tx"))),
      })
  );
  assertFails(() => container.get("job"), "construction-failed");
  assertEquals(log, ["tx begins"]);
  assertFails(() => container.disposeSync(), "async-not-ready");
  const disposal = container.dispose();
  await assertPending(disposal);
  closed.open();
  await promptly(disposal);
  assertEquals(log, ["tx begins", "tx", "db"]);
});

Deno.test("release() waits for the async disposers of a failed request", async () => {
  const [log, closed] = [[], gate()];
  const container = wire((rc) =>
    rc.setRule("db", () => resource("db", log)).setRule("job", broken("tx"), TRANSIENT)
      .setRule("tx", useFactory(() => slowResource("tx", log, closed), ["db"]), CLOSED)
  );
  assertFails(() => container.get("job"), "construction-failed");
  const release = container.release("db");
  await assertPending(release);
  closed.open();
  await promptly(release);
  assertEquals(log, ["tx", "db"]);
});

Deno.test("what the disposers of a failed request throw is reported at the container's disposal", async () => {
  const [cause, stuck] = [new Error("cause"), new Error("stuck")];
  for (const dispose of [() => fail(stuck), () => Promise.reject(stuck)]) {
    const container = wire((rc) =>
      rc.setRule("file", () => ({}), { ...TRANSIENT, dispose })
        .setRule("job", useFactory(() => fail(cause), ["file"]), TRANSIENT)
    );
    assertStrictEquals(assertFails(() => container.get("job"), "construction-failed").cause, cause);
    await tick();
    assertEquals((await assertRejects(() => container.dispose(), AggregateError)).errors, [stuck]);
  }
});

Deno.test("a retry at once does not meet the old failure in a job that waited for it", async () => {
  const connected = gate();
  const connect = flaky();
  const container = wire((rc) => {
    rc.setRule("0", useAsyncFactory(() => connected.wait().then(connect), []));
    for (let link = 1; link <= 9; link++) {
      rc.setRule(`${link}`, useAsyncFactory(() => link, [`${link - 1}`]));
    }
    rc.setRule("app", needs("0", "9"));
  });
  const retry = container.getAsync("app").catch(() => container.getAsync("app"));
  await tick();
  connected.open();
  assertEquals(await promptly(retry), [{}, 9]);
});

Deno.test("a failed start() disposes what a lambda's failed form or build() had built", async () => {
  const lambdas = [
    (c) => c.get(props({ db: "db", rest: "broken" })),
    (c) => c.buildWithConstructor(named("App"), withParams("db", "broken")),
  ];
  for (const lambda of lambdas) {
    const log = [];
    const container = wire((rc) =>
      rc.setRule("db", () => resource("db", log)).setRule("broken", broken())
        .setRule("app", lambda, { eager: true })
    );
    await assertFailsAsync(() => container.start(), "construction-failed");
    assertEquals(log, ["db"]);
  }
});

Deno.test("a factory in flight keeps its transients when another request fails what they took", async () => {
  const [log, opened] = [[], gate()];
  const container = wire((rc) =>
    rc.setRule("config", needs()).setTransformRule("config", () => fail(), { deferred: true })
      .setRule("file", useFactory(() => resource("file", log), ["config"]), CLOSED)
      .setRule("job", useAsyncFactory(opened.wait, ["file"]), CLOSED)
  );
  const job = container.getAsync("job");
  await tick();
  assertFails(() => container.get("config"), "construction-failed");
  assertEquals(log, []);
  opened.open(resource("job", log));
  await assertFailsAsync(() => job, "construction-failed");
  assertEquals(log, ["job", "file"]);
});

Deno.test("what a failed request's disposer asks for does not fail the next request", () => {
  const closer = useFactory((later) => ({ [Symbol.dispose]: later }), [lazy("config")]);
  const container = wire((rc) =>
    rc.setRule("config", needs()).setTransformRule("config", () => fail(), { deferred: true })
      .setRule("job", closer, { ...TRANSIENT, init: () => fail() }).setRule("other", () => 1)
  );
  assertFails(() => container.get("job"), "construction-failed", ["job"]);
  assertEquals(container.get("other"), 1);
});

Deno.test("a retry does not join a job that waits for one which a deferred transform has failed", async () => {
  const [connecting, log] = [gate(), []];
  let failures = 1;
  const container = wire((rc) =>
    rc.setRule("db", useAsyncFactory(() => ({}), []))
      .setTransformRule("db", () => void (failures-- > 0 && fail()), { deferred: true })
      .setRule(
        "pool",
        useAsyncFactory(() => connecting.wait().then(() => resource("pool", log)), ["db"]),
      )
      .setRule("app", useAsyncFactory(() => "app", ["pool"]))
  );
  const first = container.getAsync("app");
  first.catch(() => {});
  await tick();
  await assertFailsAsync(() => container.getAsync("db"), "construction-failed");
  const retry = container.getAsync("app");
  await assertFailsAsync(() => promptly(first), "construction-failed", ["app", "pool", "db"]);
  connecting.open();
  assertEquals(await retry, "app");
  await container.dispose();
  assertEquals(log, ["pool", "pool"]);
});
