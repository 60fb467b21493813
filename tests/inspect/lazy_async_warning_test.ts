import { assertEquals, assertStringIncludes } from "@std/assert";
import { all, defineScope, findWarnings, get, lazy, lazyAsync, optional } from "../../mod.ts";
import { props, provider } from "../../mod.ts";
import { assertFailsAsync, TRANSIENT, wire, wireWith } from "../support/container.ts";
import { needs, needsAsync } from "../support/services.ts";

const PerRequest = defineScope("request");
const SCOPED = { lifetime: PerRequest };
const summary = (container, roots?) =>
  findWarnings(container, roots).map(({ code, path }) => `${code}: ${path.join(" ")}`);

/** A bus with these dependencies, a handler, and an async transaction below that. */
function bus(deps, lifetime = PerRequest) {
  return wire((rc) =>
    rc.setRule("bus", needs(...deps), { lifetime }).setRule("handler", needs("tx"), { lifetime })
      .setRule("tx", needsAsync(), { lifetime })
  );
}

/** Does what the bus would do for its first request. */
async function dispatch(container) {
  await container.start();
  await using scope = container.createScope(PerRequest);
  await (await scope.getAsync("bus")).args[0]();
}

Deno.test("lazy-async finds a lazy() or provider() that would throw, and names the cure", async () => {
  for (const form of [lazy, provider]) {
    for (const lifetime of [PerRequest, "transient"]) {
      const container = bus([form("handler")], lifetime);
      assertEquals(summary(container), ["lazy-async: bus handler tx"]);
      assertStringIncludes(findWarnings(container)[0].message, "lazyAsync(");
      await assertFailsAsync(() => dispatch(container), "async-not-ready");
    }
  }
});

Deno.test("lazy-async ends with lazyAsync(), or once the holder waits for the scoped key", async () => {
  const cures = [[lazyAsync("handler")], [lazy("handler"), "tx"], [provider("tx"), "handler"]];
  for (const deps of cures) {
    assertEquals(summary(bus(deps)), []);
    await dispatch(bus(deps));
  }
});

Deno.test("lazy-async stays where the holder does not wait for that very instance", async () => {
  const containers = [
    bus([lazy("handler"), "tx"], "transient"),
    bus([lazy("handler"), lazyAsync("tx")]),
    bus([lazy("handler"), optional("absent")]),
  ];
  for (const container of containers) {
    await assertFailsAsync(() => dispatch(container), "async-not-ready");
    assertEquals(findWarnings(container).map(({ code }) => code), ["lazy-async"]);
  }
});

Deno.test("lazy-async sees through forms, aliases and entries, and knows initAsync", () => {
  const below = (rc) =>
    rc.setRule("tx", needs(), { ...SCOPED, initAsync() {} }).setRule("alias", get("tx"))
      .addRule("list", get("tx"));
  const deps = [
    lazy("alias"),
    lazy(all("list")),
    provider(optional("tx")),
    props({ later: lazy(props({ tx: "tx" })) }),
    lazyAsync(lazy("tx")),
  ];
  for (const dep of deps) {
    const found = findWarnings(wire(below, (rc) => rc.setRule("bus", needs(dep), SCOPED)));
    assertEquals(found.map(({ code, path }) => [code, path.at(-1)]), [["lazy-async", "tx"]]);
  }
});

Deno.test("lazy-async finds a singleton's provider() of the running request's key", () => {
  const container = wireWith(
    { currentScope: () => undefined },
    (rc) => rc.setRule("bus", needs(provider("tx"))).setRule("tx", needsAsync(), SCOPED),
  );
  assertEquals(summary(container), ["lazy-async: bus tx"]);
});

Deno.test("lazy-async passes over what start() builds, and what lies behind a lazyAsync()", () => {
  const modules = [
    (rc) => rc.setRule("a", needs(lazy("db"), provider("db"))).setRule("db", needsAsync()),
    (rc) =>
      rc.setRule("a", needs(lazy("db"))).setRule("db", needsAsync("step"))
        .setRule("step", needsAsync(), TRANSIENT),
    (rc) =>
      rc.setRule("a", needs(lazy("b")), SCOPED).setRule("b", needs(lazyAsync("tx")), SCOPED)
        .setRule("tx", needsAsync(), SCOPED),
  ];
  for (const module of modules) assertEquals(summary(wire(module)), []);
});

Deno.test("lazy-async finds an async transient below a singleton that start() does not build", async () => {
  const container = wire((rc) =>
    rc.setRule("bus", needs(lazy("repo"))).setRule("repo", needs("tx"))
      .setRule("tx", needsAsync(), TRANSIENT)
  );
  assertEquals(summary(container), ["lazy-async: bus repo tx"]);
  await assertFailsAsync(() => dispatch(container), "async-not-ready");
});

Deno.test("lazy-async goes by the roots, and by a child's or fork's own wiring", () => {
  const container = bus([lazy("handler")]);
  const fake = (rc) => rc.setRule("tx", needs(), { override: true });
  assertEquals(summary(container, ["handler"]).filter((line) => line.startsWith("lazy")), []);
  assertEquals([summary(container.fork(fake)), summary(container.createChild(fake))], [[], []]);
  assertEquals(summary(container.createChild()), ["lazy-async: bus handler tx"]);
});
