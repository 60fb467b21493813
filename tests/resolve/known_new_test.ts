// A failed request disposes only what the container knows to be new.
import { assertEquals } from "@std/assert";
import { get, lazy, useAsyncFactory, useFactory } from "../../mod.ts";
import { assertFails, assertFailsAsync, closing, fail, tick } from "../support/container.ts";
import { named, TRANSIENT, wire, wireWith } from "../support/container.ts";
import { resource } from "../support/gates.ts";

const broken = (...deps) => useFactory(() => fail(), deps);

Deno.test("a failed request leaves alone what a transient's lambda or factory returned", async () => {
  const log = [];
  const registry = { current: resource("client", log) };
  const rules = [
    (c) => c.get("registry").current,
    useFactory(({ current }) => current, ["registry"]),
    useAsyncFactory(({ current }) => Promise.resolve(current), ["registry"]),
  ];
  for (const rule of rules) {
    const container = wire((rc) =>
      rc.setRule("registry", () => registry).setRule("client", rule, TRANSIENT)
        .setRule("alias", get("client")).setRule("handler", broken("alias"), TRANSIENT)
        .setRule("checked", rule, { ...TRANSIENT, init: () => fail() })
    );
    for (const key of ["handler", "checked"]) {
      await assertFailsAsync(() => container.getAsync(key), "construction-failed");
    }
    await container.dispose();
    assertEquals(log, []);
  }
});

Deno.test("a failed request leaves alone what a wrapper returned", () => {
  const log = [];
  const shared = resource("shared", log);
  const container = wire((rc) =>
    rc.setManifest(Object, [], TRANSIENT).wrapRule(Object, () => shared)
      .setRule("handler", broken(Object), TRANSIENT)
  );
  assertFails(() => container.get("handler"), "construction-failed");
  container.disposeSync();
  assertEquals(log, []);
});

Deno.test("what a lambda or a transform asked for is its own, also if the request fails", async () => {
  const log = [];
  const File = closing("File", log);
  const modules = [
    (rc) => rc.setRule("reader", (c) => [c.get(File)], TRANSIENT),
    (rc) => rc.setRule("reader", (c) => [c.build(File), fail()], TRANSIENT),
    (rc) => rc.setRule("reader", (c) => [c.get(lazy(File))()], TRANSIENT),
    (rc) =>
      rc.setRule("reader", () => [], TRANSIENT).setTransformRule("reader", (c) => c.get(File)),
  ];
  for (const module of modules) {
    const container = wire(
      module,
      (rc) => rc.setManifest(File, [], TRANSIENT).setRule("handler", broken("reader"), TRANSIENT),
    );
    assertFails(() => container.get("handler"), "construction-failed");
    await tick();
    container.disposeSync();
    assertEquals(log, []);
  }
});

Deno.test("a dispose option says that a lambda's transient is new", () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("file", () => "file", { ...TRANSIENT, dispose: (file) => log.push(file) })
      .setRule("handler", broken("file"), TRANSIENT)
  );
  assertFails(() => container.get("handler"), "construction-failed");
  assertEquals(log, ["file"]);
});

Deno.test("what a factory returned for a singleton that fails stays with the container", () => {
  const log = [];
  const Socket = closing("Socket", log);
  const container = wire((rc) =>
    rc.setManifest(Socket, [], TRANSIENT).setRule("service", broken("client"))
      .setRule("client", useFactory(() => resource("client", log), [Socket]), TRANSIENT)
  );
  assertFails(() => container.get("service"), "construction-failed");
  assertEquals(log, []);
  container.disposeSync();
  assertEquals(log, ["client", "Socket"]);
});

Deno.test("a hot key too leaves alone what a factory gave to its transient classes", () => {
  const [log, Repo] = [[], named("Repo")];
  const container = wireWith(
    { jit: true },
    (rc) =>
      rc.setRule("file", useFactory(() => resource("file", log), []), TRANSIENT)
        .setManifest(Repo, ["file"], TRANSIENT)
        .setRule("app", useFactory(() => fail(), [Repo, Repo]), TRANSIENT),
  );
  assertFails(() => container.get("app"), "construction-failed");
  assertEquals(log, []);
});

Deno.test("a failed request leaves alone what a factory returned, also once its keys are hot", () => {
  const log = [];
  const shared = resource("client", log);
  const container = wire((rc) =>
    rc.setRule("client", useFactory(() => shared, []), TRANSIENT)
      .setRule("repo", useFactory(() => ({}), ["client"]), TRANSIENT)
      .setRule("handler", broken("repo"), TRANSIENT)
  );
  for (let round = 0; round < 100; round++) {
    assertFails(() => container.get("handler"), "construction-failed");
  }
  assertEquals(log, []);
});
