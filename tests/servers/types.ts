// Compiled and never run: in each framework's routes, the handler's arguments need no annotations.
import { assertType, type IsExact } from "@std/testing/types";
import express from "express";
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from "fastify";
import Koa from "koa";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { type Scope, withScope } from "../../mod.ts";

declare const opened: Scope;

export function onNodeHttp(): void {
  const inRequest = withScope((_req: IncomingMessage) => opened);
  createServer(inRequest((_, req, res) => {
    assertType<IsExact<typeof req, IncomingMessage>>(true);
    assertType<IsExact<typeof res.statusCode, number>>(true);
    res satisfies ServerResponse;
  }));
  // @ts-expect-error: this `open` is for another kind of server
  createServer(withScope((_request: Request) => opened)(() => {}));
}

export function onExpress(): void {
  const inRequest = withScope((_req: express.Request) => opened);
  const app = express();
  app.use(inRequest((_, _req, _res, next) => {
    assertType<IsExact<typeof next, express.NextFunction>>(true);
  }));
  app.post(
    "/orders/:id",
    inRequest(async (_, req, res) => {
      assertType<IsExact<typeof req.params.id, string>>(true);
      assertType<IsExact<typeof res.statusCode, number>>(true);
      res.status(201).json(await req.body);
    }),
  );
  express.Router().get("/", express.json(), inRequest((_, req, res) => res.json(req.query)));
}

export function withAnOpenOfTwoArguments(): void {
  const inRequest = withScope((_req: express.Request, _res: express.Response) => opened);
  const app = express();
  app.get("/a/:id", inRequest((_, req, res) => res.json(req.params.id)));
  app.get("/b/:id", inRequest((_, req) => req.res?.json(req.params.id)));
  app.get("/c/:id", inRequest((scope) => scope.get("Page")));
  const apart = inRequest((_, req, res) => {
    assertType<IsExact<typeof req, express.Request>>(true);
    assertType<IsExact<typeof res, express.Response>>(true);
  });
  app.get("/d/:id", apart);

  const inRoute = withScope((_request: FastifyRequest, _reply: FastifyReply) => opened);
  Fastify().get("/", inRoute((_, request) => request.url));
  Fastify().get<{ Params: { id: number } }>("/:id", inRoute((_, request) => request.params.id));
  Fastify().get("/", { schema: {} }, inRoute((_, request, reply) => reply.send(request.url)));
  Fastify().route({ method: "GET", url: "/", handler: inRoute((_, __, reply) => reply.send()) });
}

export function onFastify(): void {
  const inRequest = withScope((_request: FastifyRequest) => opened);
  const app = Fastify();
  app.addHook(
    "onRequest",
    inRequest((_, request, reply, done) => {
      assertType<IsExact<typeof request.id, string>>(true);
      assertType<IsExact<typeof reply.statusCode, number>>(true);
      done();
    }),
  );
  app.addHook("preHandler", inRequest(async (_, _request, reply) => void await reply.code(200)));
  app.get<{ Params: { id: number } }>(
    "/orders/:id",
    inRequest(function (this: FastifyInstance, _, request, reply) {
      assertType<IsExact<typeof request.params.id, number>>(true);
      assertType<IsExact<typeof reply.statusCode, number>>(true);
      return { id: request.params.id, version: this.version };
    }),
  );
  app.post("/", inRequest(async (_, request, reply) => reply.code(201).send(await request.body)));
}

export function inFastifyOptions(): void {
  const inRequest = withScope((_request: FastifyRequest) => opened);
  const app = Fastify();
  app.get("/", {
    preHandler: inRequest(async (_, request, reply) => {
      assertType<IsExact<typeof request.id, string>>(true);
      assertType<IsExact<typeof reply.statusCode, number>>(true);
      await reply.code(401).send();
    }),
    onRequest: inRequest((_, _request, _reply, done) => done()),
  }, inRequest((_, request) => request.url));
  app.get("/", { preHandler: inRequest((_, _request, _reply, done) => done()) }, () => "");
  app.get(
    "/",
    { preHandler: [inRequest(async (scope) => void await scope.getAsync("User"))] },
    () => "",
  );
  const withReply = withScope((_request: FastifyRequest, _reply: FastifyReply) => opened);
  app.get<{ Params: { id: number } }>("/:id", {
    preHandler: withReply(async (_, request, reply) => {
      assertType<IsExact<typeof reply.statusCode, number>>(true);
      assertType<IsExact<typeof request.params.id, number>>(true);
      await request.body;
    }),
  }, () => "");
  const signIn = inRequest(async (_, request) => void await request.body);
  app.route({ method: "GET", url: "/", preHandler: signIn, handler: () => "" });
  const check = inRequest((_, _request, _reply: FastifyReply, done: () => void) => done());
  app.get("/", { preHandler: check }, () => "");

  const onError = withScope((_error: unknown, _request: FastifyRequest) => opened);
  app.setErrorHandler(onError((_, _error, request, reply) => reply.code(500).send(request.id)));
}

export function onKoa(): void {
  const inRequest = withScope((_ctx: Koa.Context) => opened);
  new Koa<{ user: string }>().use(inRequest(async (_, ctx, next) => {
    assertType<IsExact<typeof ctx.state.user, string>>(true);
    assertType<IsExact<typeof next, Koa.Next>>(true);
    await next();
  }));
}
