// Containers do not affect each other, and looking at one does not change it.
import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { defineScope, getGraph, optional, trialRun, useAsyncFactory } from "../../mod.ts";
import { useFactory, useInstance, validate, withParams } from "../../mod.ts";
import { assertFails, fail, named, TRANSIENT, wire } from "../support/container.ts";
import { assertPending, gate, promptly, resource, slowResource } from "../support/gates.ts";

const PerJob = defineScope("job");
const JOB = { lifetime: PerJob };
const LOOKS = [() => {}, validate, getGraph, trialRun, (container) => container.hasRule("cache")];

Deno.test("inspection does not add to what release() disposes", async () => {
  for (const look of LOOKS) {
    const container = wire((rc) =>
      rc.setRule("users", useFactory(() => ({}), [optional("cache")]))
    );
    const users = container.get("users");
    container.apply((rc) => rc.setRule("cache", () => ({}))).get("cache");
    await look(container);
    await container.release("cache");
    assertStrictEquals(container.get("users"), users);
  }
});

Deno.test("inspection does not take from what release() disposes", async () => {
  for (const look of LOOKS) {
    const container = wire((rc) =>
      rc.setRule("cache", () => ({})).setRule("step", useFactory(() => 1, ["cache"]), TRANSIENT)
        .setRule("users", useFactory(() => ({}), ["step"]))
    );
    const users = container.get("users");
    await look(container.apply((rc) => rc.setRule("step", () => 2)));
    await container.release("cache");
    assertNotStrictEquals(container.get("users"), users);
  }
});

Deno.test("another container's deferred transform has run when its get() returns", () => {
  const other = wire((rc) =>
    rc.setRule("part", useFactory(() => ({ ready: false }), []), TRANSIENT)
      .setTransformRule("part", (_, part) => part.ready = true, { deferred: true })
  );
  const isReady = () => other.get("part").ready;
  for (const rule of [isReady, useFactory(isReady, [])]) {
    const container = wire((rc) => rc.setRule("ready", rule, TRANSIENT));
    for (let round = 0; round < 40; round++) assertEquals(container.get("ready"), true);
  }
});

Deno.test("a singleton does not come to own a transient that it asks of another container", () => {
  const log = [];
  const other = wire((rc) => rc.setRule("file", () => resource("file", log), TRANSIENT));
  const container = wire((rc) => rc.setRule("app", () => [other.get("file")]));
  container.get("app");
  container.disposeSync();
  other.disposeSync();
  assertEquals(log, []);
});

Deno.test("a singleton may open and use a scope of another container", () => {
  const other = wire((rc) => rc.setRule("tx", () => "tx", JOB));
  const container = wire((rc) => rc.setRule("app", () => other.createScope(PerJob).get("tx")));
  assertEquals(container.get("app"), "tx");
});

Deno.test("a failure does not withdraw what another container finished meanwhile", () => {
  const Part = named("Part");
  const other = wire((rc) => rc.setTransformRule(Part, () => {}, { deferred: true }));
  const container = wire((rc) => rc.setRule("app", () => [other.get(Part), fail()]));
  assertFails(() => container.get("app"), "construction-failed", ["app"]);
  other.get(Part);
  assertEquals(Part.made, 1);
});

Deno.test("release() does not reach into an unrelated container", async () => {
  const other = wire((rc) => rc.setRule("db", () => ({})));
  const container = wire((rc) => rc.setRule("app", () => [other.get("db")]));
  const app = container.get("app");
  await other.release("db");
  assertStrictEquals(container.get("app"), app);
});

Deno.test("the depth of one container's request does not count against another's", () => {
  const chain = (end) =>
    wire((rc) => {
      rc.setRule("k0", useFactory(end, []));
      for (let i = 1; i < 600; i++) rc.setRule(`k${i}`, useFactory((x) => x, [`k${i - 1}`]));
    });
  assertEquals(chain(() => chain(() => "end").get("k599")).get("k599"), "end");
});

Deno.test("a disposer that disposes another container waits for that one's disposal", async () => {
  const [log, closed] = [[], gate()];
  const other = wire((rc) => rc.setRule("db", () => slowResource("db", log, closed)));
  const container = wire((rc) => rc.setRule("app", () => ({}), { dispose: () => other.dispose() }));
  other.get("db");
  container.get("app");
  const disposals = [other.dispose(), container.dispose()];
  await assertPending(disposals[1]);
  closed.open();
  await promptly(Promise.all(disposals));
});

Deno.test("an async factory may ask another container for a key of the same wiring", async () => {
  const rule = useAsyncFactory((next) => next ? next.getAsync("db") : "db", ["next"]);
  const open = (next) => wire((rc) => rc.setRule("db", rule).setRule("next", useInstance(next)));
  assertEquals(await promptly(open(open(null)).getAsync("db")), "db");
});

Deno.test("useInstance() in one place does not stop a pooled object's disposal in another", () => {
  const log = [];
  const [pooled, Job] = [resource("returned", log), named("Job")];
  wire((rc) => rc.setRule("value", useInstance(pooled))).get("value");
  const container = wire((rc) => rc.setRule("connection", () => pooled, JOB));
  for (let round = 0; round < 3; round++) {
    using scope = container.createScope(PerJob);
    scope.buildWithConstructor(Job, withParams(useInstance(scope.get("connection"))));
  }
  assertEquals(log, ["returned", "returned", "returned"]);
});
