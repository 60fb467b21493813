// The hooks of children and forks.
import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { useInstance } from "../../../mod.ts";
import { handled } from "../../support/clock.ts";
import { assertFails, assertFailsAsync, fail, tick, wire } from "../../support/container.ts";
import { assertPending, gate, promptly } from "../../support/gates.ts";
import { errorsOf, journal, needs, needsAsync } from "../../support/services.ts";

const db = (log) => (rc) => rc.setRule("db", needsAsync(), log.service("db"));
const plugin = (log, options?) => (rc) =>
  rc.setRule("plugin", needs("db"), log.service("plugin", options));

Deno.test("a child starts and stops only its own instances", async () => {
  const log = journal();
  const parent = wire(db(log));
  const child = parent.createChild(plugin(log));
  await child.start();
  assertEquals(log.take(), "start plugin");
  await parent.start();
  await child.dispose();
  assertEquals(log.take(), "start db, stop plugin, close plugin");
});

Deno.test("a parent's start() runs no hook of a child's", async () => {
  const log = journal();
  const parent = wire(db(log));
  await parent.createChild(plugin(log)).getAsync("plugin");
  await parent.start();
  assertEquals(log.take(), "start db");
});

Deno.test("dispose() stops children first, and disposes nothing until all have stopped", async () => {
  const log = journal();
  const parent = wire(db(log));
  const child = parent.createChild(plugin(log));
  const inner = child.createChild((rc) => rc.setRule("inner", needs(), log.hooks("inner")));
  for (const container of [inner, child, parent]) await container.start();
  log.take();
  await parent.dispose();
  assertEquals(log.take(), "stop inner, stop plugin, stop db, close plugin, close db");
});

Deno.test("a parent with no hook remembers a child that has only something to stop", async () => {
  const [log, drain] = [journal(), gate()];
  const parent = wire();
  const child = parent.createChild()
    .createChild((rc) => rc.setRule("a", () => 1, { stop: log.held("stop a", drain) }));
  child.get("a");
  assertFails(() => parent.disposeSync(), "async-not-ready");
  const disposing = parent.dispose();
  await assertPending(disposing);
  assertEquals([log.take(), parent.disposed, child.disposed], ["stop a", false, false]);
  drain.open();
  await disposing;
});

Deno.test("what a child's stop hook throws joins the parent's AggregateError", async () => {
  const log = journal();
  const stuck = new Error("stuck");
  const parent = wire(db(log));
  await parent.createChild(plugin(log, { stop: () => fail(stuck) })).start();
  assertEquals(await errorsOf(parent.dispose()), [stuck]);
});

Deno.test("a parent's dispose() waits for a child that is already stopping", async () => {
  const [log, drain] = [journal(), gate()];
  const parent = wire(db(log));
  const child = parent.createChild(plugin(log, { stop: log.held("stop plugin", drain) }));
  await parent.start();
  await child.start();
  log.take();
  const calls = [child.dispose(), parent.dispose()];
  await tick();
  assertEquals(log.take(), "stop plugin");
  drain.open();
  await Promise.all(calls);
  assertEquals(log.take().split(", ").sort(), ["close db", "close plugin", "stop db"]);
});

Deno.test("a parent's dispose() during a child's start() lets the running hook finish", async () => {
  const [log, begin] = [journal(), gate()];
  const parent = wire();
  const child = parent.createChild((rc) =>
    rc.setRule("a", needs(), log.hooks("a", { start: begin.wait }))
      .setRule("b", needs(), log.hooks("b"))
  );
  const starting = handled(child.start());
  await tick();
  const disposing = parent.dispose();
  await assertPending(disposing);
  begin.open();
  await assertFailsAsync(() => starting, "disposed");
  await disposing;
  assertEquals(log.take(), "stop a");
});

