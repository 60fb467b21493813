// What the checks, the graph and `isolate` make of hooks, `scopeOpener` and `lazyAsync`.
import { assertEquals, assertFalse, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { all, defineScope, findWarnings, getGraph, isolate, lazy, lazyAsync } from "../../mod.ts";
import { props, scopeOpener, toDot, token, toMermaid, toTree, trialRun } from "../../mod.ts";
import { useAsyncFactory, validate } from "../../mod.ts";
import { fail, TRANSIENT, wire } from "../support/container.ts";
import { journal, needs, needsAsync } from "../support/services.ts";

const Id = token("Id");
const PerJob = defineScope("job", [Id]);
const summary = ({ problems }) => problems.map(({ code, path }) => `${code}: ${path.join(" ")}`);

function application(log) {
  return wire((rc) =>
    rc.setRule("worker", needs(scopeOpener(PerJob), lazyAsync("db")), log.service("worker"))
      .setRule("db", needsAsync(), log.service("db", { start: undefined }))
      .setRule("job", needs(Id, "db"), { lifetime: PerJob })
      .addRule("list", needs(), log.hooks("entry", { stop: undefined }))
  );
}

Deno.test("validate(), findWarnings() and getGraph() run no hook, and find nothing amiss", () => {
  const log = journal();
  const container = application(log);
  assertEquals(validate(container), { ok: true, problems: [], unchecked: [] });
  assertEquals(findWarnings(container), []);
  getGraph(container);
  assertEquals(log.take(), "");
});

Deno.test("trialRun() builds and disposes, runs no hook, and leaves the container to start", async () => {
  for (const derive of [(it) => it, (it) => it.createChild().fork()]) {
    const log = journal();
    const container = derive(application(log));
    assertEquals(summary(await trialRun(container)), []);
    assertEquals(log.take(), "close worker, close db");
    await container.start();
    assertEquals(log.take(), "start worker, start entry");
  }
});

Deno.test("trialRun() of a child runs no hook of the parent's keys or of its own", async () => {
  const log = journal();
  const child = application(log)
    .createChild((rc) => rc.setRule("plugin", needs("db"), { stop: log.note("stop plugin") }));
  assertEquals(summary(await trialRun(child)), []);
  assertEquals(log.take(), "close worker, close db");
});

Deno.test("a trialRun() that fails runs no stop hook", async () => {
  const log = journal();
  const container = application(log)
    .apply((rc) => rc.setRule("bad", useAsyncFactory(() => fail(), ["db"])));
  assertEquals(summary(await trialRun(container)), ["construction-failed: bad"]);
  assertFalse(log.take().includes("stop"));
});

Deno.test("validate() and trialRun() look through lazyAsync()", async () => {
  const holder = (rc) => rc.setRule("holder", needs(lazyAsync("chunk")));
  assertEquals(summary(validate(wire(holder))), ["no-rule: holder chunk"]);
  assertEquals(summary(validate(wire(holder), ["holder"])), ["no-rule: holder chunk"]);
  const Chunk = token("Chunk", { default: useAsyncFactory(() => fail(), []) });
  const { problems } = await trialRun(wire((rc) => rc.setRule("holder", needs(lazyAsync(Chunk)))));
  assertEquals(problems.map(({ code }) => code), ["construction-failed"]);
});

Deno.test("validate() and trialRun() find a hook on a key that inherits another lifetime", async () => {
  const container = wire((rc) =>
    rc.setRule("a", needs(), TRANSIENT).setRule("a", needs(), { stop() {}, override: true })
  );
  assertEquals(summary(validate(container)), ["invalid-rule: a"]);
  assertEquals(summary(await trialRun(container)), ["invalid-rule: a"]);
});

Deno.test("getGraph() tells each node's hooks, the kinds that it opens, and lazyAsync edges", () => {
  const { nodes, edges } = getGraph(application(journal()));
  const node = (name) => nodes.find((node) => node.name === name);
  assertEquals(
    ["worker", "db", "list", "job"].map((name) => [node(name).hooks, node(name).opens]),
    [
      [["start", "stop"], ["job"]],
      [["stop"], undefined],
      [["start"], undefined],
      [undefined, undefined],
    ],
  );
  const from = node("worker").id;
  assertEquals(edges.filter((edge) => edge.from === from), [
    { from, to: node("db").id, via: ["lazyAsync"] },
  ]);
});

Deno.test("getGraph() names a kind once, however deep in forms its opener is", () => {
  const open = scopeOpener(PerJob);
  const container = wire((rc) => rc.setRule("a", needs(props({ open }), lazy(open))));
  assertEquals(getGraph(container, ["a"]).nodes.map(({ opens }) => opens), [["job"]]);
});

Deno.test("every drawing shows hooks, openers and lazyAsync()", () => {
  const graph = getGraph(application(journal()), ["worker"]);
  for (const draw of [toTree, toDot, toMermaid]) {
    for (const word of ["start", "stop", "opens job", "lazyAsync"]) {
      assertStringIncludes(draw(graph), word);
    }
  }
});

Deno.test("isolate() starts and stops the real keys, and no fake", async () => {
  const cases = [[[], "start worker, stop worker"], [["db"], "start worker, stop worker, stop db"]];
  for (const [keep, expected] of cases) {
    const log = journal();
    const container = isolate(application(log), "worker", { fake: (key) => ({ key }), keep });
    await container.start();
    await container.get("worker").args[1]();
    container.get(all("list"));
    await container.dispose();
    assertEquals(log.take().split(", close")[0], expected);
  }
});

Deno.test("in isolate(), lazyAsync() and the opened scopes give the fakes", async () => {
  const container = isolate(application(journal()), "worker", { fake: (key) => ({ key }) });
  const [open, load] = container.get("worker").args;
  assertEquals(await load(), { key: "db" });
  await using job = open(7);
  assertEquals(job.get("job"), { key: "job" });
  assertStrictEquals(job.get("job"), container.get("job"));
});

Deno.test("in isolate(), a kept scoped key gets the input that the opener was given", async () => {
  const options = { fake: (key) => ({ key }), keep: ["job", Id] };
  await using job = isolate(application(journal()), "worker", options).get("worker").args[0](7);
  assertEquals(job.get("job").args, [7, { key: "db" }]);
});
