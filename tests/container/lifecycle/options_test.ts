// Where the `start` and `stop` options go, and what they are given.
import { assert, assertEquals, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { all, conventionRule, defineScope, get, injectInto, token } from "../../../mod.ts";
import { useInstance, usePerKey, useSoleConstructor, validate } from "../../../mod.ts";
import { assertFails, assertFailsAsync, named, TRANSIENT, wire } from "../../support/container.ts";
import { journal, needs, needsAsync } from "../../support/services.ts";

const Server = named("Server");
const PerJob = defineScope("job");

/** Each gives a module that registers the options, and the way to the instance. */
const PLACES = {
  "a manifest": (options) => [(rc) => rc.setManifest(Server, [], options), (c) => c.get(Server)],
  "a lambda": (options) => ruleOf(() => ({}), options),
  "a factory": (options) => ruleOf(needs(), options),
  "an async factory": (options) => ruleOf(needsAsync(), options),
  "a constructor": (options) => ruleOf(useSoleConstructor(Server), options),
  "a useInstance value": (options) => ruleOf(useInstance({}), options),
  "a number": (options) => ruleOf(() => 80, options),
  "undefined": (options) => ruleOf(() => undefined, options),
  "an alias": (options) => ruleOf(get(Server), options),
  "usePerKey": (options) => ruleOf(usePerKey(() => ({}), []), options),
  "an entry": (options) => [(rc) => rc.addRule("a", needs(), options), (c) => c.get(all("a"))[0]],
  "an entry that is an alias": (options) => [
    (rc) => rc.addRule("a", get(Server), options),
    (c) => c.get(Server),
  ],
  "the manifest of a class that a rule constructs": (options) => [
    (rc) => rc.setManifest(Server, [], options).setRule("a", useSoleConstructor(Server)),
    (c) => c.get("a"),
  ],
  "the default of a token that something needs": (options) => {
    const Key = token("Key", { default: () => ({}), ...options });
    return [(rc) => rc.setRule("a", needs(Key), { eager: true }), (c) => c.get(Key)];
  },
  "a general rule for a key that something needs": (options) => [
    (rc) =>
      rc.setGeneralRule(conventionRule((_, key) => key === "b" ? needs() : undefined, options))
        .setRule("a", needs("b"), { eager: true }),
    (c) => c.get("b"),
  ],
};

function ruleOf(rule, options) {
  return [(rc) => rc.setRule("a", rule, options), (c) => c.get("a")];
}

for (const [place, register] of Object.entries(PLACES)) {
  Deno.test(`the hooks of ${place} get the instance, once`, async () => {
    const [started, stopped] = [[], []];
    const [module, ask] = register({
      start: (...args) => started.push(...args),
      stop: (...args) => stopped.push(...args),
    });
    const container = wire(module);
    await container.start();
    await container.start();
    const instance = ask(container);
    await container.dispose();
    assertEquals([started.length, stopped.length], [1, 1]);
    assertStrictEquals(started[0], instance);
    assertStrictEquals(stopped[0], instance);
  });
}

Deno.test("either hook makes a key eager, and neither makes it async", async () => {
  for (const hook of ["start", "stop"]) {
    const Worker = named("Worker");
    const module = (rc) => rc.setManifest(Worker, [], { [hook]: () => Promise.resolve() });
    await wire(module).start();
    assertEquals(Worker.made, 1);
    assert(wire(module).get(Worker) instanceof Worker);
  }
});

Deno.test("a hook is refused beside a lifetime other than singleton", () => {
  for (const lifetime of ["transient", PerJob]) {
    for (const options of [{ lifetime, start() {} }, { lifetime, stop() {} }]) {
      for (const [place, register] of Object.entries(PLACES)) {
        const { message } = assertFails(() => wire(register(options)[0]), "invalid-rule");
        assertStringIncludes(message, "only a singleton can have a start or stop hook", place);
      }
    }
  }
});

const INHERITED = {
  "the rule that it replaces": (rc, lifetime, hook) =>
    rc.setRule("a", needs(), lifetime).setRule("a", needs(), hook),
  "the manifest that it replaces": (rc, lifetime, hook) =>
    rc.setManifest(Server, [], lifetime).setManifest(Server, [], hook),
  "its class's manifest": (rc, lifetime, hook) =>
    rc.setManifest(Server, [], lifetime).setRule("a", useSoleConstructor(Server), hook),
  "its alias's target": (rc, lifetime, hook) =>
    rc.setRule("b", needs(), lifetime).setRule("a", get("b"), hook),
  "a rule that constructs its class": (rc, lifetime, hook) =>
    rc.setManifest(Server, [], hook).setRule("a", useSoleConstructor(Server), lifetime),
};
for (const [source, register] of Object.entries(INHERITED)) {
  Deno.test(`a hook is refused on a key that gets another lifetime from ${source}`, async () => {
    const container = (lifetime) => wire((rc) => register(rc, { lifetime }, { start() {} }));
    await assertFailsAsync(() => container("transient").start(), "invalid-rule");
    assertEquals(validate(container(PerJob)).problems.map(({ code }) => code), ["invalid-rule"]);
  });
}

Deno.test("a hook must be a function, or undefined", async () => {
  for (const hook of ["start", "stop"]) {
    const module = (value) => (rc) => rc.setManifest(Server, [], { ...TRANSIENT, [hook]: value });
    const { message } = assertFails(() => wire(module("listen")), "invalid-rule");
    assertStringIncludes(message, `option "${hook}" is an unexpected string`);
    await wire(module(undefined)).start();
  }
});

Deno.test("aliases and lambdas that pass an instance on do not run its hooks again", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setManifest(Server, [], log.hooks("server"))
      .setRule("alias", get(Server), { eager: true }).addRule("list", get(Server), { eager: true })
      .setRule("lambda", (c) => c.get(Server), { eager: true })
  );
  await container.start();
  await container.dispose();
  assertEquals(log.take(), "start server, stop server");
});

