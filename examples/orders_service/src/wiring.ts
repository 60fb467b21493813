import { buildContainer } from "@rulewire/inject";
import { orders } from "./orders/module.ts";
import { Migrator } from "./platform/migrator.ts";
import { platform } from "./platform/module.ts";
import { HttpServer } from "./web/http_server.ts";
import { web } from "./web/module.ts";
import { worker } from "./worker/module.ts";
import { OutboxWorker } from "./worker/outbox_worker.ts";

/** What runs in each kind of process. The container starts these, and what they need. */
export const roots = {
  web: [Migrator, HttpServer],
  worker: [Migrator, OutboxWorker],
  all: [Migrator, HttpServer, OutboxWorker],
};

export default buildContainer({ strict: true, timeout: 30_000 })
  .apply(platform, orders, web, worker);
