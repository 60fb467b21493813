// A service with a pool, a worker and a command bus, as a team would wire it.
import { assertEquals } from "@std/assert";
import { abortSignal, defineScope, findWarnings, get, lazy, lazyAsync } from "../../../mod.ts";
import { scopeOpener, token, trialRun, useAsyncFactory, useInstance } from "../../../mod.ts";
import { validate } from "../../../mod.ts";
import { tick, wire } from "../../support/container.ts";
import { assertPending, gate } from "../../support/gates.ts";
import { needs } from "../../support/services.ts";

const Row = token("Row");
const PerJob = defineScope("job", [Row]);

class Pool {
  rows = ["first", "second"];
  events = [];
}

class Transaction {
  isCommitted = false;
  constructor(readonly pool, readonly row) {}
  commit() {
    this.isCommitted = true;
    this.pool.events.push(`commit ${this.row}`);
  }
  [Symbol.dispose]() {
    if (!this.isCommitted) this.pool.events.push(`roll back ${this.row}`);
  }
}

class Handler {
  constructor(readonly transaction, readonly send) {}
  async handle() {
    await this.send();
    this.transaction.commit();
  }
}

class Bus {
  constructor(readonly handler) {}
  async dispatch() {
    await (await this.handler()).handle();
  }
}

class Worker {
  running;
  constructor(readonly pool, readonly openJob, readonly signal) {}
  async run() {
    while (!this.signal.aborted && this.pool.rows.length > 0) {
      await using job = this.openJob(this.pool.rows.shift());
      await job.get(Bus).dispatch();
    }
  }
}

const SCOPED = { lifetime: PerJob };

function service(pool, send = () => {}) {
  return wire((rc) =>
    rc.setManifest(Worker, [Pool, scopeOpener(PerJob), abortSignal()], {
      start: (worker) => void (worker.running = worker.run()),
      stop: (worker) => worker.running,
    })
      .setRule(Pool, useAsyncFactory(() => pool, []), { dispose: () => pool.events.push("close") })
      .setManifest(Transaction, [Pool, Row], { ...SCOPED, initAsync: () => Promise.resolve() })
      .setManifest(Handler, [Transaction, useInstance(send)], SCOPED)
      .setManifest(Bus, [lazyAsync(Handler)], SCOPED)
  );
}

Deno.test("the worker of a test's fork uses the fork's database", async () => {
  const [real, fake] = [new Pool(), new Pool()];
  await using fork = service(real)
    .fork((rc) => rc.setRule(Pool, useInstance(fake), { override: true }));
  await fork.start();
  await fork.get(Worker).running;
  assertEquals([real.events, fake.events], [[], ["commit first", "commit second"]]);
});

Deno.test("a trial run has the worker consume no row", async () => {
  const pool = new Pool();
  assertEquals((await trialRun(service(pool))).problems, []);
  assertEquals([pool.rows, pool.events], [["first", "second"], ["close"]]);
});

Deno.test("dispose() lets the running job commit, and begins no other", async () => {
  const [pool, mail] = [new Pool(), gate()];
  const container = service(pool, mail.wait);
  await container.start();
  await tick();
  const disposing = container.dispose();
  await assertPending(disposing);
  mail.open();
  await disposing;
  assertEquals([pool.rows, pool.events], [["second"], ["commit first", "close"]]);
});

Deno.test("the worker waits for migrations that it knows nothing of", async () => {
  const [pool, migration] = [new Pool(), gate()];
  await using container = service(pool)
    .apply((rc) => rc.setRule("schema", needs(Pool), { initAsync: migration.wait }));
  const starting = container.start();
  await assertPending(starting);
  assertEquals(pool.rows.length, 2);
  migration.open();
  await starting;
  await container.get(Worker).running;
  assertEquals(pool.rows, []);
});

Deno.test("start(roots) connects neither a branch that was not chosen nor a later chunk", async () => {
  const opened = [];
  const connect = (name) => useAsyncFactory(() => opened.push(name), []);
  const container = service(new Pool()).apply((rc) =>
    rc.setRule("disk", connect("disk")).setRule("cloud", connect("cloud"))
      .setRule("chunk", connect("chunk")).setRule("store", get("disk"))
      .setRule("web", needs("store", lazyAsync("chunk")))
  );
  await container.start(["web"]);
  assertEquals(opened, ["disk"]);
  await container.get("web").args[1]();
  assertEquals(opened, ["disk", "chunk"]);
});

Deno.test("a bus that takes its handler through lazy() is warned of before its first request", () => {
  const container = service(new Pool());
  assertEquals([validate(container).problems, findWarnings(container)], [[], []]);
  const slip = container.fork((rc) => rc.setManifest(Bus, [lazy(Handler)], { override: true }));
  assertEquals(findWarnings(slip).map(({ code, path }) => [code, path]), [
    ["lazy-async", ["Bus", "Handler", "Transaction"]],
  ]);
});
