import type { Connection, Database, Sql } from "./database.ts";

/** Holds a connection until it ends. Its disposal rolls back what was not committed. */
export class Transaction implements Sql, AsyncDisposable {
  #ended = false;
  #failed = false;

  static async begin(database: Database): Promise<Transaction> {
    const connection = await database.connect();
    try {
      await connection.query("BEGIN");
    } catch (error) {
      connection.release(true);
      throw error;
    }
    return new Transaction(connection);
  }

  private constructor(private readonly connection: Connection) {}

  async query<Row>(text: string, values?: unknown[]): Promise<Row[]> {
    // By now the connection may be in someone else's transaction.
    if (this.#ended) throw new Error("The transaction has ended");
    try {
      return await this.connection.query<Row>(text, values);
    } catch (error) {
      this.#failed = true;
      throw error;
    }
  }

  async commit(): Promise<void> {
    if (this.#ended) throw new Error("The transaction has ended");
    // PostgreSQL would answer the COMMIT by rolling back, and report no error.
    if (this.#failed) throw new Error("A statement of the transaction has failed");
    await this.#end("COMMIT");
  }

  async rollBack(): Promise<void> {
    // If this fails, the connection is closed, and that rolls back too.
    if (!this.#ended) await this.#end("ROLLBACK").catch(() => {});
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.rollBack();
  }

  async #end(statement: "COMMIT" | "ROLLBACK"): Promise<void> {
    this.#ended = true;
    try {
      await this.connection.query(statement);
    } catch (error) {
      this.connection.release(true);
      throw error;
    }
    this.connection.release(false);
  }
}
