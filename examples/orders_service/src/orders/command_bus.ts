import type { Transaction } from "../platform/transaction.ts";
import type { NewOrder, Order } from "./order.ts";

/** What each command takes. */
export interface Commands {
  placeOrder: NewOrder;
  cancelOrder: { id: string };
  billOrder: { id: string };
  refundOrder: { id: string };
}

export interface Handler<Name extends keyof Commands> {
  handle(command: Commands[Name]): Promise<Order>;
}

export type Handlers = { [Name in keyof Commands]: () => Promise<Handler<Name>> };

/** Asks for a handler, and for the transaction, only when a command needs them. */
export class CommandBus {
  constructor(
    private readonly handlers: Handlers,
    private readonly transaction: () => Promise<Transaction>,
  ) {}

  /** Runs the command and commits, so what it gives is safe to acknowledge. */
  async send<Name extends keyof Commands>(name: Name, command: Commands[Name]): Promise<Order> {
    const transaction = await this.transaction();
    const handler = await this.handlers[name]();
    const order = await handler.handle(command);
    await transaction.commit();
    return order;
  }
}
