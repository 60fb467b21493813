import { buildContainer, defineScope, get, type Module, provider } from "@rulewire/inject";
import { optional, type Scope, token, useAsyncFactory, useInstance } from "@rulewire/inject";
import { AsyncLocalStorage } from "node:async_hooks";
import { Checkout } from "./app/checkout.ts";
import { Database, Transaction } from "./app/database.ts";
import { Logger } from "./app/logger.ts";
import { Orders } from "./app/orders.ts";
import { type Payments, SandboxPayments } from "./app/payments.ts";

export const keys = {
  DatabasePath: token<string>("DatabasePath", { default: useInstance(":memory:") }),
  LogSink: token<(line: string) => void>("LogSink"),
  Payments: token<Payments>("Payments"),
  // The default is for what is logged outside a request.
  RequestId: token<string>("RequestId", { default: useInstance("-") }),
};

export const PerRequest = defineScope("request", [keys.RequestId]);
export const currentRequest = new AsyncLocalStorage<Scope>();

const logging: Module = (rc) =>
  rc.setManifest(Logger, [provider(keys.RequestId), optional(keys.LogSink)]);

const storage: Module = (rc) =>
  rc.setManifest(Database, [keys.DatabasePath, Logger], { initAsync: (db) => db.migrate() })
    .setRule(Transaction, useAsyncFactory((db) => db.begin(), [Database]), { lifetime: PerRequest })
    .setManifest(Orders, [Transaction], { lifetime: PerRequest });

const shop: Module = (rc) =>
  rc.setManifest(Checkout, [Orders, Transaction, keys.Payments, Logger], { lifetime: PerRequest })
    .setManifest(SandboxPayments, [])
    .setRule(keys.Payments, get(SandboxPayments));

export default buildContainer({ strict: true, currentScope: () => currentRequest.getStore() })
  .apply(logging, storage, shop);
