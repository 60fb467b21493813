// What every server's recipe in docs/servers.md must do.
import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { send } from "./client.mjs";

export const ROWS = "order 1\norder 2\norder 3\n";
export const RANDOM_ID = /^[\da-f-]{36}$/;
export const EVENTS = { path: "/events", body: ROWS.replace(/.+\n/g, "data: $&\n") };

/** Collects the lines that are logged until a transaction ends. */
export function untilEnd(journal) {
  const lines = [];
  return new Promise((resolve) =>
    journal.on("log", function listener(id, message) {
      lines.push([id, message]);
      if (message !== "end") return;
      journal.off("log", listener);
      resolve(lines);
    })
  );
}

/**
 * @param app The module app.ts, as the recipe imports it.
 * @param start Has the recipe listen, and gives its port and how to close it.
 * @param options `id` is what the request's id must match, and `client` how to send it.
 */
export function testRecipe(name, { journal, pace }, start, options = {}) {
  const { id = /^r-1$/, path = "/orders", body = ROWS, client = send } = options;
  test(`the manual's recipe for ${name}`, { timeout: 60_000 }, async (t) => {
    const { port, close } = await start(t);
    const { wait } = pace;
    const headers = { "x-request-id": "r-1" };
    const ask = (method) => client(port, path, { method, headers });
    try {
      const whole = untilEnd(journal);
      const { status, text, complete } = await ask("GET").answer;
      assert.deepEqual([status, text, complete], [200, body, true]);
      const lines = await whole;
      const [[first]] = lines;
      assert.match(first, id);
      assert.deepEqual(lines, ["begin", "read", "read", "read", "end"].map((it) => [first, it]));

      // Some frameworks log a client that leaves.
      t.mock.method(console, "error", () => {});
      const cut = untilEnd(journal);
      const leaving = ask("GET");
      let waiting = 0;
      pace.wait = async () => {
        waiting++;
        await leaving.answer.then(() => sleep(30));
        waiting--;
      };
      await leaving.firstChunk;
      leaving.leave();
      await cut;
      assert.equal(waiting, 0, "The scope ended under the body's generator");
    } finally {
      pace.wait = wait;
      await close?.();
    }
  });
}