Deno.test("an alias's own hooks run inside those of its target", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("alias", get(Server), log.hooks("alias")).setManifest(
      Server,
      [],
      log.hooks("server"),
    )
  );
  await container.start();
  await container.dispose();
  assertEquals(log.take(), "start server, start alias, stop alias, stop server");
});

Deno.test("each instance of a class gets its manifest's hooks, unless its rule has its own", async () => {
  const log = journal();
  await wire((rc) =>
    rc.setManifest(Server, [], log.hooks("server"))
      .setRule("a", useSoleConstructor(Server)).addRule("list", useSoleConstructor(Server))
      .setRule("b", useSoleConstructor(Server), log.hooks("b"))
  ).start();
  assertEquals(log.take(), "start server, start server, start b");
});

Deno.test("a hook gets what init gets, and not the wrapper", async () => {
  const given = [];
  const note = (instance) => void given.push(instance);
  const container = wire((rc) =>
    rc.setRule("a", () => "inner", { init: note, start: note, stop: note })
      .wrapRule("a", () => "wrapper")
  );
  await container.start();
  assertEquals(container.get("a"), "wrapper");
  await container.dispose();
  assertEquals(given, ["inner", "inner", "inner"]);
});

Deno.test("what a key's wrapper uses starts before that key's consumer", async () => {
  const log = journal();
  await wire((rc) =>
    rc.setRule("server", needs("repo"), log.hooks("server")).setRule("repo", needs())
      .wrapRule("repo", (c, repo) => [c.get("cache"), repo])
      .setRule("cache", needs(), log.hooks("cache"))
  ).start();
  assertEquals(log.take(), "start cache, start server");
});

Deno.test("hooks go with the rule or manifest that is replaced or removed", async () => {
  const log = journal();
  const container = wire((rc) =>
    rc.setRule("a", needs(), log.hooks("a")).setRule("a", needs(), { override: true })
      .setManifest(Server, [], log.hooks("server")).setRule(Server, useInstance({}))
      .addRule("list", needs(), log.hooks("entry")).removeRule("list")
  );
  await container.start();
  container.get("a");
  await container.dispose();
  assertEquals(log.take(), "");
});

Deno.test("an instance from build() is its caller's, and is never started or stopped", async () => {
  const stopped = [];
  const container = wire((rc) => rc.setManifest(Server, [], { stop: (it) => stopped.push(it) }));
  container.build(Server);
  injectInto(container, Server, new Server());
  await container.dispose();
  assertEquals(stopped, []);
});
