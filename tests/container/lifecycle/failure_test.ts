// A `start()` that fails is undone.
import { assertEquals, assertFalse, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { assertStringIncludes } from "@std/assert";
import { abortSignal, defineScope, useAsyncFactory, useFactory } from "../../../mod.ts";
import { useInstance } from "../../../mod.ts";
import { handled } from "../../support/clock.ts";
import { assertFailsAsync, fail, named, tick, wire } from "../../support/container.ts";
import { gate } from "../../support/gates.ts";
import { errorsOf, journal, needs, needsAsync } from "../../support/services.ts";

/** A hook that fails the first time, and is `hook` from then on. */
function failingOnce(hook) {
  let calls = 0;
  return () => calls++ ? hook() : fail();
}

Deno.test("a failed hook has start() stop what it started, and dispose what it built", async () => {
  const cause = new Error("the secret is hunter2");
  for (const start of [() => fail(cause), () => Promise.reject(cause)]) {
    const log = journal();
    const container = wire((rc) =>
      rc.setRule("a", needs(), log.service("a")).setRule("b", needs("a"), log.service("b"))
        .setRule("c", needs("b"), log.service("c", { start }))
        .setRule("d", needs("c"), log.service("d"))
    );
    const error = await assertFailsAsync(() => container.start(), "construction-failed", ["c"]);
    assertStrictEquals(error.cause, cause);
    assertStringIncludes(error.message, "start");
    assertFalse(error.message.includes("hunter2"));
    assertEquals(
      log.take(),
      "start a, start b, stop b, stop a, close d, close c, close b, close a",
    );
    assertFalse(container.disposed);
    await container.dispose();
    assertEquals(log.take(), "");
  }
});

Deno.test("if building fails, no start hook runs", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("a", needs(), log.service("a")).setRule("b", useAsyncFactory(() => fail(), ["a"]))
  );
  await assertFailsAsync(() => container.start(), "construction-failed", ["b"]);
  assertEquals(log.take(), "close a");
});

Deno.test("a failed start() stops what it built with only a stop hook, before disposing it", async () => {
  for (const options of [{ initAsync: () => tick().then(() => fail()) }, { start: () => fail() }]) {
    for (const keys of [["a", "bad"], ["bad", "a"]]) {
      const log = journal();
      const optionsOf = { a: log.service("a", { start: undefined }), bad: options };
      const container = wire((rc) =>
        keys.forEach((key) => rc.setRule(key, needsAsync(), optionsOf[key]))
      );
      await assertFailsAsync(() => container.start(), "construction-failed", ["bad"]);
      assertEquals(log.take(), "stop a, close a");
      await container.dispose();
      assertEquals(log.take(), "");
    }
  }
});

Deno.test("the next start() builds and starts new instances", async () => {
  const log = journal();
  const Server = named("Server");
  const container = wire((rc) =>
    rc.setManifest(Server, [], log.hooks("server"))
      .setRule("b", needs(), log.hooks("b", { start: failingOnce(log.note("start b")) }))
  );
  await assertFailsAsync(() => container.start(), "construction-failed");
  log.take();
  await container.start();
  await container.dispose();
  assertEquals([Server.made, log.take()], [2, "start server, start b, stop b, stop server"]);
});

Deno.test("after a failed start(), the rule to blame can be replaced", async () => {
  const log = journal();
  const container = wire((rc) => rc.setRule("a", needs(), { start: () => fail() }));
  await assertFailsAsync(() => container.start(), "construction-failed");
  await container.apply((rc) => rc.setRule("a", needs(), log.hooks("a"))).start();
  assertEquals(log.take(), "start a");
});

Deno.test("a failed start() leaves running what an earlier one started", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("a", needs(), log.service("a")).setRule("b", needs("a"), log.service("b"))
      .setRule("c", needs(), { start: () => fail() })
  );
  await container.start(["a"]);
  const running = container.get("a");
  await assertFailsAsync(() => container.start(), "construction-failed", ["c"]);
  assertEquals(log.take(), "start a, start b, stop b, close b");
  assertStrictEquals(container.get("a"), running);
  await container.dispose();
  assertEquals(log.take(), "stop a, close a");
});

