// A construction that fails or times out still has an owner, who disposes it exactly once.
import { assertEquals, assertStrictEquals } from "@std/assert";
import { defineScope, token, useAsyncFactory, useAsyncPerKey, useFactory } from "../../mod.ts";
import { useInstance, withScope } from "../../mod.ts";
import { fakeClock, handled, never } from "../support/clock.ts";
import { assertFails, assertFailsAsync, closing, fail, tick } from "../support/container.ts";
import { TRANSIENT, wire, wireWith } from "../support/container.ts";
import { gate, promptly, resource } from "../support/gates.ts";

const PerRequest = defineScope("request", []);
const REQUEST = { lifetime: PerRequest };
const limited = (...modules) => wireWith({ timeout: 100 }, ...modules);

async function timeOut(clock, request) {
  handled(request);
  await clock.pass(100);
  await assertFailsAsync(() => promptly(request), "timed-out");
}

Deno.test("what a timed-out initAsync opens after its scope has ended is closed", async () => {
  class Transaction {
    static checkedOut = 0;
    async begin(connection) {
      this.connection = await connection;
      Transaction.checkedOut++;
    }
    [Symbol.dispose]() {
      if (this.connection) Transaction.checkedOut--;
    }
  }
  for (const rule of [undefined, useFactory(() => new Transaction(), [])]) {
    for (const lifetime of [PerRequest, "transient"]) {
      using clock = fakeClock();
      const acquired = gate();
      const options = { lifetime, initAsync: (tx) => tx.begin(acquired.wait()) };
      const container = limited((rc) =>
        rule ? rc.setRule(Transaction, rule, options) : rc.setManifest(Transaction, [], options)
      );
      const inRequest = withScope(() => container.createScope(PerRequest));
      await timeOut(clock, inRequest((scope) => scope.getAsync(Transaction))());
      acquired.open("connection");
      await tick();
      assertEquals(Transaction.checkedOut, 0);
    }
  }
});

Deno.test("what is still at work outlasts a release and a scope, but not the container", async () => {
  using clock = fakeClock();
  const log = [];
  const [Db, Tx] = [closing("Db", log), closing("Tx", log)];
  const container = limited((rc) =>
    rc.setManifest(Db, []).setManifest(Tx, [Db], { ...REQUEST, initAsync: never })
  );
  const scope = container.createScope(PerRequest);
  await timeOut(clock, scope.getAsync(Tx));
  await promptly(container.release(Db));
  scope.disposeSync();
  assertEquals(log, ["Db"]);
  await promptly(container.dispose());
  assertEquals(log, ["Db", "Tx"]);
});

Deno.test("the transients of a timed-out singleton are disposed after it, once its work settles", async () => {
  using clock = fakeClock();
  const [log, late] = [[], gate()];
  const [Socket, Client] = [closing("Socket", log), closing("Client", log)];
  const container = limited((rc) =>
    rc.setManifest(Socket, [], TRANSIENT).setManifest(Client, [Socket], { initAsync: late.wait })
  );
  await timeOut(clock, container.getAsync(Client));
  assertEquals(log, []);
  late.fail(new Error("refused"));
  await tick();
  assertEquals(log, ["Client", "Socket"]);
});

Deno.test("a retry that awaits the promise that timed out gets a live object", async () => {
  const factories = [
    (connect) => connect,
    (connect) => async () => await connect(),
    (connect) => () => connect().then((client) => tick().then(() => client)),
  ];
  for (const factory of factories) {
    using clock = fakeClock();
    const [log, connected] = [[], gate()];
    const container = limited((rc) =>
      rc.setRule("db", useAsyncFactory(factory(connected.wait), []))
    );
    await timeOut(clock, container.getAsync("db"));
    const retry = container.getAsync("db");
    await tick();
    connected.open(resource("client", log));
    await retry;
    await tick();
    assertEquals(log, []);
    await container.dispose();
    assertEquals(log, ["client"]);
  }
});

Deno.test("a transient's retry gets a live object from the same promise too", async () => {
  using clock = fakeClock();
  const [log, connected] = [[], gate()];
  const container = limited((rc) =>
    rc.setRule("db", useAsyncFactory(connected.wait, []), TRANSIENT)
  );
  await timeOut(clock, container.getAsync("db"));
  const retry = container.getAsync("db");
  await tick();
  connected.open(resource("client", log));
  await retry;
  await container.dispose();
  assertEquals(log, []);
});

Deno.test("an object that several timed-out tries await is disposed once", async () => {
  using clock = fakeClock();
  const [log, connected] = [[], gate()];
  const container = limited((rc) => rc.setRule("db", useAsyncFactory(connected.wait, [])));
  for (let round = 0; round < 3; round++) await timeOut(clock, container.getAsync("db"));
  connected.open(resource("client", log));
  await tick();
  assertEquals(log, ["client"]);
  await container.dispose();
  assertEquals(log, ["client"]);
});

Deno.test("a connection that comes late goes back to its pool, for the request that waits", async () => {
  using clock = fakeClock();
  const waiting = [];
  const connection = { [Symbol.dispose]: () => void waiting.shift()?.(connection) };
  const acquire = () => new Promise((resolve) => waiting.push(resolve));
  const container = limited((rc) => rc.setRule("tx", useAsyncFactory(acquire, []), REQUEST));
  const request = () => container.createScope(PerRequest).getAsync("tx");
  await timeOut(clock, request());
  await timeOut(clock, request());
  const third = request();
  await tick();
  waiting.shift()(connection);
  assertStrictEquals(await promptly(third), connection);
});

