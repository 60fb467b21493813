import { abortSignal, buildContainer, defineScope, get, optional } from "@rulewire/inject";
import { provider, scopeOpener, token, useAsyncFactory, useAsyncPerKey } from "@rulewire/inject";
import { type AsyncPerKey, type Module, useFactory, useInstance } from "@rulewire/inject";
import { Checkout } from "./app/checkout.ts";
import { Database, Transaction } from "./app/database.ts";
import { Gateway } from "./app/gateway.ts";
import { Logger } from "./app/logger.ts";
import { Orders } from "./app/orders.ts";
import { type Payments, SandboxPayments } from "./app/payments.ts";
import { Server } from "./app/server.ts";
import { createRoutes, currentRequest, type Routes } from "./routes.ts";

export const keys = {
  DatabasePath: token<string>("DatabasePath", { default: useInstance(":memory:") }),
  GatewayFor: token<AsyncPerKey<string, Gateway>>("GatewayFor"),
  HeartbeatMs: token<number>("HeartbeatMs", { default: useInstance(30_000) }),
  LogSink: token<(line: string) => void>("LogSink"),
  Payments: token<Payments>("Payments"),
  Port: token<number>("Port", { default: useInstance(8000) }),
  // The default is for what is logged outside a request.
  RequestId: token<string>("RequestId", { default: useInstance("-") }),
  Routes: token<Routes>("Routes"),
};

export const PerRequest = defineScope("request", [keys.RequestId]);

const logging: Module = (rc) =>
  rc.setManifest(Logger, [provider(keys.RequestId), optional(keys.LogSink)]);

const storage: Module = (rc) =>
  rc.setManifest(Database, [keys.DatabasePath, Logger], { initAsync: (db) => db.migrate() })
    .setRule(
      Transaction,
      useAsyncFactory((db, signal) => db.begin(signal), [Database, abortSignal()]),
      {
        lifetime: PerRequest,
        // Longer than the container's limit, since this waits for its turn.
        timeout: 60_000,
      },
    )
    .setManifest(Orders, [Transaction], { lifetime: PerRequest });

const shop: Module = (rc) =>
  rc.setManifest(Checkout, [Orders, Transaction, keys.Payments, Logger], { lifetime: PerRequest })
    .setRule(
      keys.GatewayFor,
      useAsyncPerKey(Gateway.connect, [keys.HeartbeatMs, Logger, abortSignal()]),
    )
    .setManifest(SandboxPayments, [keys.GatewayFor])
    .setRule(keys.Payments, get(SandboxPayments));

const web: Module = (rc) =>
  rc.setRule(keys.Routes, useFactory(createRoutes, [scopeOpener(PerRequest), Logger]))
    .setManifest(Server, [keys.Routes, keys.Port, Logger], {
      start: (server) => server.listen(),
      stop: (server) => server.drain(),
      // How long the requests that are under way get to finish.
      timeout: 20_000,
    });

export default buildContainer({
  strict: true,
  timeout: 5_000,
  currentScope: () => currentRequest.getStore(),
}).apply(logging, storage, shop, web);
