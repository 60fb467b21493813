// When `start` hooks run, and in what order.
import { assertEquals, assertFalse, assertStrictEquals } from "@std/assert";
import { all, defineScope, get, lazy, lazyAsync, optional, props, provider } from "../../../mod.ts";
import { useAsyncFactory } from "../../../mod.ts";
import { assertFails, named, tick, TRANSIENT, wire } from "../../support/container.ts";
import { assertPending, gate, promptly } from "../../support/gates.ts";
import { journal, needs, needsAsync } from "../../support/services.ts";

Deno.test("start() runs the hooks once all building and initAsync is done", async () => {
  const log = journal();
  const migration = gate();
  const container = wire((rc) =>
    rc.setRule("worker", needs(), log.hooks("worker"))
      .setRule("schema", needs(), { initAsync: log.held("migrate", migration) })
      .setRule("cache", log.note("build cache"), { eager: true })
  );
  const starting = container.start();
  await assertPending(starting);
  assertFalse(log.take().includes("start"));
  migration.open();
  await starting;
  assertEquals(log.take().split(", ").at(-1), "start worker");
});

Deno.test("start() awaits each hook before the next", async () => {
  const log = journal();
  const [first, second] = [gate(), gate()];
  const starting = wire((rc) =>
    rc.setRule("a", needs(), { start: log.held("a", first) })
      .setRule("b", needs(), { start: log.held("b", second) })
  ).start();
  for (const [line, hook] of [["a", first], ["b", second]]) {
    await assertPending(starting);
    assertEquals(log.take(), line);
    hook.open();
  }
  assertEquals(await starting, undefined);
});

Deno.test("hooks start in the order of registration, whatever registers them or is built first", async () => {
  const log = journal();
  const slow = gate();
  const container = wire((rc) =>
    rc.setRule("a", useAsyncFactory(slow.wait, []), log.hooks("a"))
      .addRule("list", needs(), log.hooks("b"))
      .include((rc) => rc.setManifest(named("C"), [], log.hooks("c")))
      .addRule("list", needs(), log.hooks("d"))
  ).apply((rc) => rc.setRule("e", needs(), log.hooks("e")));
  container.get("e");
  const starting = container.start();
  await tick();
  slow.open({});
  await starting;
  assertEquals(log.take(), "start a, start b, start c, start d, start e");
});

const WAYS = {
  "a parameter": [needs("db")],
  "an async factory": [needsAsync("db")],
  "a lambda": [(c) => ({ db: c.get("db") })],
  "optional()": [needs(optional("db"))],
  "props()": [needs(props({ db: "db" }))],
  "lazy()": [needs(lazy("db"))],
  "lazyAsync()": [needs(lazyAsync("db"))],
  "provider()": [needs(provider("db"))],
  "an alias": [needs("via"), (rc) => rc.setRule("via", get("db"))],
  "an entry": [needs(all("via")), (rc) => rc.addRule("via", get("db"))],
  "a singleton without hooks": [needs("via"), (rc) => rc.setRule("via", needs("db"))],
  "a transient": [needs("via"), (rc) => rc.setRule("via", needs("db"), TRANSIENT)],
  "a transient's lambda": [
    needs("via"),
    (rc) => rc.setRule("via", (c) => [c.get("db")], TRANSIENT),
  ],
  "a transform": [needs(), (rc) => rc.setTransformRule("server", (c) => void c.get("db"))],
};
for (const [way, [rule, more = () => {}]] of Object.entries(WAYS)) {
  Deno.test(`a dependency starts before its consumer and stops after it, through ${way}`, async () => {
    const log = journal();
    const container = wire((rc) =>
      rc.setRule("server", rule, log.hooks("server")).include(more)
        .setRule("db", needs(), log.hooks("db"))
    );
    await container.start();
    await container.dispose();
    assertEquals(log.take(), "start db, start server, stop server, stop db");
  });
}

