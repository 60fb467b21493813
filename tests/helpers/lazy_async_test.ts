import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { all, defineScope, lazy, lazyAsync, optional, props, useAsyncFactory } from "../../mod.ts";
import { useFactory, useInstance, validate } from "../../mod.ts";
import { fakeClock, handled, never } from "../support/clock.ts";
import { assertFails, assertFailsAsync, fail, tick, TRANSIENT } from "../support/container.ts";
import { wire, wireWith } from "../support/container.ts";
import { assertPending, gate, promptly } from "../support/gates.ts";
import { journal, needs, needsAsync } from "../support/services.ts";

const PerRequest = defineScope("request");

const holding = (dependency) => useFactory((load) => load, [lazyAsync(dependency)]);

/** A container whose "load" is a `lazyAsync` of "chunk", which the factory builds. */
function loader(factory, options?) {
  return wire((rc) =>
    rc.setRule("load", holding("chunk")).setRule("chunk", useAsyncFactory(factory, []), options)
  );
}

Deno.test("lazyAsync() builds at the first call, shares it in flight, and remembers", async () => {
  const download = gate();
  let made = 0;
  const load = loader(() => (made++, download.wait().then(() => ({}))), TRANSIENT).get("load");
  assertEquals(made, 0);
  const calls = [load(), load()];
  await assertPending(Promise.race(calls));
  download.open();
  const chunks = [...await Promise.all(calls), await load()];
  assertEquals([made, new Set(chunks).size], [1, 1]);
});

Deno.test("lazyAsync() shares a singleton with getAsync()", async () => {
  const container = loader(() => tick().then(() => ({})));
  const [first, second] = await Promise.all([container.get("load")(), container.getAsync("chunk")]);
  assertStrictEquals(first, second);
});

Deno.test("lazyAsync() rejects each caller with a failure, and does not remember it", async () => {
  let calls = 0;
  const load = loader(() => tick().then(() => calls++ ? "chunk" : fail())).get("load");
  await Promise.all(
    [load(), load()].map((it) => assertFailsAsync(() => it, "construction-failed")),
  );
  assertEquals([await load(), calls], ["chunk", 2]);
});

Deno.test("lazyAsync() tries again after a time limit", async () => {
  using clock = fakeClock();
  let calls = 0;
  const load = loader(() => calls++ ? "chunk" : never(), { timeout: 50 }).get("load");
  const first = handled(load());
  await clock.pass(50);
  await assertFailsAsync(() => first, "timed-out");
  assertEquals(await promptly(load()), "chunk");
});

Deno.test("lazyAsync() always gives a promise, and never throws", async () => {
  const container = wire((rc) => rc.setRule("load", holding("late")));
  const load = container.get("load");
  const missing = load();
  await assertFailsAsync(() => missing, "no-rule");
  let made = 0;
  container.apply((rc) => rc.setRule("late", () => void made++, TRANSIENT));
  assertEquals([await load().then(String), await load().then(String)], ["undefined", "undefined"]);
  assertEquals(made, 1);
});

Deno.test("lazyAsync() takes any dependency, and refuses what is none", async () => {
  const container = wire((rc) => rc.addRule("list", useAsyncFactory(() => "entry", [])));
  const load = container.get(lazyAsync(props({ list: all("list"), absent: optional("absent") })));
  assertEquals(await load(), { list: ["entry"] });
  for (const value of [undefined, 80, {}]) assertFails(() => lazyAsync(value), "invalid-rule");
});

Deno.test("lazyAsync() breaks a cycle, unless the construction calls it", async () => {
  const cycle = (rule) => wire((rc) => rc.setRule("a", rule).setRule("b", needsAsync("a")));
  const container = cycle(holding("b"));
  assertEquals(validate(container).problems, []);
  const load = container.get("a");
  assertStrictEquals((await load()).args[0], load);

  const eager = cycle(useAsyncFactory((load) => load(), [lazyAsync("b")]));
  await promptly(assertFailsAsync(() => eager.getAsync("a"), "circular"));
});