Deno.test("a child that starts while its parent stops is refused, or else stopped", async () => {
  const [log, drain] = [journal(), gate()];
  const parent = wire((rc) => rc.setRule("server", needs(), { stop: drain.wait }));
  await parent.start();
  const disposing = parent.dispose();
  await tick();
  const child = parent.createChild((rc) => rc.setRule("a", needs(), log.hooks("a")));
  const [{ status }] = await promptly(Promise.allSettled([child.start()]));
  drain.open();
  await disposing;
  assertEquals(log.take(), status === "fulfilled" ? "start a, stop a" : "");
});

Deno.test("a parent's hooks may start and dispose a child", async () => {
  const log = journal();
  const parent = wire(db(log), (rc) =>
    rc.setRule("host", () => parent.createChild(plugin(log)), {
      start: (child) => child.start(),
      stop: (child) => child.dispose(),
    }));
  await promptly(parent.start());
  await promptly(parent.dispose());
  assertEquals(log.take(), "start db, start plugin, stop plugin, close plugin, stop db, close db");
});

Deno.test("a child's failed start() stops nothing of its parent's", async () => {
  const log = journal();
  const parent = wire(db(log));
  await parent.start();
  const child = parent.createChild(plugin(log, { start: () => fail() }));
  await assertFailsAsync(() => child.start(), "construction-failed", ["plugin"]);
  assertEquals(log.take(), "start db, close plugin");
});

Deno.test("a parent's release() stops what a child built on the key", async () => {
  const log = journal();
  const parent = wire(db(log));
  const child = parent.createChild(plugin(log));
  for (const round of [1, 2]) {
    await parent.start();
    await child.start();
    await parent.release("db");
    const expected = "start db, start plugin, stop plugin, stop db, close plugin, close db";
    assertEquals(log.take(), expected, `round ${round}`);
  }
});

Deno.test("a child's instance that a parent's apply makes stale is still stopped, once", async () => {
  const log = journal();
  const parent = wire();
  const child = parent.createChild((rc) => rc.setRule("a", needs(), log.service("a")));
  await child.start();
  parent.apply((rc) => rc.setTransformRule("a", () => {}));
  await child.start();
  await parent.dispose();
  const lines = log.take().split(", ");
  const count = (line) => lines.filter((other) => other === line).length;
  assertEquals([count("stop a"), count("close a")], [count("start a"), count("start a")]);
});

Deno.test("a child that wraps its parent's instance does not start it again", async () => {
  const log = journal();
  const parent = wire(db(log));
  const child = parent.createChild((rc) => rc.wrapRule("db", (_, inner) => [inner]));
  await parent.start();
  await child.start();
  await child.dispose();
  assertEquals(log.take(), "start db");
});

Deno.test("a child that follows its parent's rule by itself starts its own instance", async () => {
  const started = [];
  const parent = wire((rc) => rc.setRule("a", needs(), { start: (it) => started.push(it) }));
  const child = parent.createChild((rc) => rc.setTransformRule("a", () => {}));
  await child.start();
  assertEquals(started.length, 1);
  assertStrictEquals(started[0], child.get("a"));
  assertNotStrictEquals(started[0], parent.get("a"));
});

Deno.test("a fork starts and stops its own instances, apart from the original", async () => {
  const log = journal();
  const original = wire(db(log), plugin(log));
  await original.start();
  log.take();
  const fork = original.fork((rc) => rc.setRule("db", useInstance("fake"), { override: true }));
  await fork.start();
  assertEquals(log.take(), "start plugin");
  await original.dispose();
  log.take();
  await fork.dispose();
  assertEquals(log.take(), "stop plugin, close plugin");
});

Deno.test("the fork of a child starts its copies of the parent's keys too", async () => {
  const log = journal();
  const fork = wire(db(log)).createChild(plugin(log)).fork();
  await fork.start();
  await fork.dispose();
  assertEquals(log.take(), "start db, start plugin, stop plugin, stop db, close plugin, close db");
});
