import { assert, assertEquals, assertFalse, assertInstanceOf, assertRejects } from "@std/assert";
import { abortSignal, defineScope, lazy, props, token, useAsyncFactory } from "../../mod.ts";
import { useAsyncPerKey, useFactory, validate } from "../../mod.ts";
import { fakeClock, handled, never } from "../support/clock.ts";
import { assertFails, assertFailsAsync, fail, named, tick } from "../support/container.ts";
import { TRANSIENT, wire, wireWith } from "../support/container.ts";
import { gate, promptly } from "../support/gates.ts";

const [Db, Queue] = [token("Db"), token("Queue")];
const PerRequest = defineScope("request", []);
const itsSignal = () => useFactory((signal) => signal, [abortSignal()]);
const aborted = (signals) => signals.map((signal) => signal.aborted);

/** A factory's rule that adds its signal to `signals`, and rejects when that aborts. */
function untilAborted(signals) {
  return useAsyncFactory((signal) => {
    signals.push(signal);
    return new Promise((_, reject) => signal.onabort = () => reject(signal.reason));
  }, [abortSignal()]);
}

Deno.test("abortSignal() gives a real signal, which aborts before any disposer runs", async () => {
  const log = [];
  const [Poller, App] = [named("Poller"), named("App")];
  const container = wireWith(
    { strict: true },
    (rc) =>
      rc.setManifest(Poller, [abortSignal()], { dispose: () => void log.push("Poller") })
        .setManifest(App, [Poller], { dispose: () => void log.push("App") }),
  );
  assertEquals(validate(container).problems, []);
  const [signal] = container.get(App).args[0].args;
  assertInstanceOf(signal, AbortSignal);
  signal.onabort = () => log.push(signal.reason.name);

  const disposal = container.dispose();
  assertEquals(log, ["AbortError"]);
  await disposal;
  assertEquals(log, ["AbortError", "App", "Poller"]);
});

Deno.test("a scope aborts its own signals alone, and a container those of all inside it", async () => {
  for (const method of ["dispose", "disposeSync"]) {
    const container = wire((rc) =>
      rc.setRule(Db, itsSignal()).setRule(Queue, itsSignal(), { lifetime: PerRequest })
    );
    const [first, second] = [container.createScope(PerRequest), container.createScope(PerRequest)];
    const child = container.createChild((rc) => rc.setRule("own", itsSignal()));
    const signals = [first.get(Queue), second.get(Queue), first.get(Db), child.get("own")];

    await first[method]();
    assertEquals(aborted(signals), [true, false, false, false]);
    const disposal = container[method]();
    assertEquals(aborted(signals), [true, true, true, true]);
    await disposal;
  }
});

Deno.test("each of many requests has a signal of its own", async () => {
  const Call = named("Call");
  const container = wire((rc) => rc.setManifest(Call, [abortSignal()], { lifetime: PerRequest }));
  for (let request = 0; request < 3_000; request++) {
    const scope = container.createScope(PerRequest);
    const [signal] = scope.get(Call).args;
    assertFalse(signal.aborted);
    await scope.dispose();
    assert(signal.aborted);
  }
});

Deno.test("release() aborts the signals of the key and of what was built on it", async () => {
  const container = wire((rc) =>
    rc.setRule(Db, itsSignal()).setRule("other", itsSignal())
      .setRule(Queue, useFactory((signal) => signal, [abortSignal(), Db]), { lifetime: PerRequest })
  );
  const signals = [Db, Queue, "other"].map((key) => container.createScope(PerRequest).get(key));
  const released = container.release(Db);
  assertEquals(aborted(signals), [true, true, false]);
  await released;
  assertFalse(container.get(Db).aborted);
});

Deno.test("a transient's signal aborts with its owner, and never if the caller owns it", async () => {
  const App = named("App");
  const container = wire((rc) => rc.setRule(Db, itsSignal(), TRANSIENT).setManifest(App, [Db]));
  const scope = container.createScope(PerRequest);
  const signals = [scope.get(Db), container.get(App).args[0], container.get(Db)];
  await scope.dispose();
  assertEquals(aborted(signals), [true, false, false]);
  await container.release(App);
  assertEquals(aborted(signals), [true, true, false]);
  await container.dispose();
  assertEquals(aborted(signals), [true, true, false]);
});

Deno.test("the signal belongs to its consumer from inside props and lazy, and in a lambda", async () => {
  const App = named("App");
  const container = wire((rc) =>
    rc.setManifest(App, [props({ signal: abortSignal() }), lazy(abortSignal())])
      .setRule(Db, (c) => c.get(abortSignal()))
  );
  const [{ signal }, later] = container.get(App).args;
  const signals = [signal, later(), container.get(Db)];
  assertEquals(aborted(signals), [false, false, false]);
  await container.release(App);
  assertEquals(aborted(signals), [true, true, false]);
  await container.release(Db);
  assertEquals(aborted(signals), [true, true, true]);
});

