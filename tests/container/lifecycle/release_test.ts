// `release` stops what it is about to dispose.
import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { abortSignal, defineScope, get, provider, useInstance } from "../../../mod.ts";
import { handled } from "../../support/clock.ts";
import { fail, tick, wire } from "../../support/container.ts";
import { assertPending, gate, promptly } from "../../support/gates.ts";
import { errorsOf, journal, needs } from "../../support/services.ts";

function application(log, options?) {
  return wire((rc) =>
    rc.setRule("config", needs()).setRule("db", needs("config"), log.service("db"))
      .setRule("server", needs("db"), log.service("server", options))
      .setRule("other", needs(), log.hooks("other"))
  );
}

Deno.test("release() stops all that is built on the key, and the next start() starts anew", async () => {
  const log = journal();
  const container = application(log);
  await container.start();
  const old = container.get("server");
  log.take();
  await container.release("config");
  assertEquals(log.take(), "stop server, stop db, close server, close db");
  assertNotStrictEquals(container.get("server"), old);
  assertEquals(log.take(), "");
  await container.start();
  await container.dispose();
  assertEquals(
    log.take(),
    "start db, start server, stop server, stop db, stop other, close server, close db",
  );
});

Deno.test("release() leaves running the key's dependencies, and holders of a provider", async () => {
  const log = journal();
  const container = application(log)
    .apply((rc) => rc.setRule("monitor", needs(provider("server")), log.hooks("monitor")));
  await container.start();
  container.get("monitor").args[0]();
  log.take();
  await container.release("server");
  assertEquals(log.take(), "stop server, close server");
});

Deno.test("release() does not stop what was never started", async () => {
  const log = journal();
  const container = application(log);
  container.get("server");
  await container.release("db");
  assertEquals(log.take(), "close server, close db");
});

Deno.test("release() stops entries, aliases, wrapped keys and values", async () => {
  const modules = [
    (options) => (rc) => rc.addRule("a", needs(), options),
    (options) => (rc) => rc.setRule("a", needs()).setRule("alias", get("a"), options),
    (options) => (rc) => rc.setRule("a", needs(), options).wrapRule("a", (_, inner) => [inner]),
    (options) => (rc) => rc.setRule("a", useInstance({}), options),
  ];
  for (const module of modules) {
    const log = journal();
    const container = wire(module(log.hooks("a")));
    await container.start();
    await container.release("a");
    assertEquals(log.take(), "start a, stop a", String(module));
    container.apply((rc) => rc.removeRule("a").setRule("a", needs(), log.hooks("new")));
    await container.start(["a"]);
    await container.dispose();
    assertEquals(log.take(), "start new, stop new", String(module));
  }
});

Deno.test("a stop hook that throws has release() reject, after the rest", async () => {
  const log = journal();
  const stuck = new Error("stuck");
  const container = application(log, { stop: () => fail(stuck) });
  await container.start();
  log.take();
  assertEquals(await errorsOf(container.release("db")), [stuck]);
  assertEquals(log.take(), "stop db, close server, close db");
  await container.dispose();
});

Deno.test("release() lets a worker finish its job on the old instances", async () => {
  const [log, job] = [journal(), gate()];
  const PerJob = defineScope("job");
  const container = wire((rc) =>
    rc.setRule("db", needs(), { dispose: log.note("close db") })
      .setRule("tx", needs("db"), { lifetime: PerJob, dispose: log.note("close tx") })
      .setRule("worker", needs(abortSignal(), "db"), { stop: log.held("drain", job) })
  );
  await container.start();
  const [signal] = container.get("worker").args;
  const scope = container.createScope(PerJob);
  const tx = scope.get("tx");
  const releasing = container.release("db");
  await assertPending(releasing);
  assertEquals([log.take(), signal.aborted], ["drain", true]);
  assertStrictEquals(scope.get("tx"), tx);
  job.open();
  await releasing;
  assertEquals(log.take(), "close tx, close db");
});

Deno.test("a start() during release() starts the new instance once the old has stopped", async () => {
  const [log, drain] = [journal(), gate()];
  const container = application(log, { stop: log.held("stop server", drain) });
  await container.start();
  log.take();
  const calls = [container.release("server"), container.start()];
  await tick();
  assertEquals(log.take(), "stop server");
  drain.open();
  await Promise.all(calls);
  assertEquals(log.take().split(", ").sort(), ["close server", "start server"]);
});

Deno.test("release() during a start hook waits for it, and then stops the instance", async () => {
  const [log, begin] = [journal(), gate()];
  const container = application(log, { start: log.held("start server", begin) });
  const starting = container.start(["server"]);
  await tick();
  const releasing = container.release("db");
  await assertPending(releasing);
  assertEquals(log.take(), "start db, start server");
  begin.open();
  await Promise.all([starting, releasing]);
  assertEquals(log.take(), "stop server, stop db, close server, close db");
});

Deno.test("start() never starts an instance that was released while an earlier hook ran", async () => {
  const begin = gate();
  const lines = [];
  const note = (what) => (instance) => lines.push(`${what} ${instance}`);
  let made = 0;
  const container = wire((rc) =>
    rc.setRule("a", needs(), { start: begin.wait })
      .setRule("b", () => ++made, {
        start: note("start"),
        stop: note("stop"),
        dispose: note("close"),
      })
  );
  const starting = container.start();
  await tick();
  const releasing = container.release("b");
  await tick();
  begin.open();
  await Promise.all([starting, releasing]);
  await container.start();
  await container.dispose();
  const before = lines[0] === "start 1" ? ["start 1", "stop 1"] : [];
  assertEquals(lines, [...before, "close 1", "start 2", "stop 2", "close 2"]);
});

Deno.test("release() and dispose() that overlap stop each once, and in order", async () => {
  const release = (key) => (container) => container.release(key);
  const dispose = (container) => container.dispose();
  const pairs = [
    [release("server"), dispose],
    [release("db"), dispose],
    [dispose, release("db")],
    [release("server"), release("db")],
    [release("db"), release("db")],
  ];
  for (const [index, [first, second]] of pairs.entries()) {
    const [log, drain] = [journal(), gate()];
    const container = application(log, { stop: log.held("stop server", drain) });
    await container.start(["server"]);
    log.take();
    const calls = [first(container)];
    await tick();
    calls.push(handled(second(container)));
    await tick();
    assertEquals(log.take(), "stop server", `pair ${index}`);
    drain.open();
    await promptly(Promise.allSettled(calls));
    const lines = log.take().split(", ");
    assertEquals(lines.toSorted(), ["close db", "close server", "stop db"], `pair ${index}`);
    assertEquals(lines.at(-1), "close db", `pair ${index}`);
  }
});
