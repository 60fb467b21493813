import { DatabaseSync } from "node:sqlite";
import type { Logger } from "./logger.ts";

export class Database {
  readonly #connection: DatabaseSync;
  /** Settles when the newest transaction ends. SQLite has one writer, so they take turns. */
  #turn = Promise.resolve();
  #open = 0;

  constructor(path: string, private readonly logger: Logger) {
    this.#connection = new DatabaseSync(path);
  }

  async migrate(): Promise<void> {
    this.#connection.exec(await Deno.readTextFile(new URL("../schema.sql", import.meta.url)));
  }

  async begin(): Promise<Transaction> {
    const previous = this.#turn;
    const { promise, resolve } = Promise.withResolvers<void>();
    this.#turn = promise;
    this.#open++;
    await previous;
    return new Transaction(this.#connection, () => {
      this.#open--;
      resolve();
    });
  }

  [Symbol.dispose](): void {
    this.#connection.close();
    this.logger.log("database closed", { openTransactions: this.#open });
  }
}

/** Rolls back at disposal, unless it was committed. */
export class Transaction {
  #committed = false;

  constructor(readonly sql: DatabaseSync, private readonly end: () => void) {
    try {
      sql.exec("BEGIN IMMEDIATE");
    } catch (error) {
      end();
      throw error;
    }
  }

  commit(): void {
    this.sql.exec("COMMIT");
    this.#committed = true;
  }

  [Symbol.dispose](): void {
    try {
      if (!this.#committed) this.sql.exec("ROLLBACK");
    } finally {
      this.end();
    }
  }
}
