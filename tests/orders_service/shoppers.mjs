// Clients that place and cancel orders, and the check of what the database holds afterwards.
import assert from "node:assert/strict";

/** Numbers from 0 to 1 that depend on the seed alone: a linear congruential generator. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => (state = Math.imul(state, 1664525) + 1013904223 >>> 0) / 2 ** 32;
  next();
  return next;
}

/** What migrations.ts puts in stock. Urns run out, so those orders are rolled back half-way. */
const STOCK = { mug: 1_000_000, tea: 1_000_000, urn: 3 };
const CLIENTS = 12;

export class Shoppers {
  /** By id, each order that was sent, with what the service has promised about it. */
  orders = new Map();
  /** How often each status was seen. "none" is a request that got no answer. */
  answers = {};
  #requests = 0;

  /** Makes `count` visits, several at a time. `onVisit` gets the number of each as it begins. */
  async shop(service, random, count, onVisit) {
    // Drawn beforehand, so that the visits do not depend on how fast the service is.
    const visits = Array.from({ length: count }, () => this.#plan(random)).entries();
    await Promise.all(Array.from({ length: CLIENTS }, async () => {
      for (const [number, visit] of visits) {
        await Promise.all([onVisit?.(number), this.#visit(service, visit)]);
      }
    }));
  }

  #plan(random) {
    const pick = (...choices) => choices[Math.floor(random() * choices.length)];
    const id = `00000000-0000-4000-8000-${String(this.orders.size).padStart(12, "0")}`;
    const sku = pick("tea", "tea", "mug", "mug", "urn");
    const record = { order: { id, customer: pick("ada", "bo"), sku, quantity: pick(1, 2, 3) } };
    this.orders.set(id, record);
    const leaveAfterMs = random() < 0.3 ? pick(0, 1, 2, 5, 10, 20) : undefined;
    return { record, leaveAfterMs, retries: random() < 0.5, cancels: random() < 0.2 };
  }

  async #visit(service, { record, leaveAfterMs, retries, cancels }) {
    const { order } = record;
    let status = await this.#send(service, "/orders", { body: order, leaveAfterMs });
    if (retries && status !== 201 && status !== 409) {
      status = await this.#send(service, "/orders", { body: order });
    }
    record.acknowledged = status === 201;
    if (!record.acknowledged || !cancels) return;
    record.cancelSent = true;
    const path = `/orders/${order.id}/cancel`;
    record.cancelAcknowledged = await this.#send(service, path, { leaveAfterMs }) === 200;
  }

  async #send(service, path, options) {
    const requestId = `r-${this.#requests++}`;
    const { status = "none" } = await service.send("POST", path, { ...options, requestId }) ?? {};
    this.answers[status] = (this.answers[status] ?? 0) + 1;
    return status;
  }

  /** Checks every row against what was sent and promised. */
  async checkRows(query) {
    const stored = new Map();
    for (const row of await query("SELECT * FROM orders")) {
      stored.set(row.id, { row, ledger: [], notices: [], outbox: [] });
    }
    for (const table of ["ledger", "notices", "outbox"]) {
      for (const row of await query(`SELECT * FROM ${table}`)) {
        stored.get(row.order_id)[table].push(row);
      }
    }

    for (const [id, { acknowledged }] of this.orders) {
      assert.ok(!acknowledged || stored.has(id), `${id} was acknowledged, and is lost`);
    }
    const stock = { ...STOCK };
    for (const [id, { row: { status, cents, ...order }, ...rows }] of stored) {
      const record = this.orders.get(id);
      assert.deepEqual(order, record?.order);
      const cancelled = status === "cancelled";
      assert.ok(cancelled ? record.cancelSent : !record.cancelAcknowledged, `${id} is ${status}`);
      if (!cancelled) stock[order.sku] -= order.quantity;
      assert.deepEqual(
        [jobOf(rows, "billOrder", cents, "billed"), jobOf(rows, "refundOrder", -cents, "refunded")],
        [true, cancelled],
        `the jobs of ${id}`,
      );
    }
    const products = await query("SELECT sku, stock FROM products");
    assert.deepEqual(Object.fromEntries(products.map((row) => [row.sku, row.stock])), stock);
  }
}

/** Whether an order has this job. One that is neither waiting nor wholly done, once, throws. */
function jobOf({ outbox, ledger, notices }, command, cents, verb) {
  const counts = [
    outbox.filter((row) => row.command === command).length,
    ledger.filter((row) => row.cents === cents).length,
    notices.filter((row) => row.text.includes(verb)).length,
  ].join();
  assert.ok(
    ["0,0,0", "1,0,0", "0,1,1"].includes(counts),
    `${command} is half done, or done twice: ${JSON.stringify({ outbox, ledger, notices })}`,
  );
  return counts !== "0,0,0";
}
