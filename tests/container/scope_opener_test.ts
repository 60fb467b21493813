import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { defineScope, findWarnings, lazy, lazyAsync, props, scopeOpener } from "../../mod.ts";
import { token, useAsyncFactory, useFactory, useInstance, validate, withScope } from "../../mod.ts";
import { assertFails, named, tick, TRANSIENT, wire } from "../support/container.ts";
import { resource } from "../support/gates.ts";
import { needs } from "../support/services.ts";

const Id = token("Id");
const PerJob = defineScope("job", [Id]);
const PerStep = defineScope("step");

const opener = (kind) => useFactory((open) => open, [scopeOpener(kind)]);
const worker = (rc) => rc.setRule("open", opener(PerJob));

Deno.test("scopeOpener() opens a new scope at each call, with the kind's inputs in order", () => {
  const open = wire().get(scopeOpener(defineScope("call", ["user", "verb"])));
  const scopes = [open("root", "get"), open("guest", undefined)];
  assertEquals(scopes.map((scope) => scope.get(props({ user: "user", verb: "verb" }))), [
    { user: "root", verb: "get" },
    { user: "guest", verb: undefined },
  ]);
});

Deno.test("an opener refuses too few inputs, and passes over extra arguments", () => {
  const open = wire(worker).get("open");
  assertFails(() => open(), "invalid-rule");
  assertEquals([7, 8].map(open).map((scope) => scope.get(Id)), [7, 8]);
});

Deno.test("scopeOpener() refuses what is no kind, and is no rule", () => {
  for (const kind of [undefined, "job", Id, { name: "job" }]) {
    assertFails(() => scopeOpener(kind), "invalid-rule");
  }
  assertFails(() => wire((rc) => rc.setRule("open", scopeOpener(PerJob))), "invalid-rule");
});

Deno.test("the caller disposes an opened scope, and the container those that are left", async () => {
  const log = [];
  const container = wire(
    worker,
    (rc) => rc.setRule("tx", useFactory((id) => resource(id, log), [Id]), { lifetime: PerJob }),
  );
  const open = container.get("open");
  const [first, second] = [open(1), open(2)];
  [first, second].forEach((scope) => scope.get("tx"));
  await first.dispose();
  assertEquals([log, second.disposed], [[1], false]);
  await container.dispose();
  assertEquals(log, [1, 2]);
  assertFails(() => open(3), "disposed");
});

Deno.test("a singleton's opener is the container's, whichever scope first asked for it", () => {
  const container = wire(worker, (rc) => rc.setRule("step", needs(), { lifetime: PerStep }));
  const step = container.createScope(PerStep);
  const job = step.get("open")(7);
  step.disposeSync();
  assertEquals([job.disposed, container.get("open")(8).get(Id)], [false, 8]);
  assertFails(() => job.get("step"), "no-scope");
});

Deno.test("a scoped or transient consumer opens scopes inside the scope that owns it", () => {
  for (const lifetime of [PerJob, "transient"]) {
    const container = wire(worker, (rc) => rc.setRule("steps", opener(PerStep), { lifetime }));
    // Often enough for generated code to take over.
    for (let id = 0; id < 300; id++) {
      const job = container.createScope(PerJob, id);
      const open = job.get("steps");
      const step = open();
      assertEquals(step.get(Id), id);
      job.disposeSync();
      assert(step.disposed);
      assertFails(open, "disposed");
    }
  }
});

Deno.test("a transient's opener is that of the singleton that it was built for", () => {
  const container = wire((rc) =>
    rc.setRule("open", opener(PerJob), TRANSIENT).setRule("worker", needs("open"))
  );
  const step = container.createScope(PerStep);
  const [open] = step.get("worker").args;
  step.disposeSync();
  assertEquals(open(7).get(Id), 7);
});

Deno.test("an opener follows its consumer into a fork or child, and else stays the parent's", () => {
  const db = (name) => (rc) => rc.setRule("db", useInstance(name));
  const parent = wire(worker, db("main"));
  const dbOf = (container) => container.get("open")(7).get("db");
  assertEquals(dbOf(parent.createChild(db("tenant"))), "main");
  assertEquals(dbOf(parent.createChild(db("tenant"), worker)), "tenant");
  assertEquals(dbOf(parent.fork(db("fake"))), "fake");
  assertEquals(dbOf(parent.createChild(worker).fork(db("fake"))), "fake");
});

Deno.test("an opener works inside other forms, in lambdas and in async factories", async () => {
  const form = scopeOpener(PerJob);
  const rules = [
    useFactory(({ open }) => open, [props({ open: form })]),
    useFactory((later) => (id) => later()(id), [lazy(form)]),
    useFactory((later) => async (id) => (await later())(id), [lazyAsync(form)]),
    useAsyncFactory((open) => tick().then(() => open), [form]),
    (c) => c.get(form),
  ];
  for (const rule of rules) {
    const step = wire((rc) => rc.setRule("open", rule)).createScope(PerStep);
    const open = await step.getAsync("open");
    step.disposeSync();
    assertEquals((await open(7)).get(Id), 7);
  }
});

Deno.test("an opened scope may use the singleton that opens it, which is no cycle", async () => {
  const container = wire((rc) =>
    rc.setRule("worker", needs(scopeOpener(PerJob)))
      .setRule("job", needs("worker", Id), { lifetime: PerJob })
  );
  assertEquals([validate(container).problems, findWarnings(container)], [[], []]);
  const instance = container.get("worker");
  await using job = instance.args[0](7);
  assertStrictEquals(job.get("job").args[0], instance);
});

Deno.test("a constructor and initAsync may open a scope, whose instances are the scope's", async () => {
  const log = [];
  const work = (open) => {
    using job = open(1);
    job.get("tx");
    return open;
  };
  await wire((rc) =>
    rc.setRule("tx", useFactory((id) => resource(id, log), [Id]), TRANSIENT)
      .setRule("worker", useFactory(work, [scopeOpener(PerJob)]), { initAsync: work })
  ).start();
  assertEquals(log, [1, 1]);
});

Deno.test("scopeOpener() declares its kind, wherever it is listed", () => {
  const form = scopeOpener(PerJob);
  const modules = [
    (rc) => rc.setManifest(named("Worker"), [form]),
    (rc) => rc.addRule("workers", needs(lazy(props({ form })))),
    (rc) => rc.setRule("app", needs(token("Worker", { default: needs(form) }))),
  ];
  const uses = (lifetime) => (rc) => rc.setRule("a", needs(Id), { lifetime });
  const codesOf = (...modules) => validate(wire(...modules)).problems.map(({ code }) => code);
  assertEquals(codesOf(uses("singleton")), ["no-rule"]);
  for (const module of modules) {
    assertEquals(codesOf(module, uses("transient")), []);
    assertEquals(codesOf(module, uses("singleton")), ["captive"]);
  }
});

Deno.test("a worker can open scopes in its start and stop hooks", async () => {
  const ids = [];
  const run = (id) => async (open) => {
    await using job = open(id);
    ids.push(await job.getAsync(Id));
  };
  const container = wire((rc) =>
    rc.setRule("open", opener(PerJob), { start: run(1), stop: run(2) })
  );
  await container.start();
  await container.dispose();
  assertEquals(ids, [1, 2]);
});

Deno.test("an opener serves as the open of withScope()", async () => {
  const handle = withScope(wire(worker).get("open"))((scope, _id, more) => ({
    scope,
    seen: [scope.get(Id), more],
  }));
  const { scope, seen } = await handle(7, "more");
  await tick();
  assertEquals([seen, scope.disposed], [[7, "more"], true]);
});
