import type { Sql } from "../platform/database.ts";

export interface Message {
  id: number;
  command: "billOrder" | "refundOrder";
  orderId: string;
}

/** Commands for the worker, which are committed together with the change that calls for them. */
export class Outbox {
  constructor(private readonly sql: Sql) {}

  async add(command: Message["command"], orderId: string): Promise<void> {
    await this.sql.query(
      "INSERT INTO outbox (command, order_id) VALUES ($1, $2)",
      [command, orderId],
    );
  }

  /** Removes the oldest message that is due, and that no other worker has. A roll-back returns it. */
  async take(): Promise<Message | undefined> {
    const [message] = await this.sql.query<Message>(
      `DELETE FROM outbox WHERE id = (
         SELECT id FROM outbox WHERE due_at <= now() ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED
       ) RETURNING id, command, order_id AS "orderId"`,
    );
    return message;
  }
}
