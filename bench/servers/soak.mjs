// Sends each server 100,000 requests for a streamed body, and leaves during every tenth. Fails if a
// scope stays open, if one is used after its end, or if the heap grows.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { build, load, SERVERS, start } from "./driver.mjs";

const BATCHES = 10;
const REQUESTS = 10_000;
/** The batches in which code is still being compiled. */
const WARM_BATCHES = 2;
/** Keeping 64 bytes of each client that left would be more. */
const FLAT_BYTES = 500_000;

/** The server learns a little later that the last clients have left. */
async function figuresAtRest(server) {
  for (let attempt = 0; attempt < 100; attempt++) {
    const { opened, closed } = await server.figures();
    if (opened === closed) break;
    await sleep(100);
  }
  return server.figures({ collect: true });
}

build();
for (const name of Object.keys(SERVERS)) {
  const server = await start(name, "with storage", "streamed");
  const samples = [];
  while (samples.length < BATCHES) {
    await load(server.port, REQUESTS, 10);
    samples.push(await figuresAtRest(server));
  }
  server.stop();

  const { opened, closed, lateUses, heapUsed } = samples.at(-1);
  const growth = heapUsed - samples[WARM_BATCHES - 1].heapUsed;
  const heaps = samples.map((sample) => (sample.heapUsed / 1e6).toFixed(2));
  console.log(`${name}: ${opened} requests, ${opened - closed} open scopes, ${lateUses} late uses`);
  console.log(`  heap in MB after each ${REQUESTS}: ${heaps.join(" ")}`);
  assert.deepEqual([opened, closed, lateUses], [BATCHES * REQUESTS, BATCHES * REQUESTS, 0]);
  assert.ok(growth < FLAT_BYTES, `The heap grew by ${growth} bytes`);
}
