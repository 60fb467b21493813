import type { Logger } from "pino";
import { z } from "zod";
import type { CommandBus } from "../orders/command_bus.ts";
import type { Order } from "../orders/order.ts";
import type { OrderQueries, OrderView } from "../orders/order_queries.ts";

const name = z.string().regex(/^[\w-]{1,64}$/, "must be 1 to 64 letters, digits or dashes");
const withId = z.object({ id: z.uuid().toLowerCase() });
const newOrder = withId.extend({ customer: name, sku: name, quantity: z.int().min(1).max(1000) });

export class OrdersController {
  constructor(
    private readonly bus: CommandBus,
    private readonly queries: OrderQueries,
    private readonly log: Logger,
  ) {}

  async place(body: unknown): Promise<Order> {
    const order = await this.bus.send("placeOrder", newOrder.parse(body));
    this.log.info({ orderId: order.id }, "order placed");
    return order;
  }

  async cancel(params: unknown): Promise<Order> {
    const order = await this.bus.send("cancelOrder", withId.parse(params));
    this.log.info({ orderId: order.id }, "order cancelled");
    return order;
  }

  show(params: unknown): Promise<OrderView> {
    return this.queries.find(withId.parse(params).id);
  }
}
