// run.mjs compiles manual/ and app.ts into the package "compiled".
import { createAdaptorServer } from "@hono/node-server";
import * as app from "compiled/app.js";
import { app as express } from "compiled/manual/express.js";
import { app as fastify } from "compiled/manual/fastify.js";
import { app as hono } from "compiled/manual/hono.js";
import { ship } from "compiled/manual/job.js";
import { app as koa } from "compiled/manual/koa.js";
import { server } from "compiled/manual/node_http.js";
import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { send } from "./client.mjs";
import { ROWS, testRecipe } from "./recipes.mjs";

const serving = (create) => async () => {
  const server = await create();
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { port: server.address().port, close: () => once(server.close(), "close") };
};

testRecipe("node:http", app, serving(() => server), /^[\da-f-]{36}$/);
// In this environment, Express does not log a client that leaves.
testRecipe("Express", app, serving(() => createServer(express.set("env", "test"))));
testRecipe("Fastify", app, serving(async () => (await fastify.ready()).server));
testRecipe("Koa", app, serving(() => createServer(koa.callback())));
testRecipe("Hono", app, serving(() => createAdaptorServer(hono)));

test("the manual's recipe for jobs", async () => {
  const lines = [];
  app.journal.on("log", (id, message) => lines.push(`${id} ${message}`));
  assert.equal(await ship({ id: "j-1", order: 7 }), "order 7\n");
  assert.deepEqual(lines.splice(0), ["j-1 begin", "j-1 end"]);
  await assert.rejects(ship({ id: "j-2", order: -1 }), /No such order/);
  assert.deepEqual(lines, ["j-2 begin", "j-2 end"]);
});

test("the manual's recipe for shutdown", { timeout: 30_000 }, async (t) => {
  const script = new URL("stuck_server.mjs", import.meta.url);
  const child = fork(script, { env: { PORT: "0" }, silent: true });
  t.after(() => child.kill("SIGKILL"));
  const ended = Promise.all([once(child, "exit"), text(child.stdout), text(child.stderr)]);
  const [port] = await once(child, "message");
  const { firstChunk, answer } = send(port, "/orders");
  await firstChunk;
  child.kill("SIGTERM");

  assert.equal((await answer).text, ROWS);
  const [status, stdout, stderr] = await ended;
  assert.deepEqual([status, stdout], [[1, null], "begin\nend\npool closed\n"]);
  assert.match(stderr, /Disposal ended with 1 error\(s\), from "?queue[^]*timed-out/);
});
