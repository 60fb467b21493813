import { type Scope, withScope } from "@rulewire/inject";
import Fastify, { type FastifyRequest } from "fastify";
import { Readable } from "node:stream";
import { Logger, Orders } from "../app.ts";
import { openScope, storage } from "./wiring.ts";

declare module "fastify" {
  interface FastifyRequest {
    scope?: Scope;
  }
}
const open = (request: FastifyRequest) => request.scope ??= openScope(request.id);
const inRequest = withScope(open, { storage });
const inError = withScope((_error: unknown, request: FastifyRequest) => open(request), { storage });

export const app = Fastify({ requestIdHeader: "x-request-id" }).decorateRequest("scope");
app.get("/orders", inRequest((scope) => Readable.from(scope.get(Orders).export())));
app.post<{ Params: { id: string } }>(
  "/orders/:id/ship",
  inRequest((scope, request) => scope.get(Orders).ship(Number(request.params.id))),
);
app.setErrorHandler(inError((scope, error, _request, reply) => {
  scope.get(Logger).log(String(error));
  return reply.code(500).send("Something went wrong");
}));
