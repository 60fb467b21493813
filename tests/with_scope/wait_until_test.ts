// Keeping a platform awake. tests/servers has the same on workerd, and with an adapter for Lambda.
import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { Hono } from "hono";
import { withScope } from "../../mod.ts";
import { fail } from "../support/container.ts";
import { settle, setUp } from "../support/request_scopes.ts";

/** Like Cloudflare's, whose method needs its `this`. */
class ExecutionContext {
  promises = [];
  waitUntil(promise) {
    this.promises.push(promise);
  }
}

const request = new Request("http://localhost/");

Deno.test("waitUntil gets the arguments during the call, and a promise for the end of the disposal", async () => {
  const calls = [];
  const { inScope, log } = setUp({ waitUntil: (...args) => calls.push(args) });
  const context = new ExecutionContext();
  const response = inScope(() => new Response(new Blob(["text"]).stream()))(request, context);
  const [[disposed, ...args]] = calls;
  assertEquals([args, context.promises], [[request, context], []]);
  disposed.then(() => log.push("asleep"));
  await settle();
  assertEquals(log, []);
  await (await response).text();
  await disposed;
  assertEquals(log, ["closed", "asleep"]);
});

const CALLS = {
  "Cloudflare's ctx": (handler, context) => handler(request, {}, context),
  "a fetch event": (handler, context) => handler(Object.assign(context, { request })),
  "Hono's executionCtx": (handler, context) =>
    new Hono().get("/", handler).fetch(request, {}, context),
};

for (const [name, call] of Object.entries(CALLS)) {
  Deno.test(`without the option, the waitUntil of ${name} is used`, async () => {
    const { inScope, log } = setUp();
    const context = new ExecutionContext();
    await call(inScope(() => new Response("text")), context);
    assertEquals([context.promises.length, log], [1, []]);
    await context.promises[0];
    assertEquals(log, ["closed"]);
  });
}

Deno.test("the promise resolves after onError, also if the handler and the disposal fail", async () => {
  const { inScope, log } = setUp({ onError: () => log.push("reported") }, fail);
  const context = new ExecutionContext();
  const failed = assertRejects(() => inScope(() => fail())(context));
  await context.promises[0];
  assertEquals(log, ["reported"]);
  await failed;
});

Deno.test("the promise waits for the last handler that shares the scope", async () => {
  const { open, log } = setUp();
  const [scope, gate, context] = [open(), Promise.withResolvers(), new ExecutionContext()];
  withScope(() => scope)(() => gate.promise)();
  await withScope(() => scope)(() => {})(context);
  const asleep = context.promises[0].then(() => log.push("asleep"));
  await settle();
  gate.resolve();
  await asleep;
  assertEquals(log, ["closed", "asleep"]);
});

Deno.test("a waitUntil that throws rejects the call, and ends the scope", async () => {
  const error = new Error("waitUntil");
  const { inScope, log } = setUp({ waitUntil: () => fail(error) });
  assertStrictEquals(await assertRejects(inScope(() => log.push("ran"))), error);
  assertEquals(log, ["closed"]);
});
