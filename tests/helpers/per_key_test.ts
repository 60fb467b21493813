import { assertEquals, assertNotStrictEquals, assertRejects } from "@std/assert";
import { assertStrictEquals } from "@std/assert";
import { defineScope, token, useAsyncFactory, useAsyncPerKey, useInstance } from "../../mod.ts";
import { fakeClock, handled, never } from "../support/clock.ts";
import { assertFails, assertFailsAsync, closing, fail, tick } from "../support/container.ts";
import { TRANSIENT, wire, wireWith } from "../support/container.ts";
import { assertPending, gate, promptly, resource, slowResource } from "../support/gates.ts";

const PoolFor = token("PoolFor");
const PerRequest = defineScope("request", []);

function pools(connect, options?) {
  const container = wire((rc) => rc.setRule(PoolFor, useAsyncPerKey(connect, []), options));
  return { container, poolFor: container.get(PoolFor) };
}

Deno.test("useAsyncPerKey() refuses what is not a function and a list of dependencies", () => {
  assertFails(() => useAsyncPerKey("connect", []), "invalid-rule");
  assertFails(() => useAsyncPerKey(never), "invalid-rule");
  assertFails(() => useAsyncPerKey(never, [undefined]), "invalid-rule");
});

Deno.test("useAsyncPerKey() makes one result for each key, with the dependencies", async () => {
  const container = wire((rc) =>
    rc.setRule("host", useAsyncFactory(() => "db", []))
      .setRule(PoolFor, useAsyncPerKey((key, host) => tick().then(() => ({ key, host })), ["host"]))
  );
  const poolFor = await container.getAsync(PoolFor);
  for (const key of ["north", "__proto__", undefined, NaN, {}]) {
    assertEquals(await poolFor(key), { key, host: "db" });
    assertStrictEquals(await poolFor(key), await poolFor(key));
  }
  assertNotStrictEquals(await poolFor({}), await poolFor({}));
});

Deno.test("calls in flight share one construction, and other keys do not wait for it", async () => {
  const calls = [];
  const slow = gate();
  const { poolFor } = pools((key) => (calls.push(key), key === "north" ? slow.wait() : undefined));
  const both = Promise.all([poolFor("north"), tick().then(() => poolFor("north"))]);
  assertEquals([await promptly(poolFor("south")), await poolFor("south")], [undefined, undefined]);
  slow.open("pool");
  assertEquals([await both, calls], [["pool", "pool"], ["north", "south"]]);
});

Deno.test("a failure reaches every caller, and is not remembered", async () => {
  const error = new Error("refused");
  for (const first of [() => fail(error), () => Promise.reject(error)]) {
    const tries = [first, () => "pool"];
    const { poolFor } = pools(() => tries.shift()());
    const calls = [poolFor("north"), poolFor("north")].map(handled);
    const retried = calls[0].catch(() => poolFor("north"));
    for (const call of calls) {
      const { cause } = await assertFailsAsync(() => call, "construction-failed", ["PoolFor"]);
      assertStrictEquals(cause, error);
    }
    assertEquals(await retried, "pool");
  }
});

Deno.test("results are disposed with their owner, after their consumers and before what they use", async () => {
  const log = [];
  const [Config, App] = [closing("Config", log), closing("App", log)];
  const container = wire((rc) =>
    rc.setRule(PoolFor, useAsyncPerKey((key) => resource(key, log), [Config]))
      .setManifest(App, [PoolFor])
  );
  const [poolFor] = container.get(App).args;
  await poolFor("north");
  await poolFor("south");
  await container.dispose();
  assertEquals(log, ["App", "south", "north", "Config"]);
  for (const key of ["north", "east"]) await assertFailsAsync(() => poolFor(key), "disposed");
  await poolFor.release("north");
  assertEquals(log.length, 4);
});

Deno.test("the rule's dispose option gets the function, and not its results", async () => {
  const disposed = [];
  const { container, poolFor } = pools(() => ({}), { dispose: (it) => void disposed.push(it) });
  await poolFor("north");
  await container.dispose();
  assertEquals(disposed, [poolFor]);
});

Deno.test("each scope has results of its own", async () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule(PoolFor, useAsyncPerKey((key) => resource(key, log), []), { lifetime: PerRequest })
  );
  const [first, second] = [container.createScope(PerRequest), container.createScope(PerRequest)];
  assertNotStrictEquals(await first.get(PoolFor)("north"), await second.get(PoolFor)("north"));
  await first.dispose();
  assertEquals(log, ["north"]);
  await container.dispose();
  assertEquals(log, ["north", "north"]);
});

Deno.test("disposal and release of the function wait for a result in flight, and dispose it", async () => {
  for (const end of [(it) => it.dispose(), (it) => it.release(PoolFor)]) {
    const log = [];
    const slow = gate();
    const { container, poolFor } = pools(slow.wait);
    handled(poolFor("north"));
    await tick();
    const ending = end(container);
    await assertPending(ending);
    slow.open(resource("north", log));
    await ending;
    assertEquals(log, ["north"]);
  }
});

Deno.test("release(key) disposes and forgets one result", async () => {
  const log = [];
  const { container, poolFor } = pools((key) => resource(key, log));
  const [north, south] = [await poolFor("north"), await poolFor("south")];
  await poolFor.release("north");
  await poolFor.release("north");
  await poolFor.release("unknown");
  assertEquals(log, ["north"]);
  assertNotStrictEquals(await poolFor("north"), north);
  assertStrictEquals(await poolFor("south"), south);
  await container.dispose();
  assertEquals(log, ["north", "north", "south"]);
});

