// withScope and Node's responses, here as stand-ins. tests/servers has the real ones.
import { assertEquals, assertRejects, assertStrictEquals, assertThrows } from "@std/assert";
import { EventEmitter } from "node:events";
import { Readable } from "node:stream";
import { withScope } from "../../mod.ts";
import { fail, tick } from "../support/container.ts";
import { settle, setUp } from "../support/request_scopes.ts";

function nodeResponse(fields = {}) {
  return Object.assign(new EventEmitter(), { writeHead() {}, socket: {} }, fields);
}

const CARRIERS = {
  "node:http and Express": (res) => [{}, res],
  "an error handler of Express": (res) => ["error", null, res, () => {}],
  "Fastify": (res) => [{ raw: {} }, { raw: res }],
  "Koa": (res) => [{ res }, () => {}],
};

for (const [name, carry] of Object.entries(CARRIERS)) {
  Deno.test(`the result is passed on at once, and the scope waits for the response of ${name}`, async () => {
    const { inScope, log } = setUp();
    const res = nodeResponse();
    assertEquals(inScope(() => "sync")(...carry(res)), "sync");
    assertEquals(await inScope(() => Promise.resolve("async"))(...carry(res)), "async");
    await settle();
    assertEquals(log, []);
    res.emit("close");
    await settle();
    assertEquals(log, ["closed", "closed"]);
  });
}

Deno.test("streams: false still waits for a Node response", async () => {
  const { inScope, log } = setUp({ streams: false });
  inScope(() => {})(nodeResponse());
  await settle();
  assertEquals(log, []);
});

Deno.test("a client that leaves does not take the scope from a running handler", async () => {
  for (const gone of [{ destroyed: true }, { stream: { destroyed: true } }]) {
    const { inScope, log } = setUp();
    await inScope(async (_scope, res) => {
      Object.assign(res, gone).emit("close");
      await settle();
      log.push("handled");
    })(nodeResponse());
    await settle();
    assertEquals(log, ["handled", "closed"]);
  }
});

Deno.test("a handler's error is passed on as it came, and the scope waits for the error page", async () => {
  const { inScope, log } = setUp();
  const [res, error] = [nodeResponse(), new Error("handler")];
  assertStrictEquals(assertThrows(() => inScope(() => fail(error))(res)), error);
  assertStrictEquals(await assertRejects(() => inScope(() => Promise.reject(error))(res)), error);
  await settle();
  assertEquals(log, []);
  res.emit("close");
  await settle();
  assertEquals(log, ["closed", "closed"]);
});

Deno.test("pipelined responses end with their connection, which gets one listener", async () => {
  const { inScope, log } = setUp();
  const socket = new EventEmitter();
  const queued = Array.from({ length: 20 }, () => nodeResponse({ socket: null, req: { socket } }));
  queued.forEach((res) => inScope(() => {})(res));
  queued[0].emit("close");
  await settle();
  assertEquals([log.length, socket.listenerCount("close")], [1, 1]);
  socket.emit("close");
  queued[1].emit("close");
  inScope(() => {})(nodeResponse({ socket: null, req: { socket: { destroyed: true } } }));
  await settle();
  assertEquals(log.length, 21);
});

Deno.test("a generator behind the body finishes its step before the scope ends", async () => {
  const ways = [(source) => source, (source, res) => {
    res.emit("pipe", source);
    tick().then(() => res.on("close", () => source.destroy()));
  }];
  for (const [send, isFastify] of ways.flatMap((way) => [[way, false], [way, true]])) {
    const { inScope, log } = setUp();
    const [res, gate] = [nodeResponse(), Promise.withResolvers()];
    const source = Readable.from(async function* () {
      await gate.promise;
      log.push("step");
      yield "row";
    }()).resume();
    inScope(() => send(source, res))(isFastify ? { raw: res } : res);
    await settle();
    res.emit("close");
    await settle();
    gate.resolve();
    await settle();
    assertEquals(log, ["step", "closed"]);
  }
});

