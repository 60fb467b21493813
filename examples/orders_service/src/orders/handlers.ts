import type { Logger } from "pino";
import type { Commands, Handler } from "./command_bus.ts";
import { Conflict, type Order } from "./order.ts";
import type { Outbox } from "./outbox.ts";
import type { Inventory, Ledger, Notices, Orders } from "./tables.ts";

export class PlaceOrder implements Handler<"placeOrder"> {
  constructor(
    private readonly orders: Orders,
    private readonly inventory: Inventory,
    private readonly outbox: Outbox,
    private readonly log: Logger,
  ) {}

  async handle(command: Commands["placeOrder"]): Promise<Order> {
    const cents = await this.inventory.priceOf(command.sku) * command.quantity;
    const order: Order = { ...command, cents, status: "placed" };
    if (!await this.orders.addIfNew(order)) return await this.#repeat(command);
    await this.inventory.take(order.sku, order.quantity);
    await this.outbox.add("billOrder", order.id);
    return order;
  }

  /** A client that got no answer sends its order again, and gets the one that is stored. */
  async #repeat({ id, customer, sku, quantity }: Commands["placeOrder"]): Promise<Order> {
    const order = await this.orders.lock(id);
    if (order.customer !== customer || order.sku !== sku || order.quantity !== quantity) {
      throw new Conflict("Another order has this id");
    }
    this.log.info({ orderId: id }, "order was sent again");
    return order;
  }
}

export class CancelOrder implements Handler<"cancelOrder"> {
  constructor(
    private readonly orders: Orders,
    private readonly inventory: Inventory,
    private readonly outbox: Outbox,
  ) {}

  async handle({ id }: Commands["cancelOrder"]): Promise<Order> {
    const order = await this.orders.lock(id);
    if (order.status === "cancelled") return order;
    await this.orders.setStatus(id, "cancelled");
    await this.inventory.putBack(order.sku, order.quantity);
    await this.outbox.add("refundOrder", id);
    return { ...order, status: "cancelled" };
  }
}

export class BillOrder implements Handler<"billOrder"> {
  constructor(
    private readonly orders: Orders,
    private readonly ledger: Ledger,
    private readonly notices: Notices,
  ) {}

  async handle({ id }: Commands["billOrder"]): Promise<Order> {
    const order = await this.orders.lock(id);
    await this.ledger.record(id, order.cents);
    await this.notices.add(id, `We have billed you ${order.cents} cents`);
    return order;
  }
}

export class RefundOrder implements Handler<"refundOrder"> {
  constructor(
    private readonly orders: Orders,
    private readonly ledger: Ledger,
    private readonly notices: Notices,
  ) {}

  async handle({ id }: Commands["refundOrder"]): Promise<Order> {
    const order = await this.orders.lock(id);
    await this.ledger.record(id, -order.cents);
    await this.notices.add(id, `We have refunded you ${order.cents} cents`);
    return order;
  }
}
