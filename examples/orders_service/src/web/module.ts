import { type Module, scopeOpener, token, useFactory } from "@rulewire/inject";
import type { FastifyInstance } from "fastify";
import { CommandBus } from "../orders/command_bus.ts";
import { orders } from "../orders/module.ts";
import { OrderQueries } from "../orders/order_queries.ts";
import { Config, Log, platform, Primary, Replica } from "../platform/module.ts";
import { RequestLog, UnitOfWork } from "../platform/module.ts";
import { createApp } from "./app.ts";
import { HealthCheck } from "./health_check.ts";
import { HttpServer } from "./http_server.ts";
import { OrdersController } from "./orders_controller.ts";
import { RunningRequests } from "./running_requests.ts";

export const App = token<FastifyInstance>("App");

export const web: Module = (rc) =>
  rc.include(platform, orders)
    .setManifest(HttpServer, [App, RunningRequests, Config], {
      start: (it) => it.listen(),
      stop: (it) => it.close(),
    })
    .setRule(
      App,
      useFactory(createApp, [scopeOpener(UnitOfWork), RunningRequests, HealthCheck, Log]),
    )
    .setManifest(RunningRequests, [])
    .setManifest(HealthCheck, [Primary, Replica])
    .setManifest(OrdersController, [CommandBus, OrderQueries, RequestLog], {
      lifetime: UnitOfWork,
    });
