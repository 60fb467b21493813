import { assertEquals, assertStringIncludes } from "@std/assert";
import { assertSpyCall, assertSpyCalls, spy } from "@std/testing/mock";
import { once } from "node:events";
import { DatabaseSync } from "node:sqlite";
import { Orders } from "../../examples/http_service/app/orders.ts";
import service, { keys, PerRequest } from "../../examples/http_service/wiring.ts";
import { trialRun, useInstance, validate } from "../../mod.ts";
import { assertPending, promptly } from "../support/gates.ts";
import { repoPath, spawnScript, tempFolder } from "../support/process.ts";

function order(id, body) {
  return { method: "POST", headers: { "x-request-id": id }, body: JSON.stringify(body) };
}

/** Starts the service as a process. `log` fills as it runs, and is whole once `ended` settles. */
async function serve(db, script = "examples/http_service/main.ts") {
  const child = spawnScript(repoPath(script), ["--port", "0", "--db", db]);
  const listening = Promise.withResolvers();
  const log = [];
  const news = new EventTarget();
  async function read() {
    let rest = "";
    for await (const chunk of child.stdout.pipeThrough(new TextDecoderStream())) {
      const lines = (rest + chunk).split("\n");
      rest = lines.pop();
      for (const entry of lines.map((line) => JSON.parse(line))) {
        log.push(entry);
        news.dispatchEvent(new Event(entry.event));
      }
      if (log.length) listening.resolve(log[0].port);
    }
  }
  const ended = Promise.all([child.status, new Response(child.stderr).text(), read()]);
  const port = await Promise.race([
    listening.promise,
    ended.then(([, stderr]) => Promise.reject(new Error(stderr))),
  ]);
  return { child, log, news, ended, url: `http://127.0.0.1:${port}/orders` };
}

Deno.test("500 overlapping requests, some failing, mix up nothing and leave nothing open", async () => {
  using folder = tempFolder();
  const { child, log, ended, url } = await serve(`${folder.path}/orders.db`);
  await using _ = child;

  const requests = Array.from({ length: 500 }, (_, i) => {
    const [cents, status] = i % 7 === 0
      ? [20_000 + i, 402]
      : i % 31 === 0
      ? ["free", 400]
      : [i, 201];
    return { id: `r-${i}`, customer: `c-${i}`, cents, status };
  });
  const saved = [];
  await Promise.all(requests.map(async ({ id, customer, cents, status }) => {
    const response = await fetch(url, order(id, { customer, cents }));
    const body = await response.json();
    assertEquals(response.status, status);
    if (!response.ok) return;
    assertEquals([body.customer, body.cents], [customer, cents]);
    saved[body.id - 1] = body;
  }));
  assertEquals(await (await fetch(url)).json(), saved);
  const exported = await fetch(`${url}/export`);
  assertEquals(exported.headers.get("content-length"), null);
  assertEquals(await exported.text(), saved.map((row) => `${JSON.stringify(row)}\n`).join(""));

  child.kill("SIGTERM");
  const [{ code }, stderr] = await ended;
  assertEquals([code, stderr], [0, ""]);

  const gateways = log.filter(({ event }) => event === "gateway closed");
  assertEquals(gateways.map(({ gateway }) => gateway).sort(), ["bank", "card"]);
  const lines = log.slice(1, -1).filter(({ gateway }) => !gateway).map((
    { request, event, customer },
  ) => `${request} ${customer ?? event}`);
  const expected = requests.filter(({ status }) => status !== 400)
    .map(({ id, customer, status }) => `${id} ${status === 201 ? customer : "failed"}`);
  assertEquals(lines.sort(), expected.sort());
  assertEquals(log.at(-1), { request: "-", event: "database closed", openTransactions: 0 });

  // SQLite removes its write-ahead log when the last connection is closed.
  assertEquals([...Deno.readDirSync(folder.path)].map(({ name }) => name), ["orders.db"]);
  const db = new DatabaseSync(`${folder.path}/orders.db`);
  assertEquals(db.prepare("SELECT * FROM orders").all().map((row) => ({ ...row })), saved);
  db.close();
});

