// What `dispose()` does before it disposes.
import { assert, assertEquals, assertFalse, assertRejects } from "@std/assert";
import { assertStringIncludes } from "@std/assert";
import { abortSignal, defineScope, lazyAsync, useInstance } from "../../../mod.ts";
import { assertFails, fail, tick, wire } from "../../support/container.ts";
import { assertPending, gate, resource } from "../../support/gates.ts";
import { journal, needs, needsAsync } from "../../support/services.ts";

const PerJob = defineScope("job");

async function started(...modules) {
  const container = wire(...modules);
  await container.start();
  return container;
}

Deno.test("dispose() runs every stop hook, in reverse, before any disposer", async () => {
  const log = journal();
  const container = await started((rc) =>
    rc.setRule("a", needs(), log.service("a")).setRule("b", needs("a"), log.service("b"))
  );
  await container.dispose();
  assertEquals(log.take(), "start a, start b, stop b, stop a, close b, close a");
});

Deno.test("dispose() awaits each stop hook, and so does a second dispose()", async () => {
  const log = journal();
  const [first, second] = [gate(), gate()];
  const container = await started((rc) =>
    rc.setRule("a", needs(), { start() {}, stop: log.held("a", second) })
      .setRule("b", needs(), { start() {}, stop: log.held("b", first) })
  );
  const calls = [container.dispose()];
  for (const [line, hook] of [["b", first], ["a", second]]) {
    calls.push(container.dispose());
    await assertPending(Promise.race(calls));
    assertEquals(log.take(), line);
    hook.open();
  }
  await Promise.all(calls);
  await container.dispose();
  assertEquals(log.take(), "");
});

Deno.test("the order of stopping is the reverse of starting, not of registration", async () => {
  const log = journal();
  const container = wire((rc) =>
    ["a", "b", "c"].forEach((key) => rc.setRule(key, needs(), log.hooks(key)))
  );
  await container.start(["b"]);
  await container.start();
  await container.dispose();
  assertEquals(log.take(), "start b, start a, start c, stop c, stop a, stop b");
});

Deno.test("while a stop hook runs, the container and its scopes are in full use", async () => {
  const log = journal();
  const drain = gate();
  const container = await started((rc) =>
    rc.setRule("server", needs(), { stop: drain.wait })
      .setRule("tx", needsAsync("pool"), { lifetime: PerJob, dispose: log.note("close tx") })
      .setRule("pool", needs(), { dispose: log.note("close pool") })
  );
  container.on("disposing", log.note("disposing"));
  const open = container.createScope(PerJob);
  const disposing = container.dispose();
  await tick();
  assertEquals([container.disposed, open.disposed], [false, false]);
  await open.getAsync("tx");
  await container.createScope(PerJob).getAsync("tx");
  assertEquals(log.take(), "");
  drain.open();
  await disposing;
  assertEquals([container.disposed, open.disposed], [true, true]);
  assertEquals(log.take(), "disposing, close tx, close tx, close pool");
});

Deno.test("a key's own abortSignal() aborts just before its stop hook", async () => {
  const seen = [];
  const keys = ["pool", "a", "b"];
  const stop = () => seen.push(keys.filter((_, index) => signals[index].aborted));
  const container = await started((rc) =>
    rc.setRule("pool", needs(abortSignal()))
      .setRule("a", needs(abortSignal(), "pool"), { stop })
      .setRule("b", needsAsync(abortSignal(), "a"), { start() {}, stop })
  );
  const signals = keys.map((key) => container.get(key).args[0]);
  await container.dispose();
  assertEquals(seen, [["b"], ["a", "b"]]);
  assert(signals[0].aborted);
});

Deno.test("stop hooks that throw join the AggregateError, and the rest go on", async () => {
  const log = journal();
  const [thrown, rejected, late] = ["thrown", "rejected", "late"].map((text) => new Error(text));
  const container = await started((rc) =>
    rc.setRule("pool", needs(), log.hooks("pool", { dispose: () => fail(late) }))
      .setRule("queue", needs("pool"), log.service("queue", { stop: () => fail(thrown) }))
      .setRule("web", needs("queue"), log.service("web", { stop: () => Promise.reject(rejected) }))
  );
  log.take();
  const { errors, message } = await assertRejects(() => container.dispose(), AggregateError);
  assertEquals(errors, [rejected, thrown, late]);
  for (const key of ["web", "queue", "pool"]) assertStringIncludes(message, key);
  assertEquals(log.take(), "stop pool, close web, close queue");
  assert(container.disposed);
});

