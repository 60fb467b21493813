import pg from "pg";
import type { Logger } from "pino";
import type { Connection, Database } from "./database.ts";

/** A pool of connections to a PostgreSQL server. */
export class Postgres implements Database {
  static async open(url: string, poolSize: number, log: Logger): Promise<Postgres> {
    const pool = new pg.Pool({
      connectionString: url,
      max: poolSize,
      connectionTimeoutMillis: 10_000,
    });
    // An error event that nobody hears ends the process. The pool hears only idle connections,
    // and repeats what they report.
    pool.on("connect", (client) => {
      client.on("error", (error) => log.warn({ reason: error.message }, "connection lost"));
    });
    pool.on("error", () => {});
    await pool.query("SELECT 1");
    log.info("database opened");
    return new Postgres(pool, log);
  }

  private constructor(private readonly pool: pg.Pool, private readonly log: Logger) {}

  get connectionsInUse(): number {
    return this.pool.totalCount - this.pool.idleCount;
  }

  async query<Row>(text: string, values?: unknown[]): Promise<Row[]> {
    return (await this.pool.query(text, values)).rows;
  }

  async connect(): Promise<Connection> {
    const client = await this.pool.connect();
    return {
      query: async (text, values) => (await client.query(text, values)).rows,
      release: (broken) => client.release(broken),
    };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const { connectionsInUse } = this;
    await this.pool.end();
    this.log.info({ connectionsInUse }, "database closed");
  }
}
