// `start()` beside another `start()`, or beside `dispose()`.
import { assertEquals, assertRejects } from "@std/assert";
import { abortSignal } from "../../../mod.ts";
import { handled } from "../../support/clock.ts";
import { assertFailsAsync, fail, tick, wire } from "../../support/container.ts";
import { assertPending, gate, promptly } from "../../support/gates.ts";
import { journal, needs, needsAsync } from "../../support/services.ts";

/** Three services, each on the one before. The start hook of "b" waits for `hook`. */
function chain(log, hook) {
  return wire((rc) =>
    rc.setRule("a", needs(), log.service("a"))
      .setRule("b", needs("a"), log.service("b", { start: log.held("start b", hook) }))
      .setRule("c", needs("b"), log.service("c"))
      .setRule("other", needs(), log.hooks("other"))
  );
}

Deno.test("calls of start() that overlap run each hook once, and all wait for them", async () => {
  const [log, hook] = [journal(), gate()];
  const container = chain(log, hook);
  const calls = [container.start(), container.start()];
  await tick();
  calls.push(container.start(), container.start(["b"]));
  await assertPending(Promise.race(calls));
  hook.open();
  await Promise.all(calls);
  assertEquals(log.take(), "start a, start b, start c, start other");
});

Deno.test("calls of start() with other roots take turns", async () => {
  const [log, hook] = [journal(), gate()];
  const container = chain(log, hook);
  const calls = [container.start(["b"]), container.start(["other"])];
  await tick();
  assertEquals(log.take(), "start a, start b");
  hook.open();
  await Promise.all(calls);
  assertEquals(log.take(), "start other");
});

Deno.test("calls of start() share the failure of a key that they have in common", async () => {
  const [log, hook] = [journal(), gate()];
  const container = chain(log, hook);
  const calls = [["b"], ["c"]].map((roots) => handled(container.start(roots)));
  const unrelated = container.start(["other"]);
  await tick();
  hook.fail(new Error("no port"));
  for (const call of calls) await assertFailsAsync(() => call, "construction-failed", ["b"]);
  await unrelated;
  const lines = log.take().split(", ").filter((line) => !line.startsWith("close"));
  assertEquals(lines, ["start a", "start b", "stop a", "start other"]);
});

Deno.test("a start() that succeeds has its dependencies running, whatever failed beside it", async () => {
  for (const order of [["bad", "good"], ["good", "bad"]]) {
    const container = wire((rc) =>
      rc.setRule("db", needsAsync(), {
        start: (db) => db.state = "running",
        stop: (db) => db.state = "stopped",
        dispose: (db) => db.state = "closed",
      })
        .setRule("bad", needs("db"), { start: () => tick().then(() => fail()) })
        .setRule("good", needs("db"), { start: (good) => good.state = "running" })
    );
    const outcomes = await Promise.allSettled(order.map((root) => container.start([root])));
    assertEquals(outcomes[order.indexOf("good")].status, "fulfilled");
    const { state, args: [db] } = container.get("good");
    assertEquals([state, db.state], ["running", "running"]);
  }
});

Deno.test("dispose() during start() lets the running hook finish, and begins no other", async () => {
  const [log, hook] = [journal(), gate()];
  const container = chain(log, hook);
  const calls = [container.start(), container.start()].map(handled);
  await tick();
  const disposing = container.dispose();
  await assertPending(disposing);
  assertEquals(log.take(), "start a, start b");
  hook.open();
  for (const call of calls) await assertFailsAsync(() => call, "disposed");
  await disposing;
  assertEquals(log.take(), "stop b, stop a, close c, close b, close a");
});

Deno.test("start() rejects as disposed even if the running hook was its last", async () => {
  const hook = gate();
  const container = wire((rc) => rc.setRule("a", needs(), { start: hook.wait }));
  const starting = handled(container.start());
  await tick();
  const disposing = container.dispose();
  await assertPending(disposing);
  hook.open();
  await assertFailsAsync(() => starting, "disposed");
  await disposing;
});

Deno.test("a hook that fails after dispose() was called is not stopped, and the rest are", async () => {
  const [log, hook] = [journal(), gate()];
  const container = chain(log, hook);
  const starting = handled(container.start());
  await tick();
  const disposing = container.dispose();
  hook.fail(new Error("no port"));
  await assertRejects(() => starting);
  await disposing;
  assertEquals(log.take(), "start a, start b, stop a, close c, close b, close a");
});

Deno.test("dispose() while start() is building runs no hook", async () => {
  const [log, connect] = [journal(), gate()];
  const container = wire((rc) =>
    rc.setRule("a", needs(), log.service("a"))
      .setRule("b", needs("a", abortSignal()), log.service("b", { initAsync: connect.wait }))
  );
  const starting = handled(container.start());
  await tick();
  const disposing = container.dispose();
  connect.open();
  await assertFailsAsync(() => starting, "disposed");
  await disposing;
  assertEquals(log.take(), "close b, close a");
});

Deno.test("dispose() right after the call of start() runs no hook", async () => {
  const log = journal();
  const container = wire((rc) => rc.setRule("a", needs(), log.hooks("a")));
  const starting = handled(container.start());
  await container.dispose();
  await assertFailsAsync(() => starting, "disposed");
  assertEquals(log.take(), "");
});

Deno.test("start() while the stop hooks run rejects as disposed, and starts nothing", async () => {
  const [log, drain] = [journal(), gate()];
  const container = wire((rc) =>
    rc.setRule("a", needs(), { stop: drain.wait }).setRule("b", needs(), log.hooks("b"))
  );
  await container.start(["a"]);
  const disposing = container.dispose();
  await promptly(assertFailsAsync(() => container.start(), "disposed"));
  drain.open();
  await disposing;
  await assertFailsAsync(() => container.start(), "disposed");
  assertEquals(log.take(), "");
});

Deno.test("dispose() during the undoing of a start() stops each once, before any disposer", async () => {
  const [log, drain] = [journal(), gate()];
  const container = wire((rc) =>
    rc.setRule("a", needs(), log.service("a"))
      .setRule("b", needs("a"), log.service("b", { stop: log.held("stop b", drain) }))
      .setRule("c", needs(), { start: () => fail() })
  );
  const starting = handled(container.start());
  await tick();
  const disposing = container.dispose();
  await assertPending(disposing);
  assertEquals(log.take(), "start a, start b, stop b");
  drain.open();
  await assertRejects(() => starting);
  await disposing;
  assertEquals(log.take(), "stop a, close b, close a");
});

Deno.test("a hook may call dispose(), as long as it does not wait for it", async () => {
  const log = journal();
  const calls = [];
  const quit = (line) => () => (calls.push(container.dispose()), log.note(line)());
  const container = wire((rc) =>
    rc.setRule("a", needs(), log.service("a", { start: quit("start a"), stop: quit("stop a") }))
      .setRule("b", needs(), log.hooks("b"))
  );
  await promptly(assertFailsAsync(() => container.start(), "disposed"));
  await promptly(Promise.all(calls));
  assertEquals(log.take(), "start a, stop a, close a");
});
