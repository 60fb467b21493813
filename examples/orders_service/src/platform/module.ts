import { defineScope, token, useAsyncFactory, useFactory, useInstance } from "@rulewire/inject";
import type { Module } from "@rulewire/inject";
import process from "node:process";
import { type Logger, pino } from "pino";
import { blame, readSettings, type Settings } from "./config.ts";
import type { Database } from "./database.ts";
import { EmbeddedPostgres } from "./embedded_postgres.ts";
import { Migrator } from "./migrator.ts";
import { Postgres } from "./postgres.ts";
import { Transaction } from "./transaction.ts";

export const Environment = token<NodeJS.ProcessEnv>("Environment");
export const Config = token<Settings>("Config");
export const Log = token<Logger>("Log");
export const Primary = token<Database>("Primary");
/** For reads that may lag. It is the primary where no replica is configured. */
export const Replica = token<Database>("Replica");

export const RequestId = token<string>("RequestId");
/** A log that has the request's id on every line. */
export const RequestLog = token<Logger>("RequestLog");
/** One HTTP request, or one job of the worker. */
export const UnitOfWork = defineScope("unit of work", [RequestId]);

function openPrimary(config: Settings, log: Logger): Promise<Database> {
  return config.DATABASE_URL
    ? Postgres.open(config.DATABASE_URL, config.POOL_SIZE, log).catch(blame("DATABASE_URL"))
    : EmbeddedPostgres.open(config.PGLITE_DIR, log).catch(blame("PGLITE_DIR"));
}

async function openReplica(config: Settings, log: Logger, primary: Database) {
  if (!config.REPLICA_URL) return primary;
  return await Postgres.open(config.REPLICA_URL, config.POOL_SIZE, log.child({ replica: true }))
    .catch(blame("REPLICA_URL"));
}

export const platform: Module = (rc) =>
  rc.setRule(Environment, useInstance(process.env))
    .setRule(Config, useFactory(readSettings, [Environment]))
    .setRule(Log, useFactory((config) => pino({ level: config.LOG_LEVEL }), [Config]))
    .setRule(Primary, useAsyncFactory(openPrimary, [Config, Log]))
    .setRule(Replica, useAsyncFactory(openReplica, [Config, Log, Primary]))
    // A start hook and not `initAsync`, so that `rulewire check --run` migrates nothing. The other
    // modules include this one first, so their hooks come after it.
    .setManifest(Migrator, [Primary, Log], { start: (it) => it.migrate(), timeout: 600_000 })
    .setRule(Transaction, useAsyncFactory(Transaction.begin, [Primary]), { lifetime: UnitOfWork })
    .setRule(
      RequestLog,
      useFactory((log, requestId) => log.child({ requestId }), [Log, RequestId]),
      { lifetime: UnitOfWork },
    );
