// Requests per second with withScope, against the same services built by hand. The contenders take
// turns, and each figure is the median of the rounds. "Per CPU second" counts only the server's own
// processor time, so neither the client nor other work on the machine hides a difference.
import assert from "node:assert/strict";
import { median } from "../support.mjs";
import { build, load, SERVERS, start } from "./driver.mjs";

const WIRINGS = ["by hand", "streams: false", "default", "with storage"];
const WARM_UP = 30_000;
const ROUNDS = 21;
const REQUESTS = 10_000;

async function timeRound(server) {
  const before = await server.figures();
  const began = performance.now();
  await load(server.port, REQUESTS);
  const seconds = (performance.now() - began) / 1000;
  const after = await server.figures();
  assert.deepEqual([after.opened - before.opened, after.lateUses], [REQUESTS, 0]);
  const cpuSeconds = (after.microseconds - before.microseconds) / 1e6;
  return { wall: REQUESTS / seconds, cpu: REQUESTS / cpuSeconds };
}

build();
console.log("| server | wiring | per second | of by hand | per CPU second | of by hand |");
console.log("| --- | --- | --- | --- | --- | --- |");
for (const name of Object.keys(SERVERS)) {
  const servers = await Promise.all(WIRINGS.map((wiring) => start(name, wiring, "whole")));
  for (const { port } of servers) await load(port, WARM_UP);
  const rounds = [];
  while (rounds.length < ROUNDS) {
    const round = [];
    for (const server of servers) round.push(await timeRound(server));
    rounds.push(round);
  }
  servers.forEach((server) => server.stop());

  WIRINGS.forEach((wiring, index) => {
    const cells = ["wall", "cpu"].flatMap((clock) => [
      median(rounds.map((round) => round[index][clock])).toFixed(0),
      median(rounds.map((round) => round[index][clock] / round[0][clock])).toFixed(2),
    ]);
    console.log(`| ${[name, wiring, ...cells].join(" | ")} |`);
  });
}
