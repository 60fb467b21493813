// `start()` on a child builds what the child's requests will need, and waits for nothing else.
import { assertEquals, assertStrictEquals } from "@std/assert";
import { all, get, lazy, useAsyncFactory, useFactory, useInstance } from "../../mod.ts";
import { assertFails, assertFailsAsync, fail, TRANSIENT, wire } from "../support/container.ts";
import { gate, promptly, resource } from "../support/gates.ts";

const async = (value) => useAsyncFactory(() => value, []);
const passOn = (dep) => useFactory((value) => value, [dep]);
const tenant = (rc) => rc.setRule("db", useInstance("tenant"));

Deno.test("a child's start() builds the parent's async key that a shared singleton needs", async () => {
  const parent = () =>
    wire((rc) =>
      rc.setRule("db", async("main")).setRule("repo", passOn("db"))
        .setRule("step", passOn("db"), TRANSIENT).setRule("far", passOn("step"))
    );
  for (const child of [parent().createChild(tenant), parent().createChild(tenant).createChild()]) {
    await child.start();
    assertEquals(["repo", "far", "step"].map((key) => child.get(key)), ["main", "main", "tenant"]);
  }
});

Deno.test("a child's start() sees the parent's keys through aliases, entries and lazy()", async () => {
  const ways = [
    [(rc) => rc.setRule("alias", get("db")).setRule("repo", passOn("alias")), (c) => c.get("repo")],
    [(rc) => rc.addRule("repos", passOn("db")), (c) => c.get(all("repos"))[0]],
    [(rc) => rc.setRule("repo", passOn(lazy("db"))), (c) => c.get("repo")()],
  ];
  for (const [module, ask] of ways) {
    const child = wire((rc) => rc.setRule("db", async("main")), module).createChild(tenant);
    await child.start();
    assertEquals(ask(child), "main");
  }
});

Deno.test("a child's start() builds both, where it and its parent have one async key each", async () => {
  const child = wire((rc) => rc.setRule("db", async("main")).setRule("repo", passOn("db")))
    .createChild((rc) => rc.setRule("db", async("tenant")));
  await child.start();
  assertEquals([child.get("repo"), child.get("db")], ["main", "tenant"]);
});

Deno.test("a child's start() does not build its own key in place of the parent's", async () => {
  const made = [];
  const child = wire((rc) => rc.setRule("db", async("main")).setRule("repo", passOn("db")))
    .createChild((rc) => rc.setRule("db", () => made.push("tenant")));
  await child.start();
  assertEquals(made, []);
});

Deno.test("a child's start() leaves a parent's async key that it has replaced and nothing needs", async () => {
  const parent = wire((rc) => rc.setRule("db", async("main")));
  await parent.createChild(tenant).start();
  assertFails(() => parent.get("db"), "async-not-ready");
});

Deno.test("a child's start() does not wait for the parent's async factory that calls it", async () => {
  const host = (plugin) => {
    const container = wire((rc) =>
      rc.setRule("host", useAsyncFactory(() => container.createChild(plugin).start(), []))
        .setRule("server", passOn("host"), { eager: true })
    );
    return promptly(container.getAsync("host"));
  };
  const started = [];
  await host((rc) => rc.setRule("plugin", useAsyncFactory(() => started.push("plugin"), [])));
  assertEquals(started, ["plugin"]);
  const needsHost = (rc) => rc.setRule("plugin", passOn("host"), { eager: true });
  await assertFailsAsync(() => host(needsHost), "circular");
});

Deno.test("a child's failed start() does not wait for unrelated work of its parent's", async () => {
  const stuck = gate();
  const parent = wire((rc) => rc.setRule("job", useAsyncFactory(stuck.wait, []), TRANSIENT));
  const job = parent.getAsync("job");
  const child = parent.createChild((rc) => rc.setRule("db", useAsyncFactory(() => fail(), [])));
  await promptly(assertFailsAsync(() => child.start(), "construction-failed", ["db"]));
  stuck.open();
  await job;
});

Deno.test("a child's failed start() leaves what a sibling's has built", async () => {
  const log = [];
  const parent = wire((rc) => rc.setRule("db", async(resource("db", log))));
  const bad = parent.createChild((rc) => rc.setRule("app", useAsyncFactory(() => fail(), ["db"])));
  const good = parent.createChild((rc) => rc.setRule("app", useAsyncFactory((db) => db, ["db"])));
  await Promise.all([assertFailsAsync(() => bad.start(), "construction-failed"), good.start()]);
  assertStrictEquals(good.get("app"), parent.get("db"));
  assertEquals(log, []);
});

Deno.test("a child's start() builds its wrapper of a key that the parent starts", async () => {
  const log = [];
  const wrap = (name) => (rc) =>
    ["eager", "async", "plain"].forEach((key) => rc.wrapRule(key, () => log.push(name + key)));
  const parent = wire((rc) =>
    rc.setRule("eager", () => 1, { eager: true }).setRule("async", async(2))
      .setRule("plain", () => 3)
  );
  await parent.createChild(wrap("child's ")).createChild(wrap("its ")).start();
  assertEquals(log.sort(), ["child's async", "child's eager", "its async", "its eager"]);
});
