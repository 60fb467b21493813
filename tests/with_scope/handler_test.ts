// Jobs, options and shared scopes. The two kinds of response have test files of their own.
import { assertEquals, assertRejects, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { assertSpyCalls, stub } from "@std/testing/mock";
import { AsyncLocalStorage } from "node:async_hooks";
import { defineScope, provider, scopeOpener, withScope } from "../../mod.ts";
import { assertFails, assertFailsAsync, fail, tick, wire, wireWith } from "../support/container.ts";
import { settle, setUp } from "../support/request_scopes.ts";

Deno.test("withScope() opens a scope for each call, and passes on this and the arguments", async () => {
  const PerJob = defineScope("job", ["id", "attempt"]);
  const container = wire();
  const inJob = withScope((id, attempt) => container.createScope(PerJob, id, attempt));
  const worker = {
    run: inJob(function (scope, ...args) {
      return [this === worker, scope.get("id"), scope.get("attempt"), args];
    }),
  };
  assertEquals(await worker.run("a", 1, null), [true, "a", 1, ["a", 1, null]]);
  assertEquals(await worker.run("b", undefined), [true, "b", undefined, ["b", undefined]]);
});

Deno.test("a wrapped handler has the name and the length that frameworks look at", () => {
  const { inScope, open } = setUp();
  const onError = inScope(function report(_scope, _error, _req, _res, _next) {});
  assertEquals([onError.name, onError.length], ["report", 4]);
  assertEquals(inScope(() => {}).length, 0);
  assertEquals(withScope((_request) => open())((_scope) => {}).length, 1);
});

Deno.test("a job settles after its scope's disposal", async () => {
  const { inScope, log } = setUp();
  assertEquals(await inScope(() => "sync")(), "sync");
  assertEquals(log, ["closed"]);
  const job = inScope(async () => {
    await settle();
    log.push("worked");
    return "async";
  });
  assertEquals(await job(), "async");
  assertEquals(log, ["closed", "worked", "closed"]);
});

Deno.test("a job that throws rejects with its own error, after the disposal", async () => {
  const error = new Error("job");
  for (const handler of [() => fail(error), () => Promise.reject(error)]) {
    const { inScope, log } = setUp();
    assertStrictEquals(await assertRejects(inScope(handler)), error);
    assertEquals(log, ["closed"]);
  }
});

Deno.test("a job rejects if its disposal fails, and then onError hears nothing", async () => {
  const [error, reported] = [new Error("close"), []];
  const { inScope } = setUp({ onError: (error) => reported.push(error) }, () => fail(error));
  assertEquals((await assertRejects(inScope(() => 1), AggregateError)).errors, [error]);
  assertEquals(reported, []);
});

Deno.test("if a job and its disposal both fail, neither error is lost", async () => {
  const [jobError, closeError, reported] = [new Error("job"), new Error("close"), []];
  const { inScope } = setUp({ onError: (error) => reported.push(error) }, () => fail(closeError));
  assertStrictEquals(await assertRejects(inScope(() => fail(jobError))), jobError);
  assertEquals(reported.map(({ errors }) => errors), [[closeError]]);
});

Deno.test("a disposal that fails after a response goes to console.error by default", async () => {
  using logged = stub(console, "error", () => {});
  const error = new Error("close");
  const { inScope } = setUp({}, () => fail(error));
  assertEquals(inScope(() => new Response(null, { status: 204 }))().status, 204);
  await settle();
  assertSpyCalls(logged, 1);
  assertEquals(logged.calls[0].args[0].errors, [error]);
});

Deno.test("disposers are not told that the handler failed", async () => {
  const calls = [];
  const PerJob = defineScope("job");
  const resource = { [Symbol.dispose]: (...args) => calls.push(args) };
  const container = wire((rc) => rc.setRule("resource", () => resource, { lifetime: PerJob }));
  const job = withScope(() => container.createScope(PerJob))((scope) => {
    scope.get("resource");
    fail();
  });
  await assertRejects(job);
  assertEquals(calls, [[]]);
});

Deno.test("a thenable that a handler returns is started once", async () => {
  let started = 0;
  const query = { then: (resolve) => resolve(++started) };
  assertEquals([await setUp().inScope(() => query)(), started], [1, 1]);
});

Deno.test("a result that cannot be looked at rejects the call, and ends the scope", async () => {
  for (const key of ["then", Symbol.toStringTag]) {
    const { inScope, log } = setUp();
    await assertRejects(inScope(() => Object.defineProperty({}, key, { get: () => fail() })));
    assertEquals(log, ["closed"]);
  }
});

Deno.test("a scopeOpener serves as open, and has Deno.serve pass it the request", async () => {
  const PerRequest = defineScope("request", [Request]);
  const inRequest = withScope(wire().get(scopeOpener(PerRequest)));
  const handler = inRequest((scope) => new Response(new URL(scope.get(Request).url).pathname));
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
  assertEquals(await (await fetch(`http://127.0.0.1:${server.addr.port}/about`)).text(), "/about");
});

Deno.test("if open throws, the call rejects and the handler does not run", async () => {
  const { inScope, container, log } = setUp();
  await container.dispose();
  await assertFailsAsync(inScope(() => log.push("ran")), "disposed");
  assertEquals(log, []);
});

Deno.test("storage makes each call's scope the current one", async () => {
  const storage = new AsyncLocalStorage();
  const PerJob = defineScope("job", ["id"]);
  class Logger {
    constructor(readonly id) {}
  }
  const container = wireWith(
    { currentScope: () => storage.getStore() },
    (rc) => rc.setManifest(Logger, [provider("id")]).setRule("id", () => "-"),
  );
  const job = withScope((id) => container.createScope(PerJob, id), { storage })(async (scope) => {
    await tick();
    return scope.get(Logger).id();
  });
  assertEquals(await Promise.all([job("a"), job("b")]), ["a", "b"]);
  assertEquals(container.get(Logger).id(), "-");
});

Deno.test("storage is anything with run(scope, fn)", async () => {
  class Ambient {
    static current;
    static run(scope, fn) {
      this.current = scope;
      return fn();
    }
  }
  const inScope = withScope(setUp().open, { storage: Ambient });
  assertEquals(await inScope((scope) => scope === Ambient.current)(), true);
});

Deno.test("handlers that are given one scope share it until the last has settled", async () => {
  const { open, log } = setUp();
  const scope = open();
  const gate = Promise.withResolvers();
  const slow = withScope(() => scope)(() => gate.promise)();
  assertEquals(await withScope(() => scope)(() => "quick")(), "quick");
  await settle();
  assertEquals(log, []);
  gate.resolve("slow");
  assertEquals([await slow, log], ["slow", ["closed"]]);
});

Deno.test("a middleware does not wait for the body that shares its scope", async () => {
  const PerRequest = defineScope("request", [Object]);
  const log = [];
  const options = { lifetime: PerRequest, dispose: () => log.push("closed") };
  const container = wire((rc) => rc.setRule("session", () => ({}), options));
  const inRequest = withScope((context) => container.scopeFor(PerRequest, context));
  const route = inRequest((scope) => new Response(ReadableStream.from(scope.get("session").rows)));
  const middleware = inRequest(async (scope, context) => {
    scope.get("session").rows = ["ro", "ot"].map((text) => new TextEncoder().encode(text));
    context.answer = await route(context);
  });

  const context = {};
  await middleware(context);
  await settle();
  assertEquals(log, []);
  assertEquals(await context.answer.text(), "root");
  await settle();
  assertEquals(log, ["closed"]);
});

Deno.test("withScope() refuses bad arguments", () => {
  const { open } = setUp();
  const cases = [
    [[], "open is undefined"],
    [[class {}], "open is an unexpected function"],
    [[open, null], "the options argument is null"],
    [[open, { stream: false }], `there is no option "stream"`],
    [[open, { streams: "no" }], `option "streams" is an unexpected string`],
    [[open, { onError: {} }], `option "onError" is an unexpected object`],
    [[open, { waitUntil: {} }], `option "waitUntil" is an unexpected object`],
    [[open, { storage: {} }], `option "storage" is an unexpected object`],
    [[open, { storage: null }], `option "storage" is null`],
  ];
  for (const [args, problem] of cases) {
    const { message } = assertFails(() => withScope(...args), "invalid-rule");
    assertStringIncludes(message, `Cannot call withScope(): ${problem}`);
  }
  assertFails(() => withScope(open)("handler"), "invalid-rule");
  withScope(open, { storage: undefined, onError: undefined, streams: undefined });
});

Deno.test("an open that gives no scope is refused", async () => {
  const cases = [[() => {}, "returns a scope"], [() => Promise.reject(new Error()), "not async"]];
  for (const [open, cure] of cases) {
    const { message } = await assertFailsAsync(withScope(open)(() => {}), "invalid-rule");
    assertStringIncludes(message, cure);
  }
});
