import { createAdaptorServer } from "@hono/node-server";
import { express5, fastify5, koa, listen, nodeHttp } from "./node_servers.mjs";
import { PIPELINING, testServer } from "./scenarios.mjs";
import { honoHandler } from "./web_handlers.mjs";

const hono = (options) => (service) =>
  listen(createAdaptorServer({ fetch: honoHandler(service, options) }), service);

testServer("node:http", nodeHttp, PIPELINING);
testServer("Express", express5, PIPELINING);
testServer("Fastify", fastify5, PIPELINING);
testServer("Koa", koa, PIPELINING);
testServer("Hono", hono({ wrapRoutes: true }), PIPELINING);
testServer("Hono with a middleware alone", hono({ wrapRoutes: false }), PIPELINING);
