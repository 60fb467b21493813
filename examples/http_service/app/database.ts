import { once } from "node:events";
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

  /** @param signal Ends the wait for a turn. */
  async begin(signal: AbortSignal): Promise<Transaction> {
    signal.throwIfAborted();
    const previous = this.#turn;
    const { promise, resolve } = Promise.withResolvers<void>();
    this.#turn = previous.then(() => promise);
    await Promise.race([previous, once(signal, "abort")]);
    if (signal.aborted) {
      resolve();
      throw signal.reason;
    }
    this.#open++;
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
  #ended = false;

  constructor(private readonly connection: DatabaseSync, private readonly end: () => void) {
    try {
      connection.exec("BEGIN IMMEDIATE");
    } catch (error) {
      end();
      throw error;
    }
  }

  get sql(): DatabaseSync {
    // By now the connection may be in another request's transaction.
    if (this.#ended) throw new Error("The transaction has ended");
    return this.connection;
  }

  commit(): void {
    this.sql.exec("COMMIT");
    this.#committed = true;
  }

  [Symbol.dispose](): void {
    try {
      if (!this.#committed) this.sql.exec("ROLLBACK");
    } finally {
      this.#ended = true;
      this.end();
    }
  }
}
