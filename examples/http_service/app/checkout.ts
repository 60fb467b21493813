import type { Transaction } from "./database.ts";
import type { Logger } from "./logger.ts";
import type { Order, Orders } from "./orders.ts";
import type { Payments } from "./payments.ts";

export class Checkout {
  constructor(
    private readonly orders: Orders,
    private readonly transaction: Transaction,
    private readonly payments: Payments,
    private readonly logger: Logger,
  ) {}

  async placeOrder(customer: string, cents: number): Promise<Order> {
    const order = this.orders.add(customer, cents);
    await this.payments.charge(customer, cents);
    this.transaction.commit();
    this.logger.log("paid", { customer });
    return order;
  }
}
