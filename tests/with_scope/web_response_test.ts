// withScope and web responses. tests/servers has the same under real servers.
import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { Hono } from "hono";
import { AsyncLocalStorage } from "node:async_hooks";
import { fail, tick } from "../support/container.ts";
import { settle, setUp } from "../support/request_scopes.ts";

const encode = (text) => new TextEncoder().encode(text);
const HEAD = new Request("http://localhost/", { method: "HEAD" });

/** Three rows, one for each read, as a default stream or a byte stream. */
function rows(log, type?) {
  let row = 0;
  return new ReadableStream({
    type,
    async pull(controller) {
      if (row > 0) await settle();
      if (++row > 3) return controller.close();
      controller.enqueue(encode(row));
    },
    cancel: (reason) => void log.push(typeof reason === "string" ? reason : "cancelled"),
  }, { highWaterMark: 0 });
}

for (const type of [undefined, "bytes"]) {
  const stream = `${type ? "byte" : "default"} stream`;

  Deno.test(`the scope lives until a ${stream} has ended`, async () => {
    const { inScope, log } = setUp();
    const response = await inScope(() => new Response(rows(log, type)))();
    let text = "";
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
      assertEquals(log, []);
      text += chunk;
    }
    await settle();
    assertEquals([text, log], ["123", ["closed"]]);
  });

  Deno.test(`cancelling a ${stream} reaches its source, and then ends the scope`, async () => {
    const { inScope, log } = setUp();
    const reader = (await inScope(() => new Response(rows([], type)))()).body.getReader();
    await reader.read();
    await reader.cancel();
    await (await inScope(() => new Response(rows(log, type)))()).body.cancel("left");
    await settle();
    await settle();
    assertEquals(log.toSorted(), ["closed", "closed", "left"]);
  });

  Deno.test(`a ${stream} that fails ends the scope, and fails for its reader`, async () => {
    const { inScope, log } = setUp();
    const error = new Error("body");
    const body = new ReadableStream({ type, pull: () => fail(error) });
    const response = await inScope(() => new Response(body))();
    assertStrictEquals(await assertRejects(() => response.text()), error);
    await settle();
    assertEquals(log, ["closed"]);
  });

  Deno.test(`for HEAD, a ${stream} that nobody reads is cancelled`, async () => {
    for (const argument of [HEAD, { req: HEAD }]) {
      const { inScope, log } = setUp();
      await inScope(() => new Response(rows(log, type)))(argument);
      await settle();
      assertEquals(log, ["cancelled", "closed"]);
    }
  });

  Deno.test(`a ${stream} that was dropped is cancelled when the server is done`, async () => {
    for (const outcome of ["resolve", "reject"]) {
      const { inScope, log } = setUp();
      const served = Promise.withResolvers();
      inScope(() => new Response(rows(log, type)))(HEAD, { completed: served.promise });
      await settle();
      assertEquals(log, []);
      served[outcome]();
      await settle();
      assertEquals(log, ["cancelled", "closed"]);
    }
  });
}

Deno.test("a response is passed on without a wait for its body", async () => {
  const { inScope, log } = setUp();
  const turn = tick();
  const response = await Promise.race([inScope(() => new Response(new ReadableStream()))(), turn]);
  await settle();
  assertEquals([response.status, log], [200, []]);
});

Deno.test("a slow reader holds back the source of the body", async () => {
  let chunks = 0;
  const pull = (controller) => controller.enqueue(encode(++chunks));
  const body = new ReadableStream({ pull }, { highWaterMark: 0 });
  const response = await setUp().inScope(() => new Response(body))();
  await response.body.getReader().read();
  await settle();
  assertEquals(chunks, 1);
});

Deno.test("a generator that is cancelled finishes its step before the scope ends", async () => {
  const { inScope, log } = setUp();
  const gate = Promise.withResolvers();
  async function* generate() {
    try {
      await gate.promise;
      yield encode("row");
    } finally {
      await settle();
      log.push("finally");
    }
  }
  const response = await inScope(() => new Response(ReadableStream.from(generate())))();
  const reader = response.body.getReader();
  reader.read();
  await tick();
  const cancelled = reader.cancel();
  await settle();
  gate.resolve();
  await cancelled;
  await settle();
  assertEquals(log, ["finally", "closed"]);
});

Deno.test("a body whose cancel throws ends the scope", async () => {
  const { inScope, log } = setUp();
  const response = await inScope(() =>
    new Response(new ReadableStream({ cancel: () => fail() }))
  )();
  await assertRejects(() => response.body.cancel());
  await settle();
  assertEquals(log, ["closed"]);
});

Deno.test("a body that outlasts its server's response fails, and does not look whole", async () => {
  const { inScope, log } = setUp();
  const response = await inScope(() => new Response(rows(log)))({ completed: tick() });
  await assertRejects(() => response.text(), Error, "The response ended before its body did");
  await settle();
  assertEquals(log, ["cancelled", "closed"]);
});

Deno.test("for HEAD, a middleware can still read the body", async () => {
  const { inScope, log } = setUp();
  assertEquals(await (await inScope(() => new Response(rows(log)))(HEAD)).text(), "123");
  await settle();
  assertEquals(log, ["closed"]);
});

Deno.test("status, headers and cookies pass unchanged", async () => {
  const headers = [["content-type", "a/b"], ["set-cookie", "a=1"], ["set-cookie", "b=2"]];
  for (const body of ["123", rows([]), rows([], "bytes")]) {
    const init = { status: 202, statusText: "Later", headers };
    const response = await setUp().inScope(() => new Response(body, init))();
    const { status, statusText } = response;
    assertEquals({ status, statusText, headers: [...response.headers] }, init);
    assertEquals(await response.text(), "123");
    await settle();
  }
});