Deno.test("a piped stream that others may share is neither destroyed nor awaited", async () => {
  const { inScope, log } = setUp();
  const [res, broadcast] = [nodeResponse(), new Readable({ read() {} })];
  inScope(() => void res.emit("pipe", broadcast))(res);
  res.emit("close");
  await settle();
  assertEquals([log, broadcast.destroyed], [["closed"], false]);
});

Deno.test("a stream that a handler of node:http happens to return is not taken for the body", async () => {
  const { inScope, log } = setUp();
  const [res, broadcast] = [nodeResponse(), new Readable({ read() {} })];
  inScope(() => broadcast.on("end", () => {}))(res);
  res.emit("close");
  await settle();
  assertEquals([log, broadcast.destroyed], [["closed"], false]);
});

Deno.test("a web stream that Koa or Fastify drops is cancelled before the scope ends", async () => {
  const ways = {
    koa: (res, body) => [{ res, response: { res, body } }, () => {}],
    fastify: (res, body) => [{ raw: res, send() {} }, (_scope, reply) => reply.send(body)],
  };
  for (const way of Object.values(ways)) {
    for (const wrap of [(stream) => stream, (stream) => new Response(stream)]) {
      const { inScope, log } = setUp();
      const cancel = () => settle().then(() => void log.push("cancelled"));
      const res = nodeResponse();
      const [argument, handler] = way(res, wrap(new ReadableStream({ cancel })));
      inScope(handler)(argument);
      res.emit("close");
      await settle();
      await settle();
      assertEquals(log, ["cancelled", "closed"]);
    }
  }
});

/** Like Fastify's, its `then` answers when the response closes, and only if it was sent. */
function fastifyReply(onSend = () => {}) {
  return {
    raw: nodeResponse(),
    sent: false,
    send(body) {
      onSend(body);
      return this;
    },
    then(resolve) {
      this.raw.on("close", () => this.sent && resolve());
    },
  };
}

function close({ raw }) {
  Object.assign(raw, { destroyed: true }).emit("close");
}

Deno.test("handlers that wait for a reply whose client has left end their scopes, and stay unsettled", async () => {
  const { inScope, log } = setUp();
  const reply = fastifyReply();
  const inner = inScope(async (_scope, reply) => await reply.send("text"));
  inScope((_scope, reply) => inner(reply))(reply).finally(() => log.push("settled"));
  await settle();
  assertEquals(log, []);
  close(reply);
  await settle();
  assertEquals(log, ["closed", "closed"]);
});

Deno.test("a handler that goes on after its reply was sent keeps the scope", async () => {
  const { inScope, log } = setUp();
  const reply = fastifyReply();
  const handled = inScope(async () => {
    await reply.send("text");
    await settle();
    log.push("handled");
  })(reply);
  await tick();
  close(Object.assign(reply, { sent: true }));
  await handled;
  await settle();
  assertEquals(log, ["handled", "closed"]);
});

Deno.test("an error handler keeps its scope while the handler that sent the error waits", async () => {
  const { open, log } = setUp();
  const [scope, gate] = [open(), Promise.withResolvers()];
  const inScope = withScope(() => scope);
  const onError = inScope(() => gate.promise.then(() => reply));
  const reply = fastifyReply((error) => onError(error, reply));
  inScope(() => reply.send(new Error()))(reply);
  close(reply);
  await settle();
  assertEquals(log, []);
  gate.resolve();
  await settle();
  await settle();
  assertEquals(log, ["closed"]);
});

Deno.test("under Hono's server for Node, a byte stream is left alone until it is sent", async () => {
  const { inScope, log } = setUp();
  const [outgoing, response] = [nodeResponse(), new Response(new Blob(["text"]).stream())];
  assertStrictEquals(inScope(() => response)({ finalized: false, env: { outgoing } }), response);
  assertEquals(await response.text(), "text");
  outgoing.emit("close");
  await settle();
  assertEquals(log, ["closed"]);
});
