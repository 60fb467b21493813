// The service as a process: its start script, its roles, its replica and `rulewire check --run`.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";
import process from "node:process";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { Cluster } from "./databases.mjs";
import { eventually, folder, Service, withoutSettings } from "./service.mjs";

const CLEAN_EXIT = { code: 0, signal: null };
const cluster = new Cluster();
before(() => cluster.start());
after(() => cluster.stop());

async function createDatabase(t, name) {
  const database = await cluster.createDatabase(name);
  t.after(database.close);
  return database;
}

function launch(t, settings, options) {
  const service = new Service(settings, options);
  t.after(() => service.kill());
  return service;
}

async function serve(t, settings, options) {
  const service = launch(t, settings, options);
  await service.listening();
  return service;
}

async function stop(service, signal = "SIGTERM") {
  service.signal(signal);
  assert.deepEqual([await service.ended(), service.stderr], [CLEAN_EXIT, ""]);
}

function newOrder() {
  return { id: randomUUID(), customer: "ada", sku: "tea", quantity: 2 };
}

async function place(service, options) {
  const answer = await service.send("POST", "/orders", { body: newOrder(), ...options });
  assert.equal(answer.status, 201);
  return answer.body;
}

/** The lines that belong to no request or job. */
function lifeOf(service) {
  return service.log.filter((line) => !line.requestId).map(({ msg }) => msg.replace(/ at .*/, ""));
}

/** Waits until a statement of the service is held up by a lock. */
function blocked(query) {
  const waiting = "SELECT 1 FROM pg_locks WHERE NOT granted";
  return eventually("a statement to wait for the lock", async () => (await query(waiting))[0]);
}

test("npm start serves with no set-up, and passes SIGTERM on", async (t) => {
  const service = await serve(t, {}, { viaNpm: true });
  const { id } = await place(service, { requestId: "r-1" });
  await service.logged("job done");
  const { body } = await service.send("GET", `/orders/${id}`);
  assert.deepEqual(body.notices, ["We have billed you 900 cents"]);
  await stop(service);

  assert.deepEqual(
    service.log.filter(({ requestId }) => requestId === "r-1").map(({ msg }) => msg),
    ["incoming request", "order placed", "request completed"],
  );
  assert.deepEqual(lifeOf(service), [
    "database opened",
    "schema is current",
    "Server listening",
    "worker started",
    "worker stopped",
    "server closed",
    "database closed",
  ]);
});

test("bad configuration is named, without its value", async (t) => {
  const service = launch(t, { PORT: "eighty", DATABASE_URL: "mysql://root:secret@127.0.0.1/db" });
  assert.deepEqual(await service.ended(), { code: 1, signal: null });
  assert.equal(
    service.stderr,
    "Bad configuration:\n" +
      "  PORT: must be a whole number from 0 to 65535\n" +
      "  DATABASE_URL: must be a postgres:// URL\n",
  );
});

test("a database that cannot be opened is named, without its password", async (t) => {
  const { settings } = await createDatabase(t, "present");
  const absent = settings.DATABASE_URL.replace("@", ":secret@").replace("present", "absent");
  for (const variable of ["DATABASE_URL", "REPLICA_URL"]) {
    const service = launch(t, { ...settings, [variable]: absent });
    assert.deepEqual(await service.ended(), { code: 1, signal: null });
    assert.equal(service.stderr, `Cannot use ${variable}: database "absent" does not exist\n`);
    assert.equal(service.lines("database closed").length, service.lines("database opened").length);
  }
});

test("a port that is taken ends the process, with the database closed", async (t) => {
  const { settings } = await createDatabase(t, "port");
  const other = createServer();
  await once(other.listen(0, "127.0.0.1"), "listening");
  t.after(() => other.close());
  const service = launch(t, { ...settings, PORT: String(other.address().port) });
  assert.deepEqual(await service.ended(), { code: 1, signal: null });
  assert.match(service.stderr, /^Cannot use HOST and PORT: .*EADDRINUSE.*\n$/);
  assert.deepEqual(lifeOf(service), ["database opened", "schema is current", "database closed"]);
});

test("the web process runs no job, and the worker neither listens nor opens the replica", async (t) => {
  const database = await createDatabase(t, "roles");
  const web = await serve(t, { ...database.settings, ROLE: "web" });
  await place(web);
  await stop(web, "SIGINT");
  assert.deepEqual(lifeOf(web).filter((line) => line.startsWith("worker")), []);

  const settings = { ...database.settings, ROLE: "worker", REPLICA_URL: database.replicaUrl };
  const worker = launch(t, settings);
  await worker.logged("job done");
  await stop(worker);
  assert.deepEqual(lifeOf(worker), [
    "database opened",
    "schema is current",
    "worker started",
    "worker stopped",
    "database closed",
  ]);
});

