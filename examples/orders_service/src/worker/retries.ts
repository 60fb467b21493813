import type { Sql } from "../platform/database.ts";

/** Keeps a message that fails from holding up the others. */
export class Retries {
  constructor(private readonly sql: Sql) {}

  /** The wait doubles with each attempt, from a second to about an hour. */
  async postpone(messageId: number): Promise<void> {
    await this.sql.query(
      `UPDATE outbox
       SET attempts = attempts + 1, due_at = now() + interval '1 second' * 2 ^ least(attempts, 12)
       WHERE id = $1`,
      [messageId],
    );
  }
}
