// What every server's recipe in docs/servers.md must do.
import assert from "node:assert/strict";
import { test } from "node:test";
import { send } from "./client.mjs";

export const ROWS = "order 1\norder 2\norder 3\n";

/** Collects the lines that are logged until a transaction ends. */
function untilEnd(journal) {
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
 * @param id What the request's id must match.
 */
export function testRecipe(name, { journal, pace }, start, id = /^r-1$/) {
  test(`the manual's recipe for ${name}`, { timeout: 30_000 }, async (t) => {
    const { port, close } = await start();
    const { wait } = pace;
    try {
      const ask = () => send(port, "/orders", { headers: { "x-request-id": "r-1" } });
      const whole = untilEnd(journal);
      const { status, text, complete } = await ask().answer;
      assert.deepEqual([status, text, complete], [200, ROWS, true]);
      const [[first], ...rest] = await whole;
      assert.match(first, id);
      assert.deepEqual(rest, [[first, "end"]]);

      // Some frameworks log a client that leaves.
      t.mock.method(console, "error", () => {});
      const cut = untilEnd(journal);
      const leaving = ask();
      pace.wait = () => leaving.answer.then(wait);
      await leaving.firstChunk;
      leaving.leave();
      assert.deepEqual((await cut).map(([, message]) => message), ["begin", "end"]);
    } finally {
      pace.wait = wait;
      await close();
    }
  });
}
