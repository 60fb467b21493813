// What must hold under every server. A scope that never ends shows as a test that times out.
import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { test } from "node:test";
import { setTimeout as nextTurn } from "node:timers/promises";
import { send } from "./client.mjs";
import { COOKIES, createService, Visit } from "./service.mjs";

const rowsOf = ({ id }) => `${id}:1\n${id}:2\n${id}:3\n`;

/** Leaves, and lets the handler go on only when a wrong end of its scope would have happened. */
async function leaveWhilePaused(visit) {
  await visit.paused;
  visit.leave();
  await visit.left;
  await nextTurn();
  assert.equal(visit.closed, 0);
  visit.resume.happen();
}

const SCENARIOS = {
  async "overlapping requests each have their own scope"({ visit }) {
    const visits = Array.from({ length: 20 }, () => visit("/paused-text"));
    await Promise.all(visits.map(({ paused }) => paused));
    for (const { id, resume, answer, closed } of visits.reverse()) {
      assert.equal(closed, 0);
      resume.happen();
      assert.equal((await answer).text, `${id} ${id}`);
    }
  },

  async "a whole body keeps its status, cookies and length"({ visit }) {
    const { id, answer } = visit("/text");
    const { status, headers, text } = await answer;
    assert.deepEqual(
      [status, headers["set-cookie"], headers["content-length"], text],
      [202, COOKIES, String(id.length), id],
    );
  },

  async "an empty body"({ visit }) {
    assert.equal((await visit("/empty").answer).status, 204);
  },

  async "a handler that throws"({ visit }) {
    assert.equal((await visit("/throw").answer).status, 500);
  },

  async "a streamed body is sent as it comes, and has the scope to its end"({ visit }) {
    const streamed = visit("/paused-stream");
    await Promise.all([streamed.firstChunk, streamed.paused]);
    assert.equal(streamed.closed, 0);
    streamed.resume.happen();
    const { status, headers, text } = await streamed.answer;
    assert.deepEqual([status, headers["set-cookie"], text], [202, COOKIES, rowsOf(streamed)]);
  },

  async "a body that fails does not look whole"({ visit }) {
    const { firstChunk, resume, answer } = visit("/failing-stream");
    await firstChunk;
    resume.happen();
    assert.equal((await answer).complete, false);
  },

  async "a client that leaves before a whole body"({ visit }) {
    await leaveWhilePaused(visit("/paused-text"));
  },

  async "a client that leaves before a streamed body"({ visit }) {
    await leaveWhilePaused(visit("/paused-then-stream"));
  },

  async "a client that leaves during the body"({ visit }) {
    const streamed = visit("/paused-stream");
    await streamed.firstChunk;
    await leaveWhilePaused(streamed);
  },

  async "HEAD"({ visit }) {
    for (const path of ["/text", "/stream"]) {
      const { status, text } = await visit(path, { method: "HEAD" }).answer;
      assert.deepEqual([status, text], [202, ""]);
    }
  },

  async "a disposer that throws is reported, and spoils no response"({ visit, service }) {
    const failing = Object.assign(visit("/stream"), { failsToClose: true });
    assert.equal((await failing.answer).text, rowsOf(failing));
    while (service.reported.length === 0) await nextTurn();
    assert.equal(service.reported.pop().errors[0].message, `Cannot close ${failing.id}`);
    assert.equal((await visit("/text").answer).status, 202);
  },

  async "a middleware and a route share one scope"({ visit }) {
    const shared = visit("/shared");
    assert.equal((await shared.answer).text, `root\n${rowsOf(shared)}`);
  },
};

/** Deno takes one request of a connection at a time, so this is for Node's server alone. */
export const PIPELINING = {
  async "a client that sends requests ahead, and leaves"({ expect, port }) {
    const [first, ...queued] = [expect(), expect(), expect()];
    const lines = (path, { id }) => `GET ${path} HTTP/1.1\r\nHost: test\r\nX-Visit: ${id}\r\n\r\n`;
    const socket = connect(port, "127.0.0.1");
    await once(socket, "connect");
    socket.write([first, ...queued].map((visit) => lines("/paused-text", visit)).join(""));
    for (const { paused, resume } of queued) await paused.then(resume.happen);
    await nextTurn();
    await leaveWhilePaused(Object.assign(first, { leave: () => socket.destroy() }));
  },
};

async function play(scenario, start, t) {
  const logged = t.mock.method(console, "error", () => {});
  const service = createService();
  const { port, close } = await start(service);
  function expect() {
    const expected = new Visit(`v${service.visits.size}`);
    service.visits.set(expected.id, expected);
    return expected;
  }
  function visit(path, options) {
    const expected = expect();
    const headers = { "x-visit": expected.id };
    return Object.assign(expected, send(port, path, { ...options, headers }));
  }

  await scenario({ visit, expect, port, service });
  for (const { ended } of service.visits.values()) await ended;
  await close();
  // Time for a body that was left running to use its transaction. More would only find more.
  await nextTurn(10);
  await service.container.dispose();
  for (const { opened, closed, lateUses } of service.visits.values()) {
    assert.deepEqual({ opened, closed, lateUses }, { opened: 1, closed: 1, lateUses: 0 });
  }
  assert.deepEqual(service.reported, []);
  const errors = logged.mock.calls.map((call) => call.arguments[0]);
  assert.deepEqual(errors.filter(({ message }) => message !== "The body failed"), []);
}

/** `start` serves a service on the loopback address, and gives `{ port, close }`. */
export function testServer(name, start, moreScenarios = {}) {
  for (const [title, scenario] of Object.entries({ ...SCENARIOS, ...moreScenarios })) {
    test(`${name}: ${title}`, { timeout: 30_000 }, (t) => play(scenario, start, t));
  }
}
