// run.mjs compiles manual/ and app.ts into the package "compiled".
import { createAdaptorServer } from "@hono/node-server";
import * as app from "compiled/app.js";
import "compiled/manual/events.js";
import { app as express } from "compiled/manual/express.js";
import { app as fastify } from "compiled/manual/fastify.js";
import { app as hono } from "compiled/manual/hono.js";
import { server as http2 } from "compiled/manual/http2.js";
import { ship } from "compiled/manual/job.js";
import { app as koa } from "compiled/manual/koa.js";
import { afterDisposal, inRequest } from "compiled/manual/lambda.js";
import { Hono as Hono4 } from "hono4";
import { handle } from "hono4/aws-lambda";
import assert from "node:assert/strict";
import { EventEmitter, once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { send, sendHttp2 } from "./client.mjs";
import { COMMANDS, startProcess, startWorker } from "./processes.mjs";
import { EVENTS, RANDOM_ID, ROWS, testRecipe, untilEnd } from "./recipes.mjs";
import "./recipes_node_server.mjs";

const host = (name) => fileURLToPath(new URL(`recipe_hosts/${name}.mjs`, import.meta.url));

const serving = (create) => async () => {
  const server = await create();
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { port: server.address().port, close: () => once(server.close(), "close") };
};

testRecipe("node:http2", app, serving(() => http2), { id: RANDOM_ID, client: sendHttp2 });
// In this environment, Express does not log a client that leaves.
testRecipe("Express", app, serving(() => createServer(express.set("env", "test"))));
testRecipe("Fastify", app, serving(async () => (await fastify.ready()).server));
testRecipe("Koa", app, serving(() => createServer(koa.callback())));
testRecipe("Hono", app, serving(() => createAdaptorServer(hono)));
testRecipe("server-sent events", app, serving(() => createAdaptorServer(hono)), EVENTS);

function testInOwnProcess(name, start) {
  const journal = new EventEmitter();
  testRecipe(name, { journal, pace: {} }, async (t) => {
    const { port, output } = await start(t);
    output.on("line", (line) => journal.emit("log", ...JSON.parse(line)));
    return { port };
  });
}

testInOwnProcess("Bun", (t) => startProcess(t, [...COMMANDS.Bun(), host("bun")]));
testInOwnProcess("Cloudflare Workers", (t) => startWorker(t, host("workerd")));

test("the manual's recipe for Fastify's error handler", { timeout: 60_000 }, async () => {
  const { port, close } = await serving(async () => (await fastify.ready()).server)();
  const lines = untilEnd(app.journal);
  const request = { method: "POST", headers: { "x-request-id": "r-2" } };
  const { status, text } = await send(port, "/orders/-1/ship", request).answer;
  await close();
  assert.deepEqual([status, text], [500, "Something went wrong"]);
  assert.deepEqual(await lines, ["begin", "Error: No such order", "end"].map((it) => ["r-2", it]));
});

test("the manual's recipe for AWS Lambda", { timeout: 60_000 }, async () => {
  const exported = (scope) => ReadableStream.from(scope.get(app.Orders).export());
  const hono = new Hono4()
    .get("/whole", inRequest(async (scope, c) => c.text(await scope.get(app.Orders).ship(1))))
    .get("/streamed", inRequest((scope, c) => c.body(exported(scope))));
  const handler = afterDisposal(handle(hono));
  const CALLS = [["GET", "/whole", "order 1\n"], ["GET", "/streamed", ROWS], [
    "HEAD",
    "/streamed",
    "",
  ]];
  for (const [method, rawPath, expected] of CALLS) {
    let ended = false;
    untilEnd(app.journal).then(() => ended = true);
    const requestContext = { domainName: "localhost", http: { method } };
    const { statusCode, body } = await handler({
      version: "2.0",
      rawPath,
      headers: {},
      requestContext,
    });
    assert.deepEqual([statusCode, body, ended], [200, expected, true]);
  }
});

test("the manual's recipe for jobs", async () => {
  const lines = [];
  app.journal.on("log", (id, message) => lines.push(`${id} ${message}`));
  assert.equal(await ship({ id: "j-1", order: 7 }), "order 7\n");
  assert.deepEqual(lines.splice(0), ["j-1 begin", "j-1 read", "j-1 end"]);
  await assert.rejects(ship({ id: "j-2", order: -1 }), /No such order/);
  assert.deepEqual(lines, ["j-2 begin", "j-2 end"]);
});

test("the manual's recipe for node:http2, when a class throws", { timeout: 60_000 }, async (t) => {
  t.mock.method(console, "error", () => {});
  t.mock.method(app.Logger.prototype, "log", () => assert.fail("The database is down"));
  const { port, close } = await serving(() => http2)();
  const { status } = await sendHttp2(port, "/orders").answer;
  await close();
  assert.equal(status, 500);
});
