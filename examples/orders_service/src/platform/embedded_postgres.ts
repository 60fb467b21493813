import type { PGlite } from "@electric-sql/pglite";
import type { Logger } from "pino";
import type { Connection, Database } from "./database.ts";

/** PostgreSQL inside this process. PGlite has one connection, so its users take turns. */
export class EmbeddedPostgres implements Database {
  /** Settles when the last in the queue has released the connection. */
  #lastTurn = Promise.resolve();
  connectionsInUse = 0;

  /** @param folder Where the data is kept. Without one, it is kept in memory. */
  static async open(folder: string | undefined, log: Logger): Promise<EmbeddedPostgres> {
    const { PGlite } = await import("@electric-sql/pglite");
    const pglite = await PGlite.create(folder);
    log.info("database opened");
    return new EmbeddedPostgres(pglite, log);
  }

  private constructor(private readonly pglite: PGlite, private readonly log: Logger) {}

  async query<Row>(text: string, values?: unknown[]): Promise<Row[]> {
    const connection = await this.connect();
    try {
      return await connection.query<Row>(text, values);
    } finally {
      connection.release(false);
    }
  }

  async connect(): Promise<Connection> {
    const previousTurn = this.#lastTurn;
    let endTurn: () => void;
    this.#lastTurn = new Promise((resolve) => endTurn = resolve);
    await previousTurn;
    this.connectionsInUse++;
    return {
      query: async <Row>(text: string, values?: unknown[]) =>
        (await this.pglite.query<Row>(text, values)).rows,
      release: () => {
        this.connectionsInUse--;
        endTurn();
      },
    };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const { connectionsInUse } = this;
    await this.#lastTurn;
    await this.pglite.close();
    this.log.info({ connectionsInUse }, "database closed");
  }
}