Deno.test("the next start() replaces an older instance that a failed one stopped", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("a", needs(), log.service("a"))
      .setRule("user", needs("a"), { dispose: log.note("close user") })
      .setRule("b", needs(), { start: failingOnce(() => {}) })
  );
  const [old] = container.get("user").args;
  await assertFailsAsync(() => container.start(), "construction-failed");
  assertEquals(log.take(), "start a, stop a");
  await container.start();
  assertEquals(log.take(), "close user, close a, start a");
  assertNotStrictEquals(container.get("user").args[0], old);
});

Deno.test("an older instance that a failed start() never started stays", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("a", needs(), { start: failingOnce(() => {}) }).setRule(
      "b",
      needs(),
      log.service("b"),
    )
  );
  const old = container.get("b");
  await assertFailsAsync(() => container.start(), "construction-failed");
  await container.start();
  assertStrictEquals(container.get("b"), old);
  assertEquals(log.take(), "start b");
});

Deno.test("an older instance with only a stop hook outlives a failed start()", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("a", needs(), log.service("a", { start: undefined }))
      .setRule("b", needs("a"), { start: () => fail() })
  );
  container.get("a");
  await assertFailsAsync(() => container.start(), "construction-failed");
  assertEquals(log.take(), "");
  await container.dispose();
  assertEquals(log.take(), "stop a, close a");
});

Deno.test("a useInstance value starts again after a start() that was undone", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("a", useInstance({}), log.hooks("a"))
      .setRule("b", needs(), { start: failingOnce(() => {}) })
  );
  await assertFailsAsync(() => container.start(), "construction-failed");
  await container.start();
  await container.dispose();
  assertEquals(log.take(), "start a, stop a, start a, stop a");
});

Deno.test("a stop hook that throws in the undoing hides nothing, and is not lost", async () => {
  const log = journal();
  const stuck = new Error("stuck");
  const container = wire((rc) =>
    rc.setRule("a", needs(), log.hooks("a"))
      .setRule("b", needs(), log.service("b", { stop: () => fail(stuck) }))
      .setRule("c", needs(), { start: () => fail() })
  );
  await assertFailsAsync(() => container.start(), "construction-failed", ["c"]);
  assertEquals(log.take(), "start a, start b, stop a, close b");
  assertEquals(await errorsOf(container.dispose()), [stuck]);
});

Deno.test("the undoing aborts every signal, and lets a stop hook finish its job", async () => {
  const log = journal();
  const PerJob = defineScope("job");
  const signals = [];
  const signalled = useFactory((signal) => signals.push(signal), [abortSignal()]);
  let job;
  const container = wire((rc) =>
    rc.setRule("pool", needs(), { dispose: log.note("close pool") })
      .setRule("tx", needs("pool"), { lifetime: PerJob, dispose: log.note("close tx") })
      .setRule("worker", signalled, {
        start: () => (job = container.createScope(PerJob)).get("tx"),
        stop: () => log.note(`aborted: ${signals[0].aborted}, ended: ${job.disposed}`)(),
      })
      .setRule("server", signalled, { start: () => fail() })
  );
  await assertFailsAsync(() => container.start(), "construction-failed");
  assertEquals(signals.map(({ aborted }) => aborted), [true, true]);
  await container.dispose();
  assertEquals(log.take(), "aborted: true, ended: false, close tx, close pool");
});

Deno.test("a failed start() stops what was still being built, once that is there", async () => {
  const [log, listen] = [journal(), gate()];
  const container = wire((rc) =>
    rc.setRule("a", useAsyncFactory(listen.wait, []), log.service("a", { start: undefined }))
      .setRule("bad", useAsyncFactory(() => fail(), []))
  );
  const starting = handled(container.start());
  await tick();
  listen.open({});
  await assertFailsAsync(() => starting, "construction-failed", ["bad"]);
  assertEquals(log.take(), "stop a, close a");
});