Deno.test("what a lambda asked for starts first, also if both were built before start()", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("server", (c) => [c.get("db")], log.hooks("server"))
      .setRule("db", needs(), log.hooks("db"))
  );
  container.get("db");
  container.get("server");
  await container.start();
  assertEquals(log.take(), "start db, start server");
});

Deno.test("in a cycle through lazy(), the direct dependency starts first", async () => {
  for (const order of [["app", "router"], ["router", "app"]]) {
    const log = journal();
    const rules = { app: needs("router"), router: needs(lazy("app")) };
    await wire((rc) => order.forEach((key) => rc.setRule(key, rules[key], log.hooks(key)))).start();
    assertEquals(log.take(), "start router, start app");
  }
});

Deno.test("a long chain of hooks starts and stops in order", async () => {
  const [started, stopped] = [[], []];
  const places = [...Array(300).keys()];
  const container = wire((rc) =>
    places.toReversed().forEach((place) =>
      rc.setRule(`step ${place}`, place ? needs(`step ${place - 1}`) : needs(), {
        start: () => started.push(place),
        stop: () => stopped.unshift(place),
      })
    )
  );
  await container.start();
  await container.dispose();
  assertEquals([started, stopped], [places, places]);
});

Deno.test("nothing but start() runs a start hook", async () => {
  const log = journal();
  const Server = named("Server");
  const container = wire((rc) => rc.setManifest(Server, [], log.hooks("server")));
  container.get(Server);
  await container.getAsync(Server);
  container.build(Server);
  container.createScope(defineScope("job")).get(Server);
  container.apply((rc) => rc.setRule("late", needs(), log.hooks("late"))).get("late");
  await container.dispose();
  assertEquals(log.take(), "");
});

Deno.test("a later start() runs only the hooks that have not run", async () => {
  const log = journal();
  const container = wire((rc) => rc.setRule("a", needs(), log.hooks("a")));
  await container.start();
  await container.start();
  assertEquals(log.take(), "start a");
  await container.apply((rc) => rc.setRule("b", needs("a"), log.hooks("b"))).start();
  await container.dispose();
  assertEquals(log.take(), "start b, stop b, stop a");
});

Deno.test("a start hook can use the container, and open scopes", async () => {
  const PerJob = defineScope("job");
  const seen = [];
  const container = wire((rc) =>
    rc.setRule("tx", useAsyncFactory(() => "tx", []), { lifetime: PerJob })
      .setRule("name", () => "name")
      .setRule("worker", needs(), {
        async start(worker) {
          await using job = container.createScope(PerJob);
          seen.push(container.get("name"), await job.getAsync("tx"));
          assertStrictEquals(await container.getAsync("worker"), worker);
        },
      })
  );
  await promptly(container.start());
  assertEquals(seen, ["name", "tx"]);
});

Deno.test("a started key's rule cannot be replaced, and it still stops", async () => {
  const log = journal();
  const container = wire((rc) => rc.setRule("a", needs(), log.hooks("a")));
  await container.start();
  assertFails(() => container.apply((rc) => rc.setRule("a", needs())), "already-built");
  assertFails(() => container.apply((rc) => rc.removeRule("a")), "already-built");
  await container.dispose();
  assertEquals(log.take(), "start a, stop a");
});

Deno.test("an apply during start() costs no hook, and repeats none", async () => {
  const log = journal();
  const hook = gate();
  const container = wire((rc) =>
    rc.setRule("a", needs(optional("other")), log.hooks("a", { start: log.held("start a", hook) }))
      .setRule("b", needs(), log.hooks("b"))
  );
  const starting = container.start();
  await tick();
  container.apply((rc) =>
    rc.setRule("c", needs(), log.hooks("c")).declareScope(defineScope("job"))
  );
  hook.open();
  await starting;
  await container.start();
  await container.dispose();
  assertEquals(log.take(), "start a, start b, start c, stop c, stop b, stop a");
});
