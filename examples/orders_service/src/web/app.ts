import { type Scope, withScope } from "@rulewire/inject";
import Fastify, { LogController } from "fastify";
import type { FastifyBaseLogger, FastifyError, FastifyInstance } from "fastify";
import type { FastifyReply, FastifyRequest } from "fastify";
import { randomUUID } from "node:crypto";
import { z } from "zod";
import { Conflict, NotFound } from "../orders/order.ts";
import type { HealthCheck } from "./health_check.ts";
import { OrdersController } from "./orders_controller.ts";
import type { RunningRequests } from "./running_requests.ts";

/** The routes. Each request for an order gets a scope, and asks it for the controller. */
export function createApp(
  openScope: (requestId: string) => Scope,
  requests: RunningRequests,
  health: HealthCheck,
  log: FastifyBaseLogger,
): FastifyInstance {
  const app = Fastify({
    loggerInstance: log,
    requestIdHeader: "x-request-id",
    logController: new LogController({ requestIdLogLabel: "requestId" }),
    genReqId: () => randomUUID(),
  });
  const inRequest = withScope((request: FastifyRequest) => openScope(request.id), {
    waitUntil: (disposed) => requests.add(disposed),
  });

  app.post(
    "/orders",
    inRequest((scope, request, reply) => {
      reply.code(201);
      return scope.get(OrdersController).place(request.body);
    }),
  );
  app.post(
    "/orders/:id/cancel",
    inRequest((scope, request) => scope.get(OrdersController).cancel(request.params)),
  );
  app.get(
    "/orders/:id",
    inRequest((scope, request) => scope.get(OrdersController).show(request.params)),
  );
  app.get("/health", async (_request, reply) => {
    const report = await health.run();
    reply.code(report.ok ? 200 : 503);
    return report;
  });

  return app.setErrorHandler(answerError);
}

function answerError(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const [status, message] = explain(error);
  if (status === 500) request.log.error({ err: error }, "request failed");
  reply.code(status).send({ error: message });
}

function explain(error: Error & { statusCode?: number }): [status: number, message: string] {
  if (error instanceof z.ZodError) return [400, z.prettifyError(error)];
  if (error instanceof NotFound) return [404, error.message];
  if (error instanceof Conflict) return [409, error.message];
  // Fastify's own refusals, such as of a body that is not JSON.
  if (error.statusCode && error.statusCode < 500) return [error.statusCode, error.message];
  return [500, "Something went wrong"];
}
