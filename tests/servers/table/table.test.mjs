// Serves every answer with and without withScope on each runtime, and compares what clients get.
import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { sendHttp2 } from "../client.mjs";
import { COMMANDS, startProcess, startWorker, temporaryFolder } from "../processes.mjs";
import { runTable } from "./compare.mjs";

const host = (name) => fileURLToPath(new URL(`hosts/${name}.mjs`, import.meta.url));

const UPSTREAM = {
  "/whole": (res) => res.end("hello"),
  "/large": (res) => res.end("x".repeat(3_000_000)),
  // Some servers send a length for a body that has all arrived, so this one takes its time.
  "/chunks": (res) => res.write("hel", () => setTimeout(() => res.end("lo"), 500)),
  "/gzip": (res) => res.setHeader("content-encoding", "gzip").end(gzipSync("hello")),
  "/999": (res) => res.writeHead(999, { "content-length": 5 }).end("hello"),
};

/** A file to send, and a server to fetch from. */
async function setUp(t) {
  const files = temporaryFolder(t);
  writeFileSync(join(files, "present.txt"), "0123456789".repeat(20_000));
  const upstream = createServer((req, res) => UPSTREAM[req.url](res.setHeader("x-upstream", "1")));
  upstream.keepAliveTimeout = 0;
  await once(upstream.listen(0, "127.0.0.1"), "listening");
  t.after(() => upstream.close().closeAllConnections());
  return { files, upstreamPort: upstream.address().port };
}

const onRuntime = (runtime, name, ...args) => (t, { files, upstreamPort }) =>
  startProcess(t, [
    ...COMMANDS[runtime](),
    host(name),
    files,
    `http://127.0.0.1:${upstreamPort}`,
    ...args,
  ]);

/** Hono cannot make its copy for `HEAD` of a response with a status of 999. */
const failing = /throw|missing|error|999 HEAD/;
/** Node's `fetch` unpacks a body and keeps the length that it had before. */
const failingOnNode = /throw|missing|error|999 HEAD|gzip/;
/** Fastify cannot answer `HEAD` with a `Response`, or with a trailer. */
const failingOnFastify = /throw|missing|error|(fetched|response.*|trailer) HEAD/;

const framework = (name, more) => ({
  start: onRuntime("Node", "frameworks", name),
  failing,
  ...more,
});

const SERVERS = {
  "Deno.serve": { start: onRuntime("Deno", "deno"), failing },
  "Bun.serve": {
    start: onRuntime("Bun", "bun"),
    failing,
    admitted: { "file-stream HEAD": /^content-type: undefined/ },
  },
  "workerd": {
    start: (t, fixtures) => startWorker(t, host("workerd"), fixtures),
    failing,
    admitted: { "fetched-gzip GET": /^(content-length|transfer-encoding):/ },
  },
  "Hono's server on Node": { start: onRuntime("Node", "node"), failing: failingOnNode },
  "Hono's server on current Node, with Node's own Response": {
    start: onRuntime("current Node", "node", "own-globals"),
    failing: failingOnNode,
  },
  "node:http": framework("http"),
  "node:http2": framework("http2", { client: sendHttp2 }),
  "Express": framework("express"),
  "Fastify": framework("fastify", { failing: failingOnFastify }),
  "Koa": framework("koa"),
};

for (const [name, { start, ...expectations }] of Object.entries(SERVERS)) {
  test(`the table of responses: ${name}`, { timeout: 600_000 }, async (t) => {
    const server = await start(t, await setUp(t));
    const { cases, problems } = await runTable({ ...server, ...expectations });
    t.diagnostic(`${cases} cases`);
    assert.ok(cases > 0);
    assert.ok(problems.length === 0, problems.join("\n"));
    const complaints = server.errors.filter((line) => /error:|warning/i.test(line));
    const unexpected = complaints.filter((line) => !line.includes("The body failed"));
    assert.ok(unexpected.length === 0, server.errors.join("\n"));
  });
}