Deno.test("a construction may call lazyAsync() of its consumer, if it does not wait", async () => {
  const container = wire((rc) =>
    rc.setRule("a", useAsyncFactory((load) => tick().then(() => ({ b: load() })), [lazyAsync("b")]))
      .setRule("b", needsAsync("a"))
  );
  const a = await container.getAsync("a");
  assertStrictEquals((await promptly(a.b)).args[0], a);
});

Deno.test("a scoped holder's lazyAsync() resolves in the holder's scope, until that ends", async () => {
  const scoped = { lifetime: PerRequest };
  const container = wire((rc) =>
    rc.setRule("load", holding("tx"), scoped).setRule("tx", needsAsync(), scoped)
  );
  // Often enough for generated code to take over.
  for (let round = 0; round < 300; round++) {
    await using scope = container.createScope(PerRequest);
    assertStrictEquals(await scope.get("load")(), scope.get("tx"));
  }
  const scope = container.createScope(PerRequest);
  const load = scope.get("load");
  await scope.dispose();
  const late = load();
  await assertFailsAsync(() => late, "disposed");
});

Deno.test("a singleton's lazyAsync() of a scoped key is captive, as with lazy()", () => {
  for (const form of [lazy, lazyAsync]) {
    const container = wireWith(
      { currentScope: () => undefined },
      (rc) =>
        rc.setRule("holder", needs(form("tx"))).setRule("tx", needs(), { lifetime: PerRequest }),
    );
    assertEquals(validate(container).problems.map(({ code }) => code), ["captive"]);
    assertFails(() => container.createScope(PerRequest).get("holder"), "captive");
  }
});

Deno.test("a holder is disposed before what its lazyAsync() built later", async () => {
  for (const lifetime of ["singleton", "transient"]) {
    const log = journal();
    const container = wire((rc) =>
      rc.setRule("load", holding("chunk"), { dispose: log.note("holder") })
        .setRule("chunk", needsAsync(), { lifetime, dispose: log.note("chunk") })
    );
    await container.get("load")();
    await container.dispose();
    assertEquals(log.take(), "holder, chunk");
  }
});

Deno.test("a disposer can call lazyAsync(), and what it gets is disposed later", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("load", holding("chunk"), { dispose: (load) => load().then(log.note("holder")) })
      .setRule("chunk", needsAsync(), { dispose: log.note("chunk") })
  );
  await container.start(["load", "chunk"]);
  await promptly(container.dispose());
  assertEquals(log.take(), "holder, chunk");
});

Deno.test("dispose() waits for a lazyAsync() in flight, and disposes its result", async () => {
  for (const lifetime of ["singleton", "transient"]) {
    const [log, download] = [journal(), gate()];
    const container = loader(download.wait, { lifetime, dispose: log.note("chunk") });
    handled(container.get("load")());
    await tick();
    const disposing = container.dispose();
    await assertPending(disposing);
    download.open({});
    await disposing;
    assertEquals(log.take(), "chunk");
  }
});

Deno.test("release() takes the holder of a lazyAsync() along, once that was called", async () => {
  const container = loader(() => ({}));
  const load = container.get("load");
  const old = await load();
  await container.release("chunk");
  assertNotStrictEquals(container.get("load"), load);
  assertNotStrictEquals(await container.get("load")(), old);
});

Deno.test("a shared singleton's lazyAsync() ignores a child, and a fork's follows the fork", async () => {
  const parent = loader(() => "real");
  const fake = (rc) => rc.setRule("chunk", useInstance("fake"));
  assertEquals(await parent.createChild(fake).get("load")(), "real");
  assertEquals(await parent.fork(fake).get("load")(), "fake");
});

Deno.test("lazyAsync() builds at its first call what start(roots) has left off", async () => {
  let made = 0;
  const container = loader(() => ++made);
  await container.start(["load"]);
  assertEquals([made, await container.get("load")()], [0, 1]);
});