Deno.test("a late initAsync does not dispose the object that a retry has started", async () => {
  for (const give of [useInstance, (client) => () => client]) {
    using clock = fakeClock();
    const [log, first] = [[], gate()];
    const waits = [first.wait()];
    const options = { initAsync: () => waits.shift(), dispose: () => log.push("db") };
    const container = limited((rc) => rc.setRule("db", give({}), options));
    await timeOut(clock, container.start());
    await container.start();
    first.open();
    await tick();
    assertEquals(log, []);
    await container.dispose();
    assertEquals(log, ["db"]);
  }
});

Deno.test("a failure does not dispose an object that another construction has", async () => {
  const [log, first] = [[], gate()];
  const client = resource("client", log);
  const container = wire((rc) =>
    rc.setRule("writer", () => client, { initAsync: first.wait }).setRule("reader", () => client)
  );
  const writer = assertFailsAsync(() => container.getAsync("writer"), "construction-failed");
  await tick();
  container.get("reader");
  first.fail(new Error("read only"));
  await writer;
  assertEquals(log, []);
  await container.dispose();
  assertEquals(log, ["client"]);
});

Deno.test("a singleton that keeps failing leaves no instance behind, nor its transients", async () => {
  const log = [];
  const [Socket, Db] = [closing("Socket", log), closing("Db", log)];
  const modules = [
    (rc) => rc.setManifest(Db, [Socket], { initAsync: () => fail() }),
    (rc) => rc.setManifest(Db, [Socket], { init: () => fail() }),
    (rc) => rc.setManifest(Db, [Socket]).wrapRule(Db, () => fail()),
    (rc) => rc.setManifest(Db, [Socket]).setTransformRule(Db, () => fail(), { deferred: true }),
    (rc) => rc.setRule(Db, useAsyncFactory(() => new Db(), [Socket]), { initAsync: () => fail() }),
  ];
  for (const module of modules) {
    const container = wire(module, (rc) => rc.setManifest(Socket, [], TRANSIENT));
    for (let round = 0; round < 3; round++) {
      await assertFailsAsync(() => container.getAsync(Db), "construction-failed");
      assertEquals(log.splice(0), ["Db", "Socket"]);
    }
    await container.dispose();
    assertEquals(log, []);
  }
});

Deno.test("a scoped instance whose init fails is disposed before its scope is", () => {
  const log = [];
  const Session = closing("Session", log);
  const scope = wire((rc) => rc.setManifest(Session, [], { ...REQUEST, init: () => fail() }))
    .createScope(PerRequest);
  assertFails(() => scope.get(Session), "construction-failed");
  assertEquals(log, ["Session"]);
  scope.disposeSync();
  assertEquals(log, ["Session"]);
});

Deno.test("a tenant's pool is disposed once if release(key) meets a request that is connecting", async () => {
  const Tenant = token("Tenant");
  const PerTenant = defineScope("request", [Tenant]);
  const slowly = (poolFor, tenant) => poolFor(tenant).then((pool) => tick().then(() => pool));
  for (const passOn of [(poolFor, tenant) => poolFor(tenant), slowly]) {
    const [log, connected] = [[], gate()];
    const container = wire((rc) =>
      rc.setRule("poolFor", useAsyncPerKey(connected.wait, []))
        .setRule("pool", useAsyncFactory(passOn, ["poolFor", Tenant]), { lifetime: PerTenant })
    );
    const poolFor = container.get("poolFor");
    const request = container.createScope(PerTenant, "north").getAsync("pool");
    await tick();
    const released = poolFor.release("north");
    connected.open(resource("pool", log));
    await Promise.all([request, released]);
    assertEquals(log, ["pool"]);

    // The same object, made anew for the tenant, is owned anew.
    await poolFor("north");
    await container.dispose();
    assertEquals(log, ["pool", "pool"]);
  }
});

Deno.test("an object that a retry had, and that is disposed, is not disposed again when it comes late", async () => {
  for (const lifetime of ["singleton", PerRequest]) {
    using clock = fakeClock();
    const [log, late] = [[], gate()];
    const client = resource("client", log);
    const results = [late.wait(), client];
    const container = limited((rc) =>
      rc.setRule("db", useAsyncFactory(() => results.shift(), []), { lifetime })
    );
    const scope = container.createScope(PerRequest);
    await timeOut(clock, scope.getAsync("db"));
    await scope.getAsync("db");
    await container.dispose();
    late.open(client);
    await tick();
    assertEquals(log, ["client"]);
  }
});

Deno.test("a failed start() disposes a timed-out factory's transients before what they use", async () => {
  using clock = fakeClock();
  const log = [];
  const [Config, Socket] = [closing("Config", log), closing("Socket", log)];
  const container = limited((rc) =>
    rc.setManifest(Socket, [Config], TRANSIENT).setRule("db", useAsyncFactory(never, [Socket]))
  );
  await timeOut(clock, container.start());
  assertEquals(log, ["Socket", "Config"]);
});
