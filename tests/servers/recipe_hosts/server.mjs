// Runs the manual's Node server on a pool that prints its queries. The parent process gets the port,
// and then a message when a query is held.
//
//   FAIL=<query>   that query fails the first time
//   HOLD=<query>   that query goes on only after SIGTERM
//   HANG=1         a disposer never ends
import { container, Pool } from "compiled/manual/server.js";
import { once } from "node:events";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";

const { FAIL, HOLD, HANG } = process.env;
const terminated = once(process, "SIGTERM");
let hasFailed = false;

async function query(sql) {
  if (sql === FAIL && !hasFailed) {
    hasFailed = true;
    throw new Error("The database is down");
  }
  if (sql === HOLD) {
    process.send("held");
    await terminated;
    await sleep(100);
  }
  console.log(sql);
}

container.on("built", (_key, { server }) => {
  server?.on("listening", () => process.send(server.address().port));
  // Without this, a connection that the recipe leaves open would end by itself after 5 seconds.
  if (server) server.keepAliveTimeout = 0;
});

// The timer would keep the process alive, as an open socket does.
const hang = () => new Promise(() => setInterval(() => {}, 1_000));
container.apply((rc) => {
  rc.setRule(Pool, () => ({ query }), {
    initAsync: () => query("SELECT 1"),
    dispose: () => console.log("pool closed"),
  });
  if (HANG) rc.setRule("queue", (c) => [c.get(Pool)], { eager: true, dispose: hang, timeout: 50 });
});
await import("compiled/manual/main.js");