Deno.test("a signal that is first asked for during disposal has aborted", async () => {
  const App = named("App");
  let signal;
  const container = wire((rc) =>
    rc.setManifest(App, [lazy(abortSignal())], { dispose: (app) => void (signal = app.args[0]()) })
  );
  container.get(App);
  await container.dispose();
  assert(signal.aborted);
});

for (const lifetime of ["singleton", "transient", PerRequest]) {
  Deno.test(`the signal aborts at the time limit: ${lifetime.name ?? lifetime}`, async () => {
    using clock = fakeClock();
    const signals = [];
    const Cache = named("Cache");
    function initAsync(cache) {
      signals.push(cache.args[0]);
      return never();
    }
    const container = wireWith(
      { timeout: 100 },
      (rc) =>
        rc.setRule(Db, untilAborted(signals), { lifetime })
          .setManifest(Cache, [abortSignal()], { lifetime, initAsync }),
    );
    const asked = lifetime === PerRequest ? container.createScope(PerRequest) : container;
    const waits = [Db, Cache].map((key) => handled(asked.getAsync(key)));
    await clock.pass(99);
    assertEquals(aborted(signals), [false, false]);
    await clock.pass(1);
    assertEquals(aborted(signals), [true, true]);
    for (const wait of waits) await assertFailsAsync(() => wait, "timed-out");

    handled(asked.getAsync(Db));
    await tick();
    assertEquals(aborted(signals), [true, true, false]);
  });
}

Deno.test("the signal of a construction that throws aborts", () => {
  let signal;
  const container = wire((rc) =>
    rc.setRule(Db, useFactory((given) => (signal = given, fail()), [abortSignal()]))
  );
  assertFails(() => container.get(Db), "construction-failed");
  assert(signal.aborted);
});

Deno.test("a start() that fails elsewhere aborts what it began, and reports the first failure", async () => {
  const signals = [];
  const broken = gate();
  const container = wire((rc) =>
    rc.setRule("earlier", itsSignal()).setRule("eager", itsSignal(), { eager: true })
      .setRule("part", untilAborted(signals), TRANSIENT)
      .setRule("whole", useAsyncFactory((part) => part, ["part"]))
      .setRule(Db, untilAborted(signals)).setRule(Queue, useAsyncFactory(broken.wait, []))
  );
  const earlier = container.get("earlier");
  const started = handled(container.start());
  await tick();
  signals.push(container.get("eager"));
  assertEquals(aborted(signals), [false, false, false]);

  broken.fail(new Error("no queue"));
  await assertFailsAsync(() => promptly(started), "construction-failed", ["Queue"]);
  assertEquals(aborted([...signals, earlier]), [true, true, true, false]);
  assertFalse(container.get("eager").aborted);
});

Deno.test("a construction that begins after its start() has failed has an aborted signal", async () => {
  const slow = gate();
  const seen = [];
  const container = wire((rc) =>
    rc.setRule("slow", useAsyncFactory(slow.wait, []))
      .setRule(Db, useAsyncFactory((signal) => seen.push(signal.aborted), [abortSignal(), "slow"]))
      .setRule(Queue, useAsyncFactory(() => fail(), []))
  );
  const started = handled(container.start());
  await tick();
  slow.open();
  await assertRejects(() => started);
  await container.getAsync(Db);
  assertEquals(seen, [true, false]);
});

Deno.test("a factory that heeds its signal holds up neither dispose() nor release()", async () => {
  for (const end of [(container) => container.dispose(), (container) => container.release(Db)]) {
    const container = wire((rc) => rc.setRule(Db, untilAborted([])));
    const db = handled(container.getAsync(Db));
    await tick();
    await promptly(end(container));
    assertEquals((await assertRejects(() => db)).cause.name, "AbortError");
  }
});

Deno.test("a per-key function has one signal, which outlives a key that fails or is released", async () => {
  const connect = (tenant, signal) => tenant === "broken" ? fail() : signal;
  const container = wire((rc) => rc.setRule(Db, useAsyncPerKey(connect, [abortSignal()])));
  const signalFor = container.get(Db);
  const signal = await signalFor("north");
  await assertRejects(() => signalFor("broken"));
  await signalFor.release("north");
  assertFalse(signal.aborted);
  await container.dispose();
  assert(signal.aborted);
});

Deno.test("a failed transient's signal aborts, though another request builds its consumer", async () => {
  const signals = [];
  const connect = (signal) => signals.push(signal) === 1 ? fail() : {};
  const container = wire((rc) =>
    rc.setRule("db", useAsyncFactory(() => ({}), []))
      .setRule("connection", useFactory(connect, [abortSignal(), "db"]), TRANSIENT)
      .setRule("app", useFactory(() => ({}), ["connection"]))
  );
  await Promise.allSettled([container.getAsync("app"), container.getAsync("app")]);
  assertEquals(signals.map(({ aborted }) => aborted), [true, false]);
});
