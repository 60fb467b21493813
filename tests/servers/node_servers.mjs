// Servers whose handlers get a Node response. Each sends a body in the way that its users do.
import express from "express";
import Fastify from "fastify";
import Koa from "koa";
import { once } from "node:events";
import { createServer } from "node:http";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { COOKIES } from "./service.mjs";

const isStreamed = (body) => body !== null && typeof body === "object";
const statusOf = (body) => body === null ? 204 : 202;

export async function listen(server, { visitOf }) {
  server.on("request", (req, res) => res.on("close", visitOf(req).left.happen));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    port: server.address().port,
    close() {
      server.closeAllConnections();
      return once(server.close(), "close");
    },
  };
}

export function nodeHttp(service) {
  const inRequest = service.wrapper((req) => req);
  const route = inRequest(async (scope, req, res) => {
    const body = await service.route(scope, req.url);
    res.statusCode = statusOf(body);
    res.setHeader("set-cookie", COOKIES);
    if (isStreamed(body)) await pipeline(body, res);
    else res.end(body);
  });
  const middleware = inRequest((scope, req, res) => {
    service.signIn(scope);
    return route(req, res);
  });
  const server = createServer((req, res) => {
    (req.url === "/shared" ? middleware : route)(req, res).catch(() => {
      if (!res.headersSent) res.writeHead(500).end();
    });
  });
  return listen(server, service);
}

export function express5(service) {
  const inRequest = service.wrapper((req) => req);
  const app = express();
  app.use(
    "/shared",
    inRequest((scope, _req, _res, next) => {
      service.signIn(scope);
      setImmediate(next);
    }),
  );
  app.get(
    "/:route",
    inRequest(async (scope, req, res) => {
      const body = await service.route(scope, req.path);
      res.status(statusOf(body)).append("set-cookie", COOKIES);
      if (isStreamed(body)) await pipeline(body, res);
      else res.send(body);
    }),
  );
  app.use(inRequest((_scope, _error, _req, res, _next) => {
    if (!res.headersSent) res.status(500).end();
  }));
  return listen(createServer(app), service);
}

export async function fastify5(service) {
  const inRequest = service.wrapper((request) => request);
  const app = Fastify();
  const route = inRequest(async (scope, request, reply) => {
    const body = await service.route(scope, request.url);
    reply.code(statusOf(body)).header("set-cookie", COOKIES);
    return isStreamed(body) ? Readable.from(body) : body;
  });
  const onRequest = inRequest((scope, _request, _reply, done) => {
    service.signIn(scope);
    done();
  });
  await app.get("/shared", { onRequest }, route).get("/:route", route).ready();
  return listen(app.server, service);
}

export function koa(service) {
  const inRequest = service.wrapper((ctx) => ctx);
  const app = new Koa();
  app.silent = true;
  const middleware = inRequest((scope, _ctx, next) => {
    service.signIn(scope);
    return next();
  });
  app.use((ctx, next) => ctx.path === "/shared" ? middleware(ctx, next) : next());
  app.use(inRequest(async (scope, ctx) => {
    const body = await service.route(scope, ctx.path);
    ctx.body = isStreamed(body) ? Readable.from(body) : body;
    ctx.status = statusOf(body);
    ctx.set("set-cookie", COOKIES);
  }));
  return listen(createServer(app.callback()), service);
}
