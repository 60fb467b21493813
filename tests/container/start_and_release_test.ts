// A `start()` that overlaps a `release` of keys with hooks.
import { assertEquals, assertNotStrictEquals } from "@std/assert";
import { useFactory } from "../../mod.ts";
import { tick, wire } from "../support/container.ts";
import { gate } from "../support/gates.ts";

const onDb = () => useFactory((db) => ({ db }), ["db"]);

Deno.test("a start() during a release's stop hooks leaves a new instance running", async () => {
  const [workerIsIdle, dbIsIdle, running] = [gate(), gate(), new Set()];
  const container = wire((rc) =>
    rc.setRule("db", () => ({}), { stop: dbIsIdle.wait }).setRule("worker", onDb(), {
      start: (worker) => running.add(worker),
      stop: (worker) => workerIsIdle.wait().then(() => running.delete(worker)),
    })
  );
  await container.start();
  const oldDb = container.get("db");
  const release = container.release("db");
  await tick();
  const start = container.start();
  workerIsIdle.open();
  await tick();
  dbIsIdle.open();
  await Promise.all([release, start]);
  assertEquals(running.size, 1);
  assertNotStrictEquals([...running][0].db, oldDb);
});

Deno.test("what is first started during a release's stop hook stops before what it uses", async () => {
  const [drained, log] = [gate(), []];
  const container = wire((rc) =>
    rc.setRule("db", () => ({}), { stop: () => log.push("db") })
      .setRule("web", onDb(), { stop: drained.wait })
      .setRule("worker", onDb(), { start() {}, stop: () => log.push("worker") })
  );
  await container.start(["web"]);
  const both = Promise.all([container.release("db"), container.start(["worker"])]);
  await tick();
  drained.open();
  await both;
  await container.dispose();
  assertEquals(log, ["db", "worker", "db"]);
});

Deno.test("start() does not start the consumer of what a release has stopped meanwhile", async () => {
  const [connected, log] = [gate(), []];
  const container = wire((rc) =>
    rc.setRule("db", () => ({}), { start: connected.wait, stop: () => log.push("db stops") })
      .setRule("worker", onDb(), { start: () => log.push("worker starts") })
  );
  const start = container.start();
  await tick();
  const release = container.release("db");
  connected.open();
  await Promise.all([start, release]);
  assertEquals(log, ["db stops"]);
});
