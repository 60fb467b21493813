// The Node server that opens docs/servers.md, each time in a process of its own.
import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { Agent, get } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { send } from "./client.mjs";

const COMMITTED = ["SELECT 1", "BEGIN", "COMMIT", "pool closed"];

function testServer(title, env, body) {
  test(`the manual's Node server ${title}`, { timeout: 60_000 }, async (t) => {
    const host = new URL("recipe_hosts/server.mjs", import.meta.url);
    const child = fork(host, { env: { PORT: "0", ...env }, silent: true });
    t.after(() => child.kill("SIGKILL"));
    const ended = Promise.all([once(child, "exit"), text(child.stdout), text(child.stderr)])
      .then(([[code], out, errors]) => ({ code, log: out.split("\n").slice(0, -1), errors }));
    const nextMessage = async () => (await once(child, "message"))[0];
    function terminate() {
      child.kill("SIGTERM");
      return ended;
    }
    await body({ nextMessage, terminate, ended }, t);
  });
}

testServer("sends a keep-alive client away", { HOLD: "COMMIT" }, async (server, t) => {
  const port = await server.nextMessage();
  const agent = new Agent({ keepAlive: true });
  t.after(() => agent.destroy());
  const ask = () => once(get({ host: "127.0.0.1", port, agent }), "response");
  const answer = ask();
  await server.nextMessage();
  const ended = server.terminate();

  const [response] = await answer;
  await text(response);
  assert.deepEqual([response.statusCode, response.headers.connection], [200, "close"]);
  await assert.rejects(ask(), { code: "ECONNREFUSED" });
  assert.deepEqual(await ended, { code: 0, log: COMMITTED, errors: "" });
});

testServer("does not wait for a connection that sends nothing", {}, async (server, t) => {
  const port = await server.nextMessage();
  const socket = connect(port, "127.0.0.1").on("error", () => {});
  t.after(() => socket.destroy());
  await once(socket, "connect");
  await send(port, "/").answer;
  assert.deepEqual(await server.terminate(), { code: 0, log: COMMITTED, errors: "" });
});

testServer("waits for a handler whose client has left", { HOLD: "COMMIT" }, async (server) => {
  const { leave } = send(await server.nextMessage(), "/");
  await server.nextMessage();
  leave();
  assert.deepEqual(await server.terminate(), { code: 0, log: COMMITTED, errors: "" });
});

for (const [FAIL, undone] of [["BEGIN", []], ["COMMIT", ["BEGIN", "ROLLBACK"]]]) {
  testServer(`answers 500 and goes on when ${FAIL} fails`, { FAIL }, async (server) => {
    const port = await server.nextMessage();
    assert.equal((await send(port, "/").answer).status, 500);
    assert.equal((await send(port, "/").answer).status, 200);
    const { code, log, errors } = await server.terminate();
    assert.deepEqual([code, log], [0, COMMITTED.toSpliced(1, 0, ...undone)]);
    assert.match(errors, /The database is down/);
  });
}

testServer("exits in spite of a disposer that hangs", { HANG: "1" }, async (server) => {
  await server.nextMessage();
  const { code, log, errors } = await server.terminate();
  assert.deepEqual([code, log], [1, ["SELECT 1", "pool closed"]]);
  assert.match(errors, /Disposal ended with 1 error\(s\), from "?queue[^]*timed-out/);
});

testServer("opens nothing if a setting is bad", { PORT: "eighty" }, async (server) => {
  const { code, log, errors } = await server.ended;
  assert.deepEqual([code, log], [1, []]);
  assert.match(errors, /PORT must be a number/);
});

testServer("prints why it could not start", { FAIL: "SELECT 1" }, async (server) => {
  const { code, errors } = await server.ended;
  assert.equal(code, 1);
  assert.match(errors, /The database is down/);
});
