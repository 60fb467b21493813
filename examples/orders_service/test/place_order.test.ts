// One class of the real wiring, with a mock for all that it needs.
import { isolate } from "@rulewire/inject";
import { expect, test, vi } from "vitest";
import { mock } from "vitest-mock-extended";
import { PlaceOrder } from "../src/orders/handlers.ts";
import { Conflict, type Order } from "../src/orders/order.ts";
import { Outbox } from "../src/orders/outbox.ts";
import { Inventory, Orders } from "../src/orders/tables.ts";
import service from "../src/wiring.ts";

const command = { id: "o-1", customer: "ada", sku: "tea", quantity: 2 };
const order: Order = { ...command, cents: 900, status: "placed" };

function setUp(stored?: Order) {
  const container = isolate(service, PlaceOrder, { fake: () => mock() });
  vi.mocked(container.get(Inventory)).priceOf.mockResolvedValue(450);
  const orders = vi.mocked(container.get(Orders));
  orders.addIfNew.mockResolvedValue(!stored);
  if (stored) orders.lock.mockResolvedValue(stored);
  return container;
}

test("a new order takes stock and asks for a bill", async () => {
  const container = setUp();
  expect(await container.get(PlaceOrder).handle(command)).toEqual(order);
  expect(container.get(Inventory).take).toHaveBeenCalledWith("tea", 2);
  expect(container.get(Outbox).add).toHaveBeenCalledWith("billOrder", "o-1");
});

test("an order that is sent again does neither", async () => {
  const container = setUp(order);
  expect(await container.get(PlaceOrder).handle(command)).toEqual(order);
  expect(container.get(Inventory).take).not.toHaveBeenCalled();
  expect(container.get(Outbox).add).not.toHaveBeenCalled();
});

test("a different order under the same id is a conflict", async () => {
  const container = setUp({ ...order, customer: "bo" });
  await expect(container.get(PlaceOrder).handle(command)).rejects.toThrow(Conflict);
});