Deno.test("stop runs for what was started, or was built and has no start hook", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("unstarted", needs(), log.hooks("unstarted"))
      .setRule("unbuilt", needs(), { stop: log.note("stop unbuilt") })
      .setRule("failed", needs(), { init: () => fail(), stop: log.note("stop failed") })
      .setRule("db", needs(), { stop: log.note("stop db") })
      .setRule("server", needsAsync("db"), { stop: log.note("stop server") })
  );
  container.get("unstarted");
  assertFails(() => container.get("failed"), "construction-failed");
  await container.getAsync("server");
  await container.dispose();
  assertEquals(log.take(), "stop server, stop db");
});

Deno.test("a consumer with only a stop hook stops before its started dependency", async () => {
  for (const isBuiltFirst of [false, true]) {
    const log = journal();
    const container = wire((rc) =>
      rc.setRule("server", needs("db"), { stop: log.note("stop server") })
        .setRule("db", needs(), log.hooks("db"))
    );
    if (isBuiltFirst) container.get("server");
    await container.start();
    await container.dispose();
    assertEquals(log.take(), "start db, stop server, stop db");
  }
});

Deno.test("a key with only a stop hook stops after a consumer that reached it later", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("server", needs(lazyAsync("db")), log.hooks("server"))
      .setRule("db", needsAsync(), { stop: log.note("stop db") })
  );
  await container.start(["server"]);
  await container.get("server").args[0]();
  await container.dispose();
  assertEquals(log.take(), "start server, stop server, stop db");
});

Deno.test("what a stop hook builds is stopped too, before any disposer", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("a", needs(), { stop: () => container.get("b"), dispose: log.note("close a") })
      .setRule("b", needs(), { stop: log.note("stop b") })
  );
  container.get("a");
  await container.dispose();
  assertEquals(log.take(), "stop b, close a");
});

Deno.test("with no stop hook due, disposal begins within the call of dispose()", async () => {
  for (const options of [{}, { start() {} }]) {
    const container = await started((rc) => rc.setRule("a", needs(), options));
    const disposing = container.dispose();
    assert(container.disposed);
    await disposing;
  }
});

Deno.test("disposeSync() refuses while a stop hook is due, and touches nothing", async () => {
  const log = journal();
  const container = await started((rc) => rc.setRule("server", needs(), log.service("server")));
  const { message } = assertFails(() => container.disposeSync(), "async-not-ready");
  assertStringIncludes(message, "server");
  assertFalse(container.disposed);
  await container[Symbol.asyncDispose]();
  assertEquals(log.take(), "start server, stop server, close server");
});

Deno.test("disposeSync() refuses while a hook runs", async () => {
  const [begin, drain] = [gate(), gate()];
  const container = wire((rc) => rc.setRule("a", needs(), { start: begin.wait, stop: drain.wait }));
  for (const [call, hook] of [["start", begin], ["dispose", drain]]) {
    const running = container[call]();
    await tick();
    assertFails(() => container.disposeSync(), "async-not-ready");
    hook.open();
    await running;
  }
});

Deno.test("disposeSync() works where no stop hook is due", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("unstarted", needs(), log.service("unstarted"))
      .setRule("endless", needs("unstarted"), log.service("endless", { stop: undefined }))
      .setRule("released", needs(), log.hooks("released"))
  );
  await container.start(["released"]);
  await container.release("released");
  container.get("endless");
  log.take();
  container.disposeSync();
  assertEquals(log.take(), "close endless, close unstarted");
});

Deno.test("a scope's disposal stops no singleton that was built through it", async () => {
  const log = journal();
  const container = wire((rc) => rc.setRule("a", needs(), { stop: log.note("stop a") }));
  const scope = container.createScope(PerJob);
  scope.get("a");
  scope.disposeSync();
  assertEquals(log.take(), "");
  await container.dispose();
  assertEquals(log.take(), "stop a");
});

Deno.test("a useInstance value is stopped, and still not disposed", async () => {
  const closed = [];
  const log = journal();
  const value = useInstance(resource("value", closed));
  await (await started((rc) => rc.setRule("a", value, log.hooks("a")))).dispose();
  assertEquals([log.take(), closed], ["start a, stop a", []]);
});