Deno.test("a signal lets the requests that are under way finish", async () => {
  const { child, log, ended, url } = await serve(":memory:");
  await using _ = child;
  // Transactions take turns, so when the first has ended, most others are still waiting.
  const statuses = Array.from(
    { length: 200 },
    (_, i) =>
      fetch(url, order(`r-${i}`, { customer: `c-${i}`, cents: 5 }))
        .then((response) => response.json().then(() => response.status), () => "not accepted"),
  );
  await Promise.race(statuses);
  child.kill("SIGINT");

  const paid = (await Promise.all(statuses)).filter((status) => status === 201);
  assertEquals((await ended)[0].code, 0);
  assertEquals(log.filter(({ event }) => event === "paid").length, paid.length);
  assertEquals(log.filter(({ event }) => event === "failed"), []);
  assertEquals(log.at(-1), { request: "-", event: "database closed", openTransactions: 0 });
});

Deno.test("on SIGTERM it finishes a request and exits, though one disposer hangs", async () => {
  const { child, log, news, ended, url } = await serve(
    ":memory:",
    "tests/support/stuck_service.ts",
  );
  await using _ = child;
  const answer = fetch(url, order("r-1", { customer: "c-1", cents: 5 }));
  await once(news, "charging");
  child.kill("SIGTERM");

  assertEquals(await (await answer).json(), { id: 1, customer: "c-1", cents: 5 });
  const [{ code, signal }, stderr] = await ended;
  assertEquals([code, signal], [1, null]);
  assertStringIncludes(stderr, "Disposal ended with 1 error(s), from Payments");
  assertStringIncludes(stderr, "[timed-out]");
  assertEquals(log.slice(-2), [
    { request: "r-1", event: "paid", customer: "c-1" },
    { request: "-", event: "database closed", openTransactions: 0 },
  ]);
});

const quiet = (rc) => rc.setRule(keys.LogSink, useInstance(() => {}));

Deno.test("a fork swaps the payments for a spy", async () => {
  const charge = spy(() => Promise.resolve());
  await using container = service.fork(
    quiet,
    (rc) => rc.setRule(keys.Payments, useInstance({ charge }), { override: true }),
  );
  const response = await container.get(keys.Routes).request(
    "/orders",
    order("r-1", { customer: "c-1", cents: 50_000 }),
  );

  assertEquals([response.status, await response.json()], [201, {
    id: 1,
    customer: "c-1",
    cents: 50_000,
  }]);
  assertSpyCalls(charge, 1);
  assertSpyCall(charge, 0, { args: ["c-1", 50_000] });
});

Deno.test("a client that leaves an export gives up its transaction's turn", async () => {
  await using container = service.fork(quiet);
  const app = container.get(keys.Routes);
  for (let i = 0; i < 350; i++) {
    await app.request("/orders", order("r", { customer: "c", cents: 5 }));
  }

  const reader = (await app.request("/orders/export")).body.getReader();
  await reader.read();
  const next = app.request("/orders");
  await assertPending(next);
  await reader.cancel();
  assertEquals((await (await next).json()).length, 350);
});

Deno.test("a heartbeat that a request began goes on after it, with no request id", async () => {
  const beat = Promise.withResolvers();
  function write(line) {
    const { request, event } = JSON.parse(line);
    if (event === "heartbeat" && request !== "r-1") beat.resolve(request);
  }
  await using container = service.fork((rc) =>
    rc.setRule(keys.LogSink, useInstance(write)).setRule(keys.HeartbeatMs, useInstance(1))
  );
  await container.get(keys.Routes).request("/orders", order("r-1", { customer: "c-1", cents: 5 }));
  assertEquals(await beat.promise, "-");
});

Deno.test("a request that still waits for its turn at disposal gets 503", async () => {
  const container = service.fork(quiet);
  await container.createScope(PerRequest, "r-1").getAsync(Orders);
  const waiting = container.get(keys.Routes).request("/orders");
  await assertPending(waiting);
  await promptly(container.dispose());
  assertEquals((await waiting).status, 503);
});

Deno.test("the service's wiring has no problem", async () => {
  const clean = { ok: true, problems: [], unchecked: [] };
  assertEquals([validate(service), await trialRun(service.fork(quiet))], [clean, clean]);
});
