// An instance can fail after a consumer has taken it, as in a deferred transform. It is disposed
// all the same, and consumers still go first.
import { assertEquals } from "@std/assert";
import { defineScope, provider, useAsyncFactory, useFactory, usePerKey } from "../../mod.ts";
import { assertFails, assertFailsAsync, closing, fail, tick } from "../support/container.ts";
import { TRANSIENT, wire } from "../support/container.ts";
import { gate, resource, slowResource } from "../support/gates.ts";

const PerJob = defineScope("job");

function failingLate(key) {
  return (rc) => rc.setTransformRule(key, () => fail(), { deferred: true });
}

function wireWithFailingDb(log, module) {
  return wire((rc) => rc.setRule("db", () => resource("db", log)), failingLate("db"), module);
}

Deno.test("a failed singleton is disposed after a scope's transient that took it", async () => {
  const log = [];
  const container = wireWithFailingDb(
    log,
    (rc) => rc.setRule("repo", useFactory(() => resource("repo", log), ["db"]), TRANSIENT),
  );
  assertFails(() => container.createScope(PerJob).get("repo"), "construction-failed");
  await container.dispose();
  assertEquals(log, ["repo", "db"]);
});

Deno.test("a failed singleton is disposed after what a lambda built on it for another", async () => {
  const log = [];
  const container = wireWithFailingDb(
    log,
    (rc) =>
      rc.setRule("app", useFactory(() => ({}), ["repo"]))
        .setRule("repo", (c) => (c.get("db"), resource("repo", log)), TRANSIENT),
  );
  assertFails(() => container.get("app"), "construction-failed");
  await container.dispose();
  assertEquals(log, ["repo", "db"]);
});

Deno.test("a failed singleton is not disposed under an async factory that has it", async () => {
  const [log, connected] = [[], gate()];
  const connect = () => connected.wait().then(() => log.push("used"));
  const container = wireWithFailingDb(
    log,
    (rc) => rc.setRule("repo", useAsyncFactory(connect, ["db"])),
  );
  const request = assertFailsAsync(() => container.getAsync("repo"), "construction-failed");
  await tick();
  await assertFailsAsync(() => container.getAsync("db"), "construction-failed");
  await tick();
  connected.open();
  await request;
  await container.dispose();
  assertEquals(log, ["used", "db"]);
});

Deno.test("a transient whose deferred transform fails in a scope is disposed at once", () => {
  const log = [];
  const File = closing("File", log);
  const container = wire((rc) => rc.setManifest(File, [], TRANSIENT), failingLate(File));
  assertFails(() => container.createScope(PerJob).get(File), "construction-failed");
  assertEquals(log, ["File"]);
});

Deno.test("a failed singleton waits for the disposer of a consumer that failed before it", async () => {
  const [log, closed] = [[], gate()];
  const container = wireWithFailingDb(
    log,
    (rc) =>
      rc.setRule("app", useFactory(() => slowResource("app", log, closed), ["db"]), {
        init: () => fail(),
      }),
  );
  assertFails(() => container.get("app"), "construction-failed");
  assertFails(() => container.get("db"), "construction-failed");
  closed.open();
  await container.dispose();
  assertEquals(log.slice(-2), ["app", "db"]);
});

Deno.test("a singleton whose init builds a consumer that fails is disposed after that", async () => {
  const [log, closed] = [[], gate()];
  const openDb = (app) => ({ app, ...resource("db", log) });
  const container = wire((rc) =>
    rc.setRule("db", useFactory(openDb, [provider("app")]), { init: (db) => void db.app() })
      .setRule("app", useFactory(() => slowResource("app", log, closed), ["db"]), {
        init: () => fail(),
      })
  );
  assertFails(() => container.get("db"), "construction-failed");
  closed.open();
  await container.dispose();
  assertEquals(log, ["app", "db"]);
});

Deno.test("a parent's singleton that fails in each start() of a child does not pile up", async () => {
  const log = [];
  const Db = closing("Db", log);
  const child = wire((rc) => rc.setManifest(Db, [], { eager: true }), failingLate(Db))
    .createChild();
  await assertFailsAsync(() => child.start(), "construction-failed");
  await assertFailsAsync(() => child.start(), "construction-failed");
  assertEquals(log, ["Db", "Db"]);
});

Deno.test("a failed singleton is disposed after a per-key result that was built on it", async () => {
  const log = [];
  const container = wireWithFailingDb(
    log,
    (rc) =>
      rc.setRule("repoFor", usePerKey(() => resource("repo", log), ["db"]))
        .setRule("app", useFactory((repoFor) => [repoFor("north")], ["repoFor"])),
  );
  assertFails(() => container.get("app"), "construction-failed");
  await container.dispose();
  assertEquals(log, ["repo", "db"]);
});

Deno.test("a failed singleton waits for the disposer of a scope's failed transient", async () => {
  const [log, closed] = [[], gate()];
  const container = wireWithFailingDb(
    log,
    (rc) =>
      rc.setRule("job", useFactory(() => slowResource("job", log, closed), ["db"]), TRANSIENT)
        .setTransformRule("job", () => fail()),
  );
  const scope = container.createScope(PerJob);
  await Promise.allSettled([scope.getAsync("job"), scope.getAsync("db")]);
  closed.open();
  await container.dispose();
  assertEquals(log, ["job", "db"]);
});
