import type { Logger } from "pino";
import type { CommandBus } from "../orders/command_bus.ts";
import type { Outbox } from "../orders/outbox.ts";
import type { Transaction } from "../platform/transaction.ts";
import type { Retries } from "./retries.ts";

/** Takes a message and runs its command in one transaction, so both happen or neither does. */
export class OutboxJob {
  constructor(
    private readonly outbox: Outbox,
    private readonly bus: CommandBus,
    private readonly transaction: Transaction,
    private readonly retries: Retries,
    private readonly log: Logger,
  ) {}

  /** Whether there was a message. */
  async run(): Promise<boolean> {
    const message = await this.outbox.take();
    if (!message) return false;
    const { id, command, orderId } = message;
    try {
      await this.bus.send(command, { id: orderId });
      this.log.info({ command, orderId }, "job done");
    } catch (err) {
      this.log.error({ command, orderId, err }, "job failed");
      await this.transaction.rollBack();
      await this.retries.postpone(id);
    }
    return true;
  }
}
