// `start(roots)` builds and starts a part of the wiring.
import { assertEquals } from "@std/assert";
import { all, defineScope, get, lazy, lazyAsync, optional, props, provider } from "../../../mod.ts";
import { assertFails, assertFailsAsync, TRANSIENT, wire } from "../../support/container.ts";
import { journal, needs, needsAsync } from "../../support/services.ts";

const PerRequest = defineScope("request");

/** The keys that `start(roots)` builds, by name and sorted. */
async function builtBy(module, roots) {
  const built = [];
  const container = wire(module);
  container.on("built", (key) => built.push(key));
  await container.start(roots);
  return built.sort();
}

Deno.test("one wiring starts as a web process, as a worker, or as both", async () => {
  const cases = [
    [["web"], "start db, start web"],
    [["worker"], "start db, start worker"],
    [["worker", "web", "web"], "start db, start web, start worker"],
    [[], ""],
  ];
  for (const [roots, expected] of cases) {
    const log = journal();
    await wire((rc) =>
      rc.setRule("web", needs("db"), log.hooks("web"))
        .setRule("worker", needs("db"), log.hooks("worker"))
        .setRule("db", needsAsync(), log.hooks("db"))
    ).start(roots);
    assertEquals(log.take(), expected);
  }
});

Deno.test("start(roots) builds a root that is not eager, and leaves the rest off", async () => {
  const module = (rc) =>
    rc.setRule("app", needs("store")).setRule("store", get("disk"))
      .setRule("disk", needsAsync()).setRule("cloud", needsAsync())
      .setRule("metrics", needs(), { eager: true })
      .setRule("broken", needs("missing"), { eager: true });
  assertEquals(await builtBy(module, ["app"]), ["app", "disk"]);
});

Deno.test("a scoped or transient root is not built, but counts for what is below it", async () => {
  for (const lifetime of ["transient", PerRequest]) {
    const module = (rc) =>
      rc.setRule("handler", needs("tx", "plain", "eager"), { lifetime })
        .setRule("tx", needsAsync("repo"), { lifetime }).setRule("alias", get("handler"))
        .setRule("repo", needs("pool")).setRule("pool", needsAsync())
        .setRule("plain", needs()).setRule("eager", needs(), { eager: true });
    for (const root of ["handler", "alias"]) {
      assertEquals(await builtBy(module, [root]), ["eager", "pool"]);
    }
  }
});

Deno.test("start(roots) follows lazy() and provider(), and not lazyAsync()", async () => {
  for (const [form, expected] of [[lazy, ["db"]], [provider, ["db"]], [lazyAsync, []]]) {
    const log = journal();
    const module = (rc) =>
      rc.setRule("app", needs(form("repo"))).setRule("repo", needs("db"))
        .setRule("db", needsAsync(), log.hooks("db"));
    assertEquals(await builtBy(module, ["app"]), ["app", ...expected]);
    assertEquals(log.take(), expected.map((key) => `start ${key}`).join());
  }
});

Deno.test("start(roots) follows every declared form, and ends at a cycle", async () => {
  const module = (rc) =>
    rc.setRule("app", needs(lazy(props({ list: all("list"), cache: optional("cache") }))))
      .addRule("list", get("db")).setRule("db", needsAsync(lazy("app")))
      .setRule("cache", needs(), { eager: true });
  assertEquals(await builtBy(module, ["app"]), ["app", "cache", "db"]);
});

Deno.test("a scope's input among a root's needs is passed over", async () => {
  const PerUser = defineScope("user", ["user"]);
  const module = (rc) =>
    rc.setRule("page", needs("user", "db"), { lifetime: PerUser }).setRule("db", needsAsync());
  assertEquals(await builtBy(module, ["page", "user"]), ["db"]);
});

Deno.test("with roots, what only a lambda asks for is built and not started", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("app", (c) => [c.get("queue")], log.hooks("app"))
      .setRule("queue", needs(), log.hooks("queue"))
  );
  await container.start(["app"]);
  assertEquals(log.take(), "start app");
  await container.start();
  assertEquals(log.take(), "start queue");
});

Deno.test("start(roots) starts a list's entries, given all() of it", async () => {
  const log = journal();
  await wire((rc) =>
    rc.addRule("jobs", needs(), log.hooks("a")).addRule("jobs", needs(), log.hooks("b"))
      .setRule("other", needs(), log.hooks("other"))
  ).start([all("jobs")]);
  assertEquals(log.take(), "start a, start b");
});

Deno.test("start(roots) starts what is below a root that is already built", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("app", needs("repo")).setRule("repo", needs("db"))
      .setRule("db", needs(), log.hooks("db")).wrapRule("db", (_, inner) => [inner])
      .setRule("other", needs(), log.hooks("other"))
  );
  container.get("app");
  container.get("other");
  await container.start(["app"]);
  assertEquals(log.take(), "start db");
});

Deno.test("a child's start(roots) builds the parent's keys that they need, and no others", async () => {
  const parent = wire((rc) => rc.setRule("db", needsAsync()).setRule("cloud", needsAsync()));
  await parent.createChild((rc) => rc.setRule("step", needs("db"), TRANSIENT)).start(["step"]);
  assertEquals(parent.get("db"), { args: [] });
  assertFails(() => parent.get("cloud"), "async-not-ready");
});

Deno.test("a root that nothing supplies fails start(), and nothing runs", async () => {
  const log = journal();
  const container = wire((rc) => rc.setRule("web", needs(), log.hooks("web")));
  await assertFailsAsync(() => container.start(["web", "wroker"]), "no-rule", ["wroker"]);
  assertEquals(log.take(), "");
});

Deno.test("start() rejects roots that are no list of keys", async () => {
  for (const roots of ["web", null, [undefined], [80], [{ key: "web" }]]) {
    const starting = wire((rc) => rc.setRule("web", needs())).start(roots);
    await assertFailsAsync(() => starting, "invalid-rule");
  }
});

Deno.test("start(roots) is not swayed by later edits of the list", async () => {
  const log = journal();
  const container = wire((rc) =>
    ["a", "b", "c"].forEach((key) => rc.setRule(key, needs(), log.hooks(key)))
  );
  const roots = ["b"];
  const calls = [container.start(["a"]), container.start(roots)];
  roots.push("c");
  await Promise.all(calls);
  assertEquals(log.take(), "start a, start b");
});
