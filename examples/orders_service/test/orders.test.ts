// The real wiring, in a fork that has an empty database in memory.
import { type Module, useInstance } from "@rulewire/inject";
import { randomUUID } from "node:crypto";
import { expect, onTestFinished, test, vi } from "vitest";
import { mock } from "vitest-mock-extended";
import { BillOrder, CancelOrder, PlaceOrder, RefundOrder } from "../src/orders/handlers.ts";
import { Notices } from "../src/orders/tables.ts";
import { Migrator } from "../src/platform/migrator.ts";
import { Environment, Primary } from "../src/platform/module.ts";
import { App } from "../src/web/module.ts";
import { JobRunner } from "../src/worker/module.ts";
import { OutboxWorker } from "../src/worker/outbox_worker.ts";
import service from "../src/wiring.ts";

const quiet: Module = (rc) =>
  rc.setRule(Environment, useInstance({ LOG_LEVEL: "silent" }), { override: true });

/** Neither the server nor the worker runs, until a test starts it. */
async function setUp(...overrides: Module[]) {
  const container = service.fork(quiet, ...overrides);
  onTestFinished(() => container.dispose());
  await container.start([Migrator, App]);
  const app = container.get(App);
  return {
    container,
    database: container.get(Primary),
    post: (url: string, body = {}) => app.inject({ method: "POST", url, body }),
    get: (url: string) => app.inject(url),
  };
}

function newOrder(changes = {}) {
  return { id: randomUUID(), customer: "ada", sku: "tea", quantity: 2, ...changes };
}

test("the worker bills an order, and refunds it when it is cancelled", async () => {
  const { container, database, post, get } = await setUp();
  const order = newOrder();
  const placed = await post("/orders", order);
  expect(placed.statusCode).toBe(201);
  expect(placed.json()).toEqual({ ...order, cents: 900, status: "placed" });
  await post(`/orders/${order.id}/cancel`);

  await container.start([OutboxWorker]);

  await expect.poll(async () => (await get(`/orders/${order.id}`)).json()).toMatchObject({
    status: "cancelled",
    notices: ["We have billed you 900 cents", "We have refunded you 900 cents"],
  });
  expect(await database.query("SELECT sum(cents)::int FROM ledger")).toEqual([{ sum: 0 }]);
});

test("a request that is refused says why, and leaves nothing behind", async () => {
  const { database, post, get } = await setUp();
  const answers = [
    await post("/orders", newOrder({ quantity: 0 })),
    await post("/orders", newOrder({ sku: "cake" })),
    await post("/orders", newOrder({ sku: "urn", quantity: 4 })),
    await get(`/orders/${randomUUID()}`),
  ];

  expect(answers.map((answer) => [answer.statusCode, answer.json().error])).toEqual([
    [400, expect.stringContaining("quantity")],
    [404, "There is no such product"],
    [409, "There is not enough in stock"],
    [404, "There is no such order"],
  ]);
  expect(await database.query("SELECT * FROM orders")).toEqual([]);
  expect(database.connectionsInUse).toBe(0);
});

test("a command builds its own handler and no other", async () => {
  const { container, post } = await setUp();
  const built: unknown[] = [];
  container.on("built", (key) => built.push(key));

  await post("/orders", newOrder());

  const handlers = [PlaceOrder, CancelOrder, BillOrder, RefundOrder];
  expect(handlers.filter((handler) => built.includes(handler))).toEqual([PlaceOrder]);
});

test("a job that fails half-way is undone and postponed, and the next one runs", async () => {
  const add = vi.fn().mockRejectedValueOnce(new Error("The notice failed"));
  const { container, database, post } = await setUp((rc) =>
    rc.setRule(Notices, () => mock<Notices>({ add }), { override: true })
  );
  const [first, second] = [newOrder(), newOrder()];
  await post("/orders", first);
  await post("/orders", second);

  const runJob = container.get(JobRunner);
  await runJob("job-1");
  await runJob("job-2");

  expect(await database.query("SELECT order_id FROM ledger")).toEqual([{ order_id: second.id }]);
  expect(await database.query("SELECT order_id, attempts FROM outbox"))
    .toEqual([{ order_id: first.id, attempts: 1 }]);
});
