// `timeout` bounds each `start` and `stop` hook.
import { assert, assertEquals, assertRejects } from "@std/assert";
import { abortSignal } from "../../../mod.ts";
import { fakeClock, handled, never } from "../../support/clock.ts";
import { assertFailsAsync, tick, wire, wireWith } from "../../support/container.ts";
import { assertPending, gate, promptly } from "../../support/gates.ts";
import { errorsOf, journal, needs } from "../../support/services.ts";

Deno.test("a start hook that takes too long fails as timed-out, and start() is undone", async () => {
  for (const [general, own] of [[{ timeout: 50 }, {}], [{ timeout: 10 }, { timeout: 50 }]]) {
    using clock = fakeClock();
    const log = journal();
    const container = wireWith(general, (rc) =>
      rc.setRule("a", needs(), log.hooks("a"))
        .setRule("b", needs(abortSignal()), log.hooks("b", { start: never, ...own })));
    const starting = handled(container.start());
    await clock.pass(49);
    await assertPending(starting);
    const [signal] = container.get("b").args;
    await clock.pass(1);
    await promptly(assertFailsAsync(() => starting, "timed-out", ["b"]));
    assert(signal.aborted);
    await promptly(container.dispose());
    assertEquals([log.take(), clock.running], ["start a, stop a", 0]);
  }
});

Deno.test("each hook has the whole time limit to itself, and leaves no timer", async () => {
  using clock = fakeClock();
  const slow = () => new Promise((resolve) => setTimeout(resolve, 40));
  const options = { initAsync: slow, start: slow, stop: slow, dispose: slow };
  const container = wireWith(
    { timeout: 50 },
    (rc) => rc.setRule("a", needs(), options).setRule("b", needs("a"), options),
  );
  for (const call of ["start", "dispose"]) {
    const running = container[call]();
    await clock.pass(160);
    await promptly(running);
    assertEquals(clock.running, 0);
  }
});

Deno.test("timeout: Infinity lifts the limit from a key's hooks", async () => {
  using clock = fakeClock();
  const [begin, drain] = [gate(), gate()];
  const options = { start: begin.wait, stop: drain.wait, timeout: Infinity };
  const container = wireWith({ timeout: 50 }, (rc) => rc.setRule("a", needs(), options));
  for (const [call, hook] of [["start", begin], ["dispose", drain]]) {
    const running = container[call]();
    await clock.pass(1000);
    await assertPending(running);
    hook.open();
    await running;
  }
});

Deno.test("a start hook that ends after its time limit is stopped then, if it succeeded", async () => {
  for (const [outcome, expected] of [["open", "stop a"], ["fail", ""]]) {
    using clock = fakeClock();
    const log = journal();
    const hook = gate();
    const options = log.hooks("a", { start: hook.wait, timeout: 50 });
    const container = wire((rc) => rc.setRule("a", needs(), options));
    const starting = handled(container.start());
    await clock.pass(50);
    await assertFailsAsync(() => starting, "timed-out");
    assertEquals(log.take(), "");
    hook[outcome](new Error("late"));
    await tick();
    assertEquals(log.take(), expected);
    await container.dispose();
    assertEquals(log.take(), "");
  }
});

Deno.test("a late start hook stops its own instance, and not the one that took its place", async () => {
  using clock = fakeClock();
  const hook = gate();
  const stopped = [];
  let made = 0;
  const container = wire((rc) =>
    rc.setRule("a", () => ++made, {
      start: (instance) => instance === 1 && hook.wait(),
      stop: (instance) => stopped.push(instance),
      timeout: 50,
    })
  );
  handled(container.start());
  await clock.pass(50);
  await promptly(container.start());
  hook.open();
  await tick();
  assertEquals([stopped, container.get("a")], [[1], 2]);
  await container.dispose();
  assertEquals(stopped, [1, 2]);
});

Deno.test("an older instance whose start hook timed out is not started a second time", async () => {
  using clock = fakeClock();
  const started = [];
  const start = (instance) => started.push(instance) === 1 && never();
  const container = wire((rc) => rc.setRule("a", needs(), { start, timeout: 50 }));
  container.get("a");
  handled(container.start());
  await clock.pass(50);
  await promptly(container.start());
  assertEquals(new Set(started).size, 2);
});

Deno.test("a stop hook that takes too long joins the AggregateError, and the rest go on", async () => {
  using clock = fakeClock();
  const log = journal();
  const hook = gate();
  const container = wireWith({ timeout: 50 }, (rc) =>
    rc.setRule("a", needs(), log.service("a"))
      .setRule("b", needs("a"), log.service("b", { stop: hook.wait })));
  await container.start();
  log.take();
  const disposing = handled(container.dispose());
  await clock.pass(49);
  assertEquals(log.take(), "");
  await clock.pass(1);
  const errors = await promptly(errorsOf(disposing));
  assertEquals(errors.map(({ code, path }) => [code, path]), [["timed-out", ["b"]]]);
  assertEquals(log.take(), "stop a, close b, close a");
  // The test runner would report this if nothing handled it.
  hook.fail(new Error("late"));
  await tick();
});

Deno.test("dispose() waits for a stuck start hook only until its time limit", async () => {
  using clock = fakeClock();
  const log = journal();
  const container = wireWith(
    { timeout: 50 },
    (rc) => rc.setRule("a", needs(), log.service("a")).setRule("b", needs(), { start: never }),
  );
  const starting = handled(container.start());
  await clock.pass(10);
  const disposing = container.dispose();
  await clock.pass(40);
  await promptly(disposing);
  await promptly(assertRejects(() => starting));
  assertEquals(log.take(), "start a, stop a, close a");
});
