import type { Logger } from "pino";
import type { Database } from "./database.ts";
import { migrations } from "./migrations.ts";
import { Transaction } from "./transaction.ts";

export class Migrator {
  constructor(private readonly database: Database, private readonly log: Logger) {}

  /** Applies the versions that the database lacks: all of them, or none. */
  async migrate(): Promise<void> {
    await using transaction = await Transaction.begin(this.database);
    // Several processes may start at once.
    await transaction.query("SELECT pg_advisory_xact_lock(hashtext('migrations'))");
    await transaction.query("CREATE TABLE IF NOT EXISTS migrations (version integer PRIMARY KEY)");
    const applied = await transaction.query("SELECT version FROM migrations");
    for (const [version, statements] of [...migrations.entries()].slice(applied.length)) {
      for (const statement of statements) await transaction.query(statement);
      await transaction.query("INSERT INTO migrations VALUES ($1)", [version]);
    }
    await transaction.commit();
    this.log.info("schema is current");
  }
}
