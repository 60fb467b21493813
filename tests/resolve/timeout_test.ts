import { assertEquals, assertRejects, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { buildContainer, defineScope, token, useAsyncFactory, useInstance } from "../../mod.ts";
import { fakeClock, handled, never } from "../support/clock.ts";
import { assertFails, assertFailsAsync, closing, fail, named } from "../support/container.ts";
import { tick, TRANSIENT, wire, wireWith } from "../support/container.ts";
import { assertPending, gate, promptly, resource } from "../support/gates.ts";

const Db = token("Db");
const PerRequest = defineScope("request", []);
const limited = (...modules) => wireWith({ timeout: 100 }, ...modules);
const timesOut = (promise, path?) => assertFailsAsync(() => promptly(promise), "timed-out", path);
const failsToDispose = (promise) => assertRejects(() => promptly(promise), AggregateError);

Deno.test("timeout must be a number above zero, for a container and for a rule", () => {
  const Cache = named("Cache");
  for (const timeout of [0, -1, NaN, -Infinity, "100", 100n, null, true, {}]) {
    for (
      const misuse of [
        () => buildContainer({ timeout }),
        () => wire((rc) => rc.setRule(Db, useAsyncFactory(never, []), { timeout })),
        () => wire((rc) => rc.setManifest(Cache, [], { timeout })),
      ]
    ) assertStringIncludes(assertFails(misuse, "invalid-rule").message, `"timeout"`);
  }
});

Deno.test("a factory past its limit fails as timed-out, with its path, for all who wait", async () => {
  using clock = fakeClock();
  const App = named("App");
  const container = limited((rc) =>
    rc.setRule(Db, useAsyncFactory(never, [])).setManifest(App, [Db])
  );
  const [app, db] = [App, Db].map((key) => handled(container.getAsync(key)));
  await clock.pass(99);
  await assertPending(app);
  await clock.pass(1);

  const { message } = await timesOut(app, ["App", "Db"]);
  assertStringIncludes(message, "the factory of Db did not settle within 100 ms");
  await timesOut(db, ["Db"]);
  await promptly(container.dispose());
});

Deno.test("an initAsync past its limit fails as timed-out, and its instance is still disposed", async () => {
  using clock = fakeClock();
  const log = [];
  const Cache = closing("Cache", log);
  const container = limited((rc) => rc.setManifest(Cache, [], { initAsync: never }));
  const cache = handled(container.getAsync(Cache));
  await clock.pass(100);

  const { message } = await timesOut(cache, ["Cache"]);
  assertStringIncludes(message, "the initAsync hook of Cache did not settle within 100 ms");
  await promptly(container.dispose());
  assertEquals(log, ["Cache"]);
});

Deno.test("a factory and its initAsync each have the whole limit, and dependencies do not count", async () => {
  using clock = fakeClock();
  const slow = () => new Promise((resolve) => setTimeout(resolve, 90));
  const App = token("App");
  const container = limited((rc) =>
    rc.setRule(Db, useAsyncFactory(slow, []), { initAsync: slow })
      .setRule(App, useAsyncFactory(() => slow().then(() => "ready"), [Db]))
  );
  const app = container.getAsync(App);
  await clock.pass(270);
  assertEquals(await promptly(app), "ready");
});

Deno.test("a rule's timeout overrides the container's, and Infinity lifts it", async () => {
  using clock = fakeClock();
  const hanging = (timeout) => (rc) => rc.setRule(Db, useAsyncFactory(never, []), { timeout });
  const ask = (container) => handled(container.getAsync(Db));
  const [alone, shorter] = [ask(wire(hanging(10))), ask(limited(hanging(10)))];
  const [usual, longer, huge, lifted] = [undefined, 500, 2 ** 31, Infinity]
    .map((timeout) => ask(limited(hanging(timeout))));

  await clock.pass(10);
  await Promise.all([timesOut(alone), timesOut(shorter), assertPending(usual)]);
  await clock.pass(90);
  await Promise.all([timesOut(usual), assertPending(longer)]);
  await clock.pass(400);
  await Promise.all([timesOut(longer), assertPending(huge), assertPending(lifted)]);
  assertEquals(clock.running, 0);
});

Deno.test("scopes, children and forks have their container's limit", async () => {
  using clock = fakeClock();
  const hanging = (options?) => (rc) => rc.setRule(Db, useAsyncFactory(never, []), options);
  const waits = [
    limited(hanging({ lifetime: PerRequest })).createScope(PerRequest),
    limited(hanging(TRANSIENT)),
    limited().createChild(hanging()),
    limited(hanging()).fork(),
  ].map((asked) => handled(asked.getAsync(Db)));
  await clock.pass(100);
  for (const wait of waits) await timesOut(wait, ["Db"]);
});

for (const lifetime of ["singleton", "transient", PerRequest]) {
  Deno.test(`a late delivery is disposed then, and once: ${lifetime.name ?? lifetime}`, async () => {
    for (const isAfterTheEnd of [false, true]) {
      using clock = fakeClock();
      const log = [];
      const late = gate();
      const container = limited((rc) =>
        rc.setRule(Db, useAsyncFactory(late.wait, []), {
          lifetime,
          init: () => log.push("init"),
          dispose: (db) => void log.push(db.name),
        })
      );
      const asked = lifetime === PerRequest ? container.createScope(PerRequest) : container;
      const db = handled(asked.getAsync(Db));
      await clock.pass(100);
      await timesOut(db);
      if (isAfterTheEnd) await promptly(container.dispose());

      late.open({ name: "late" });
      await tick();
      assertEquals(log, ["late"]);
      await container.dispose();
      assertEquals(log, ["late"]);
    }
  });
}

/** A container whose first construction of `Db` has timed out. The next gives `second`. */
async function afterTimeOut(clock, first, second?) {
  const results = [first, second];
  const container = limited((rc) => rc.setRule(Db, useAsyncFactory(() => results.shift(), [])));
  const db = handled(container.getAsync(Db));
  await clock.pass(100);
  await timesOut(db);
  return container;
}

Deno.test("a time-out is not remembered, and the late delivery leaves its successor alone", async () => {
  using clock = fakeClock();
  const log = [];
  const [late, second] = [gate(), resource("second", log)];
  const container = await afterTimeOut(clock, late.wait(), second);
  assertStrictEquals(await container.getAsync(Db), second);

  late.open(resource("first", log));
  await tick();
  assertEquals(log, ["first"]);
  assertStrictEquals(container.get(Db), second);
  await container.dispose();
  assertEquals(log, ["first", "second"]);
});

Deno.test("a late delivery of the very object that a later try gave is not disposed early", async () => {
  using clock = fakeClock();
  const log = [];
  const [late, client] = [gate(), resource("client", log)];
  const container = await afterTimeOut(clock, late.wait(), client);
  await container.getAsync(Db);

  late.open(client);
  await tick();
  assertEquals(log, []);
  await container.dispose();
  assertEquals(log, ["client"]);
});

Deno.test("a late rejection is dropped, and a late delivery's failed disposal is reported", async () => {
  using clock = fakeClock();
  const [rejecting, delivering] = [gate(), gate()];
  const quiet = await afterTimeOut(clock, rejecting.wait());
  const loud = await afterTimeOut(clock, delivering.wait());
  const error = new Error("cannot close");
  rejecting.fail(new Error("too late"));
  delivering.open({ [Symbol.dispose]: () => fail(error) });
  await tick();

  await quiet.dispose();
  assertEquals((await failsToDispose(loud.dispose())).errors, [error]);
});

Deno.test("an instance whose initAsync settles late is disposed then", async () => {
  for (const outcome of ["open", "fail"]) {
    using clock = fakeClock();
    const log = [];
    const [Cache, late] = [closing("Cache", log), gate()];
    const container = limited((rc) => rc.setManifest(Cache, [], { initAsync: late.wait }));
    const cache = handled(container.getAsync(Cache));
    await clock.pass(100);
    await timesOut(cache);
    assertEquals(log, []);

    late[outcome]();
    await tick();
    assertEquals(log, ["Cache"]);
    await container.dispose();
    assertEquals(log, ["Cache"]);
  }
});

Deno.test("start() fails at the limit, and disposes what it built", async () => {
  using clock = fakeClock();
  const log = [];
  const container = limited((rc) =>
    rc.setRule("queue", useAsyncFactory(() => resource("queue", log), []))
      .setRule(Db, useAsyncFactory(never, []))
  );
  const started = handled(container.start());
  await clock.pass(100);
  await timesOut(started, ["Db"]);
  assertEquals(log, ["queue"]);
});

Deno.test("a factory that never settles holds up disposal only until its limit", async () => {
  using clock = fakeClock();
  const log = [];
  const Config = closing("Config", log);
  const container = limited((rc) => rc.setRule(Db, useAsyncFactory(never, [Config])));
  const db = handled(container.getAsync(Db));
  await tick();
  const disposal = container.dispose();
  await assertPending(disposal);

  await clock.pass(100);
  await promptly(disposal);
  await timesOut(db, ["Db"]);
  assertEquals(log, ["Config"]);
});

Deno.test("a disposer past its limit is a timed-out entry, the rest go on, and each key is named", async () => {
  using clock = fakeClock();
  const log = [];
  const [Config, Queue, Mailer] = [closing("Config", log), named("Queue"), named("Mailer")];
  const error = new Error("secret");
  const container = limited((rc) =>
    rc.setManifest(Queue, [Config], { dispose: () => fail(error) })
      .setManifest(Mailer, [Queue], { dispose: never, timeout: 30 })
      .setRule(Db, () => ({ [Symbol.asyncDispose]: never }))
  );
  container.get(Mailer);
  container.get(Db);
  const disposal = handled(container.dispose());
  await clock.pass(129);
  assertEquals(log, []);
  await clock.pass(1);

  const { message, errors: [db, mailer, ...rest] } = await failsToDispose(disposal);
  assertEquals(message, "Disposal ended with 3 error(s), from Db, Mailer, Queue");
  assertEquals([db.code, db.path], ["timed-out", ["Db"]]);
  assertEquals([mailer.code, mailer.path], ["timed-out", ["Mailer"]]);
  assertStringIncludes(mailer.message, "its disposer did not settle within 30 ms");
  assertEquals([rest, log], [[error], ["Config"]]);
});

Deno.test("the limit holds for the disposers of scopes, inputs, values and releases", async () => {
  using clock = fakeClock();
  const hanging = (rule, options?) =>
    limited((rc) => rc.setRule(Db, rule, { dispose: never, ...options }));
  const scoped = hanging(() => ({}), { lifetime: PerRequest }).createScope(PerRequest);
  const released = hanging(() => ({}));
  scoped.get(Db);
  released.get(Db);
  const endings = [
    scoped.dispose(),
    released.release(Db),
    hanging(useInstance({})).dispose(),
    hanging(() => ({})).createScope(defineScope("job", [Db]), {}).dispose(),
  ].map(handled);

  await clock.pass(100);
  for (const ending of endings) {
    const { message, errors } = await failsToDispose(ending);
    assertEquals(message, "Disposal ended with 1 error(s), from Db");
    assertEquals(errors.map(({ code }) => code), ["timed-out"]);
  }
});

Deno.test("a disposer that rejects after its limit is reported once", async () => {
  using clock = fakeClock();
  const late = gate();
  const container = limited((rc) => rc.setRule(Db, () => ({}), { dispose: late.wait }));
  container.get(Db);
  const disposal = handled(container.dispose());
  await clock.pass(100);
  late.fail(new Error("too late"));
  assertEquals((await failsToDispose(disposal)).errors.length, 1);
  await promptly(container.dispose());
});

Deno.test("a factory that awaits its own consumer ends as timed-out", async () => {
  using clock = fakeClock();
  const App = named("App");
  async function connect() {
    await undefined;
    return await container.getAsync(App);
  }
  const container = limited((rc) =>
    rc.setRule(Db, useAsyncFactory(connect, [])).setManifest(App, [Db])
  );
  const app = handled(container.getAsync(App));
  await clock.pass(100);
  await timesOut(app, ["App", "Db"]);
  await promptly(container.dispose());
  assertEquals(clock.running, 0);
});

Deno.test("a disposer that awaits its own dispose() ends as timed-out", async () => {
  using clock = fakeClock();
  const log = [];
  const [Config, App] = [closing("Config", log), named("App")];
  async function dispose() {
    await undefined;
    await container.dispose();
    log.push("App");
  }
  const container = limited((rc) => rc.setManifest(App, [Config], { dispose }));
  container.get(App);
  const disposal = handled(container.dispose());
  await clock.pass(100);

  const { errors } = await failsToDispose(disposal);
  assertEquals(errors.map(({ code, path }) => [code, path]), [["timed-out", ["App"]]]);
  assertEquals(log, ["Config", "App"]);
});

/** Builds and disposes with a factory, an initAsync and a disposer, of which one may fail. */
async function runThrough(options, failing?) {
  const step = (name) => () => tick().then(() => name === failing ? fail() : {});
  const container = wireWith(options, (rc) =>
    rc.setRule(Db, useAsyncFactory(step("factory"), []), {
      initAsync: step("initAsync"),
      dispose: step("dispose"),
    }));
  await container.start().catch(() => {});
  await container.dispose().catch(() => {});
}

Deno.test("without a timeout no timer is made", async () => {
  using clock = fakeClock();
  for (const options of [{}, { timeout: undefined }, { timeout: Infinity }]) {
    await runThrough(options);
  }
  assertEquals(clock.made, 0);
});

Deno.test("no timer outlives what it watches", async () => {
  const timers = { nothing: 3, factory: 1, initAsync: 3, dispose: 3 };
  for (const [failing, made] of Object.entries(timers)) {
    using clock = fakeClock();
    await runThrough({ timeout: 100 }, failing);
    assertEquals([clock.made, clock.running], [made, 0], failing);
  }
});

Deno.test("what is synchronous gets no timer", async () => {
  using clock = fakeClock();
  const Cache = closing("Cache", []);
  const container = limited((rc) => rc.setManifest(Cache, [], { init() {} }));
  await container.getAsync(Cache);
  await container.dispose();
  assertEquals(clock.made, 0);
});

Deno.test("the limit works with the runtime's own timers", async () => {
  const container = wireWith({ timeout: 1 }, (rc) => rc.setRule(Db, useAsyncFactory(never, [])));
  await assertFailsAsync(() => container.getAsync(Db), "timed-out", ["Db"]);
});