Deno.test("a whole body ends the scope without being read", async () => {
  for (const text of ["", "text", "long ".repeat(100_000)]) {
    const { inScope, log } = setUp();
    const response = await inScope(() => new Response(text))();
    await settle();
    assertEquals(log, ["closed"]);
    assertEquals(await response.text(), text);
  }
});

Deno.test("a whole response is passed on as the same object", async () => {
  class Page extends Response {}
  const bodies = ["text", encode("bytes"), new Blob(["blob"]), new URLSearchParams("a=1")];
  for (const response of [...bodies.map((body) => new Page(body)), Response.json({})]) {
    const { inScope, log } = setUp();
    assertStrictEquals(await inScope(() => response)(), response);
    await settle();
    assertEquals([log, response.bodyUsed], [["closed"], false]);
  }
});

/** A response with nothing but the standard's members, as on a platform that is not known. */
function opaque(response) {
  return new Proxy(response, {
    get(target, key) {
      if (typeof key === "symbol" && key !== Symbol.toStringTag) return undefined;
      return typeof target[key] === "function" ? target[key].bind(target) : target[key];
    },
  });
}

Deno.test("the standard's members are enough to tell a whole body from a stream", async () => {
  const { inScope, log } = setUp();
  const whole = opaque(new Response("text"));
  assertStrictEquals(await inScope(() => whole)(), whole);
  await settle();
  assertEquals([log.splice(0), await whole.text()], [["closed"], "text"]);

  const streamed = await inScope(() => opaque(new Response(rows(log))))();
  await settle();
  assertEquals([[...log], await streamed.text()], [[], "123"]);
  await settle();
  assertEquals(log, ["closed"]);
});

Deno.test("a response that cannot be looked at or copied is passed on, and ends the scope", async () => {
  const unreadable = Object.defineProperty(new Response(rows([])), "body", { get: () => fail() });
  const odd = Object.defineProperty(new Response(rows([])), "status", { value: 999 });
  for (const response of [unreadable, odd]) {
    const { inScope, log } = setUp();
    assertStrictEquals(await inScope(() => response)(), response);
    await settle();
    assertEquals([log, await response.text()], [["closed"], "123"]);
  }
});

Deno.test("a fetched body keeps the scope of a request, and of a job only if it is read at once", async () => {
  const options = { hostname: "127.0.0.1", port: 0, onListen() {} };
  await using server = Deno.serve(options, () => new Response("text"));
  const url = `http://127.0.0.1:${server.addr.port}/`;
  const { inScope, log } = setUp();
  const call = inScope(() => fetch(url));

  const unread = await call({ id: "job" });
  await settle();
  assertEquals([log.splice(0), unread.url, await unread.text()], [["closed"], url, "text"]);

  const proxied = await call(new Request(url));
  const read = (await call({ id: "job" })).body.getReader();
  await settle();
  assertEquals(log, []);
  await Promise.all([proxied.text(), read.cancel()]);
  await settle();
  assertEquals(log, ["closed", "closed"]);
});

Deno.test("a response with no body to follow is left alone, and ends the scope", async () => {
  const [locked, used] = [new Response("text"), new Response("text")];
  locked.body.getReader();
  await used.body.cancel();
  const upgrade = new Response(null, { status: 101 });
  const redirect = Response.redirect("http://localhost/");
  for (const response of [new Response(), upgrade, redirect, Response.error(), locked, used]) {
    const { inScope, log } = setUp();
    assertStrictEquals(inScope(() => response)(), response);
    await settle();
    assertEquals(log, ["closed"]);
  }
});

Deno.test("streams: false leaves every response alone, and does not wait for its body", async () => {
  const { inScope, log } = setUp({ streams: false });
  const response = new Response(rows(log));
  assertStrictEquals(await inScope(() => Promise.resolve(response))(HEAD), response);
  assertEquals(log, []);
  await settle();
  assertEquals([log, await response.text()], [["closed"], "123"]);
});

Deno.test("onError gets what the disposal throws after a body", async () => {
  const [error, reported] = [new Error("close"), []];
  const { inScope } = setUp({ onError: (error) => reported.push(error) }, () => fail(error));
  assertEquals(await (await inScope(() => new Response(rows([])))()).text(), "123");
  await settle();
  assertEquals(reported.map(({ errors }) => errors), [[error]]);
});

Deno.test("a streamed body runs with its scope as the current one", async () => {
  const storage = new AsyncLocalStorage();
  async function* generate(scope) {
    for (const _ of [1, 2, 3, 4]) yield encode(storage.getStore() === scope);
  }
  const handler = setUp({ storage })
    .inScope((scope) => new Response(ReadableStream.from(generate(scope))));
  assertEquals(await (await handler()).text(), "true".repeat(4));
  await settle();
});

Deno.test("a middleware of Hono keeps the scope for the body of a route that is not wrapped", async () => {
  const { inScope, log } = setUp();
  const app = new Hono()
    .use(inScope((_scope, _c, next) => next()))
    .get("/", (c) => c.body(rows(log), 201));
  const response = await app.request("/");
  await settle();
  assertEquals([response.status, log], [201, []]);
  assertEquals(await response.text(), "123");
  await settle();
  assertEquals(log, ["closed"]);
});
