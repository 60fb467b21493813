// One measured server: `server.mjs <wiring> <body>`, on Deno.serve or else on node:http. Prints its
// port, then answers each line of input with its figures, and exits when the input ends.
import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import { createServer } from "node:http";
import process from "node:process";
import { createInterface } from "node:readline";
import { pipeline } from "node:stream/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import { byHand, counts, scoped } from "./services.mjs";

const WIRINGS = {
  "by hand": byHand,
  "streams: false": (answer) => scoped(answer, { streams: false }),
  "default": (answer) => scoped(answer),
  "with storage": (answer) => scoped(answer, { storage: new AsyncLocalStorage() }),
};

const encoder = new TextEncoder();

/** Three rows. For a client that says that it will leave, they never end. */
async function* rows(page, { url }) {
  for (let row = 0; row < 3 || url.endsWith("/leave"); row++) {
    await nextTurn();
    yield encoder.encode(await page.render());
  }
}

const WEB_BODIES = {
  whole: async (page) => new Response(await page.render()),
  streamed: (page, request) => new Response(ReadableStream.from(rows(page, request))),
};
const NODE_BODIES = {
  whole: async (page, _req, res) => void res.end(await page.render()),
  streamed: (page, req, res) =>
    pipeline(rows(page, req), res).catch((error) => {
      if (!req.url.endsWith("/leave")) throw error;
    }),
};

async function listen(wire, body) {
  if (globalThis.Deno) {
    const options = { hostname: "127.0.0.1", port: 0, onListen() {} };
    return Deno.serve(options, wire(WEB_BODIES[body])).addr.port;
  }
  const server = createServer(wire(NODE_BODIES[body])).listen(0, "127.0.0.1");
  await once(server, "listening");
  return server.address().port;
}

const [wiring, body] = process.argv.slice(2);
console.log(await listen(WIRINGS[wiring], body));
for await (const line of createInterface({ input: process.stdin })) {
  if (line === "collect") globalThis.gc();
  const { user, system } = process.cpuUsage();
  const { heapUsed } = process.memoryUsage();
  console.log(JSON.stringify({ ...counts, heapUsed, microseconds: user + system }));
}
process.exit();
