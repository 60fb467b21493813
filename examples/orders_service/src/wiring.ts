import { buildContainer } from "@rulewire/inject";
import { orders } from "./orders/module.ts";
import { Migrator } from "./platform/migrator.ts";
import { platform } from "./platform/module.ts";
import { HttpServer } from "./web/http_server.ts";
import { web } from "./web/module.ts";
import { OrdersController } from "./web/orders_controller.ts";
import { worker } from "./worker/module.ts";
import { OutboxJob } from "./worker/outbox_job.ts";
import { OutboxWorker } from "./worker/outbox_worker.ts";

// What runs, and what its scopes are asked for. The container starts these and what they need.
const webRoots = [Migrator, HttpServer, OrdersController];
const workerRoots = [Migrator, OutboxWorker, OutboxJob];

/** The roots of each kind of process. */
export const roots = { web: webRoots, worker: workerRoots, all: [...webRoots, ...workerRoots] };

export default buildContainer({ strict: true, timeout: 30_000 })
  .apply(platform, orders, web, worker);
