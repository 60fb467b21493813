import { assert, assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { stub } from "@std/testing/mock";
import { defineScope, get, useAsyncFactory, useInstance } from "../../mod.ts";
import { assertFails, closing, fail, named, TRANSIENT, wire } from "../support/container.ts";

Deno.test("applying and applied come around the modules of one apply", () => {
  const log = [];
  const container = wire();
  const module = (rc) => rc.setRule("a", () => 1);
  for (const event of ["applying", "applied"]) {
    container.on(event, (modules) => log.push([event, modules, container.hasRule("a")]));
  }
  container.apply(module);
  assertEquals(log, [["applying", [module], false], ["applied", [module], true]]);
  assertFails(() => container.apply(() => fail()), "invalid-rule");
  assertEquals(log.slice(2).map(([event]) => event), ["applying"]);
});

Deno.test("built gives the key, the instance and the time, once per construction", async () => {
  const PerJob = defineScope("job");
  const [Job, Step] = [named("Job"), named("Step")];
  const container = wire((rc) =>
    rc.setManifest(Job, ["alias", Step, "value", "db"], { lifetime: PerJob }).setRule(
      "alias",
      get(Step),
    )
      .setManifest(Step, [], TRANSIENT).setRule("value", useInstance(1))
      .setRule("db", useAsyncFactory(() => new Promise((done) => setTimeout(done, 20)), []))
  );
  const events = [];
  container.on("built", (...args) => events.push(args));
  const scope = container.createScope(PerJob);
  const before = performance.now();
  const job = await scope.getAsync(Job);
  scope.get(Job);
  assertEquals(events.map(([key]) => key), ["db", Step, Step, Job]);
  assertStrictEquals(events[3][1], job);
  const elapsed = performance.now() - before;
  assert(events[0][2] >= 10 && events.every(([, , time]) => time >= 0 && time <= elapsed));
});

Deno.test("without a listener, nothing is timed", () => {
  const container = wire();
  container.on("built", () => fail())();
  container.on("applied", () => {});
  using now = stub(performance, "now", () => 0);
  container.get(named("Clock"));
  assertEquals(now.calls.length, 0);
});

Deno.test("disposing comes while the container can be used, and disposed at the end", async () => {
  for (const method of ["dispose", "disposeSync"]) {
    const log = [];
    const Db = closing("Db", log);
    const container = wire();
    container.on("disposing", () => (container.get(Db), log.push("disposing")));
    container.on("disposed", () => log.push("disposed"));
    container.createScope(defineScope("job")).disposeSync();
    await container[method]();
    await container[method]();
    assertEquals(log, ["disposing", "Db", "disposed"]);
  }
});

Deno.test("dispose() awaits an async disposer of what a disposing listener built", async () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule(
      "db",
      () => ({ [Symbol.asyncDispose]: () => Promise.resolve().then(() => log.push("db")) }),
    )
  );
  container.on("disposing", () => container.get("db"));
  await container.dispose();
  assertEquals(log, ["db"]);
});

Deno.test("a child and its fork announce their own disposal", async () => {
  const log = [];
  const parent = wire();
  const child = parent.createChild();
  parent.on("disposed", () => log.push("parent"));
  for (const container of [child.fork(), child.fork(), child]) {
    container.on("disposed", () => log.push("own"));
    await (log.length ? container.dispose() : container.disposeSync());
  }
  assertEquals(log, ["own", "own", "own"]);
});

Deno.test("each on() is a subscription of its own", () => {
  let calls = 0;
  const container = wire();
  const listener = () => calls++;
  const [stop] = [container.on("applied", listener), container.on("applied", listener)];
  container.apply();
  stop();
  stop();
  container.apply();
  assertEquals(calls, 3);
});

Deno.test("a listener that throws fails the construction, but does not stop disposal", async () => {
  const log = [];
  const cause = new Error("bad listener");
  const container = wire();
  container.on("built", () => fail(cause));
  container.on("disposing", () => fail(cause));
  assertStrictEquals(
    assertFails(() => container.get(closing("Db", log)), "construction-failed").cause,
    cause,
  );
  assertEquals((await assertRejects(() => container.dispose(), AggregateError)).errors, [cause]);
  assertEquals(log, ["Db"]);
});

Deno.test("one listener's leaving does not silence another", () => {
  const keys = [];
  const container = wire((rc) => rc.setRule("a", () => 1));
  container.on("built", (key) => keys.push(key));
  container.on("built", () => fail())();
  container.on("applied", () => fail())();
  container.get("a");
  assertEquals(keys, ["a"]);
});