test("orders are read from the replica, also while the primary is out of reach", async (t) => {
  const database = await createDatabase(t, "replica");
  await eventually("the replica", () => database.readReplica(() => true).catch(() => false));
  const settings = { ...database.settings, ROLE: "web", REPLICA_URL: database.replicaUrl };
  const service = await serve(t, settings);
  const { id } = await place(service);
  assert.equal((await service.send("GET", "/health")).status, 200);

  database.relay.close();
  await eventually(
    "the order",
    async () => (await service.send("GET", `/orders/${id}`)).status === 200,
  );
  const { status, body } = await service.send("GET", "/health");
  assert.deepEqual([status, body.primary.ok, body.replica.ok], [503, false, true]);
  assert.equal((await service.send("POST", "/orders", { body: newOrder() })).status, 500);
  await stop(service);
  assert.equal(service.lines("database closed").length, 2);
});

test("an order whose commit is not confirmed is not acknowledged, and can be sent again", async (t) => {
  const database = await createDatabase(t, "commit");
  const service = await serve(t, { ...database.settings, ROLE: "web" });
  const body = newOrder();
  database.relay.loseNextCommit();
  assert.equal((await service.send("POST", "/orders", { body })).status, 500);
  await place(service, { body });
  await stop(service);
  const rows = await database.read((query) => query("SELECT order_id FROM outbox"));
  assert.deepEqual(rows, [{ order_id: body.id }]);
});

for (const leaves of [false, true]) {
  test(`SIGTERM lets a request finish, whose client ${leaves ? "has left" : "waits"}`, async (t) => {
    const database = await createDatabase(t, `request_${leaves}`);
    const service = await serve(t, { ...database.settings, ROLE: "web" });
    await database.read(async (query) => {
      await query("BEGIN; LOCK products");
      const leaveAfterMs = leaves ? 200 : undefined;
      const answer = service.send("POST", "/orders", { body: newOrder(), leaveAfterMs });
      await blocked(query);
      if (leaves) await answer;
      service.signal("SIGTERM");
      await eventually("the port to close", async () => !await service.send("GET", "/health"));
      await query("COMMIT");

      assert.equal((await answer)?.status, leaves ? undefined : 201);
      assert.deepEqual(await service.ended(), CLEAN_EXIT);
      assert.equal((await query("SELECT * FROM orders")).length, 1);
    });
  });
}

/** Gives `action` a service whose job has written to the ledger, and waits to write its notice. */
async function duringJob(t, name, action) {
  const database = await createDatabase(t, name);
  const service = await serve(t, database.settings);
  await database.read(async (query) => {
    await query("BEGIN; LOCK notices");
    await place(service);
    await blocked(query);
    await action(service, database, () => query("COMMIT"));
    const tables = ["outbox", "ledger", "notices"];
    const counts = [];
    for (const table of tables) counts.push((await query(`TABLE ${table}`)).length);
    assert.deepEqual(counts, [0, 1, 1], `the rows of ${tables}`);
  });
}

test("SIGTERM lets a job finish", (t) =>
  duringJob(t, "job_signal", async (service, _database, unlock) => {
    service.signal("SIGTERM");
    // A signal gives no receipt.
    await sleep(500);
    await unlock();
    assert.deepEqual([await service.ended(), service.stderr], [CLEAN_EXIT, ""]);
  }));

test("a job whose connection is cut half-way is undone, and then done once", (t) =>
  duringJob(t, "job_cut", async (service, database, unlock) => {
    database.relay.cutAll();
    await service.logged("job failed");
    await unlock();
    await service.logged("job done");
    await stop(service);
  }));

test("SIGTERM during the migration lets it finish, and nothing else starts", async (t) => {
  const database = await createDatabase(t, "migration");
  await database.read(async (query) => {
    await query("BEGIN; SELECT pg_advisory_xact_lock(hashtext('migrations'))");
    const service = launch(t, database.settings);
    await blocked(query);
    service.signal("SIGTERM");
    // A signal gives no receipt.
    await sleep(500);
    await query("COMMIT");
    assert.deepEqual([await service.ended(), service.stderr], [CLEAN_EXIT, ""]);
    assert.deepEqual(lifeOf(service), ["database opened", "schema is current", "database closed"]);
  });
});

test("rulewire check --run makes no table and changes no row", async (t) => {
  const database = await createDatabase(t, "trial");
  async function check() {
    const args = ["check", "src/wiring.ts", "--run", "--deny-warnings"];
    const env = { ...withoutSettings(process.env), ...database.settings };
    const options = { cwd: folder, env };
    const output = await promisify(execFile)("node_modules/.bin/rulewire", args, options);
    assert.match(output.stdout + output.stderr, /database opened/);
  }
  const dump = () =>
    database.read(async (query) => {
      const tables = await query("SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
      const rows = {};
      for (const { tablename } of tables) rows[tablename] = await query(`TABLE ${tablename}`);
      return rows;
    });

  await check();
  assert.deepEqual(await dump(), {});

  const web = await serve(t, { ...database.settings, ROLE: "web" });
  await place(web);
  await stop(web);
  const rows = await dump();
  assert.equal(rows.outbox.length, 1);
  await check();
  assert.deepEqual(await dump(), rows);
});