Deno.test("release(key) disposes a result of a transient function that the caller owns", async () => {
  const log = [];
  const { container, poolFor } = pools((key) => resource(key, log), TRANSIENT);
  await Promise.all([poolFor("north"), poolFor("south")]);
  await poolFor.release("north");
  await container.dispose();
  assertEquals(log, ["north"]);
});

Deno.test("release(key) waits for a construction in flight, and later calls do not join that", async () => {
  const log = [];
  const slow = gate();
  const results = [slow.wait(), resource("second", log)];
  const { poolFor } = pools(() => results.shift());
  const first = poolFor("north");
  const released = poolFor.release("north");
  const second = await promptly(poolFor("north"));
  await assertPending(released);

  slow.open(resource("first", log));
  await Promise.all([first, released]);
  assertEquals(log, ["first"]);
  assertStrictEquals(await poolFor("north"), second);
});

Deno.test("a released construction that fails rejects its callers alone, and keeps its successor", async () => {
  const slow = gate();
  const results = [slow.wait(), "second"];
  const { poolFor } = pools(() => results.shift());
  const first = poolFor("north");
  const released = poolFor.release("north");
  await poolFor("north");
  slow.fail(new Error("refused"));
  await Promise.all([assertRejects(() => first), released]);
  assertEquals(await poolFor("north"), "second");
});

Deno.test("a second release(key), and disposal, wait for a release that is under way", async () => {
  const log = [];
  const slow = gate();
  const { container, poolFor } = pools((key) => slowResource(key, log, slow));
  await poolFor("north");
  const endings = [poolFor.release("north"), poolFor.release("north")];
  await tick();
  endings.push(container.dispose());
  for (const ending of endings) await assertPending(ending);
  slow.open();
  await Promise.all(endings);
  assertEquals(log, ["north"]);
});

Deno.test("a result's disposer may release its own key", async () => {
  const { poolFor } = pools((key) => ({ [Symbol.asyncDispose]: () => poolFor.release(key) }));
  await poolFor("north");
  await promptly(poolFor.release("north"));
});

Deno.test("release(key) rejects with what the disposer threw, and still forgets", async () => {
  const error = new Error("cannot close");
  const { poolFor } = pools(() => ({ [Symbol.dispose]: () => fail(error) }));
  const pool = await poolFor("north");
  const { message, errors } = await assertRejects(() => poolFor.release("north"), AggregateError);
  assertEquals([message, errors], ["Disposal ended with 1 error(s), from PoolFor", [error]]);
  assertNotStrictEquals(await poolFor("north"), pool);
});

Deno.test("release(key) leaves alone a result that is someone else's, or another key's too", async () => {
  const log = [];
  const Shared = closing("Shared", log);
  const both = resource("both", log);
  const pick = (key, shared, given) => ({ shared, given })[key] ?? both;
  const container = wire((rc) =>
    rc.setRule("given", useInstance(resource("given", log)))
      .setRule(PoolFor, useAsyncPerKey(pick, [Shared, "given"]))
  );
  const poolFor = container.get(PoolFor);
  for (const key of ["shared", "given", "north", "south"]) await poolFor(key);
  for (const key of ["shared", "given", "north"]) await poolFor.release(key);
  assertEquals(log, []);
  await poolFor.release("south");
  assertEquals(log, ["both"]);
  await container.dispose();
  assertEquals(log, ["both", "Shared"]);
});

Deno.test("a construction may ask for another key, but not for its own", async () => {
  const { poolFor } = pools((key) => key === "main" ? "pool" : poolFor(key.replace(" copy", "")));
  assertEquals(await poolFor("main copy"), "pool");
  await assertFailsAsync(() => promptly(poolFor("north")), "circular");
});

Deno.test("the time limit holds for each key's construction and disposer", async () => {
  for (const [ofContainer, ofRule] of [[100, undefined], [5, 100]]) {
    using clock = fakeClock();
    const log = [];
    const late = gate();
    const results = [late.wait(), { [Symbol.asyncDispose]: never }];
    const poolFor = wireWith(
      { timeout: ofContainer },
      (rc) => rc.setRule(PoolFor, useAsyncPerKey(() => results.shift(), []), { timeout: ofRule }),
    ).get(PoolFor);
    const first = handled(poolFor("north"));
    await clock.pass(99);
    await assertPending(first);
    await clock.pass(1);
    await assertFailsAsync(() => promptly(first), "timed-out", ["PoolFor"]);

    await poolFor("north");
    late.open(resource("late", log));
    const released = handled(poolFor.release("north"));
    await clock.pass(100);
    const { errors } = await assertRejects(() => promptly(released), AggregateError);
    assertEquals([errors.map(({ code }) => code), log], [["timed-out"], ["late"]]);
  }
});

Deno.test("release(key) waits for a disposer that a release of the function has begun", async () => {
  const [log, closed] = [[], gate()];
  const connect = () => slowResource("pool", log, closed);
  const container = wire((rc) => rc.setRule("poolFor", useAsyncPerKey(connect, [])));
  const poolFor = container.get("poolFor");
  await poolFor("north");
  const all = container.release("poolFor");
  await tick();
  const one = poolFor.release("north");
  await assertPending(one);
  closed.open();
  await Promise.all([all, one]);
  assertEquals(log, ["pool"]);
});
