// A program does the same at its fortieth request as at its first.
import { assertEquals, assertGreater } from "@std/assert";
import { all, consumerName, defineScope, lazy, useAsyncFactory, useFactory } from "../../mod.ts";
import { useInstance } from "../../mod.ts";
import { fail, TRANSIENT, wire, wireWith } from "../support/container.ts";
import { resource } from "../support/gates.ts";

const PerJob = defineScope("job");
const JOB = { lifetime: PerJob };
const needs = (...deps) => useFactory((...args) => args, deps);

async function assertEveryRound(expected, round) {
  for (let count = 1; count <= 70; count++) assertEquals(await round(), expected, `round ${count}`);
}

function thrownBy(action) {
  try {
    action();
  } catch ({ code, path = [] }) {
    return [code, ...path];
  }
}

Deno.test("release() disposes the same instances once a key is hot", async () => {
  for (const warmUps of [0, 1, 40]) {
    const log = [];
    const container = wire((rc) =>
      rc.setRule("config", () => ({})).setRule("tx", useFactory(() => resource("tx", log), []), JOB)
        .setRule("view", useFactory(() => [container.get("config")], []), JOB)
        .setRule("page", useFactory(() => resource("page", log), ["tx", "view"]), JOB)
    );
    for (let round = 0; round < warmUps; round++) {
      using scope = container.createScope(PerJob);
      scope.get("page");
    }
    log.length = 0;
    container.createScope(PerJob).get("page");
    await container.release("config");
    assertEquals(log, ["page"]);
  }
});

Deno.test("a deferred transform that a factory's own get() meets runs at the same point", async () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("part", needs(), TRANSIENT)
      .setTransformRule("part", () => log.push("deferred"), { deferred: true })
      .setRule("job", useFactory(() => (container.get("part"), log.push("job")), []), TRANSIENT)
  );
  await assertEveryRound(["job", "deferred"], () => (container.get("job"), log.splice(0)));
});

Deno.test("a factory's own get() fails with the same path", async () => {
  let key;
  const container = wire((rc) =>
    rc.setRule("step", useFactory(() => container.get(key), []), TRANSIENT)
      .setRule("job", needs("step"), TRANSIENT).setRule("fine", needs())
      .setRule("broken", useFactory(() => fail(), []), TRANSIENT)
  );
  const outcomes = (...keys) =>
    keys.map((next) => {
      key = next;
      return thrownBy(() => container.get("job"));
    });
  // Finding this cycle takes a request to the greatest depth, which is too slow for every round.
  const assertCircular = () => assertEquals(outcomes("job"), [["circular", "job", "step", "job"]]);
  assertCircular();
  await assertEveryRound([
    undefined,
    ["no-rule", "job", "step", "none"],
    ["construction-failed", "job", "step", "broken"],
  ], () => outcomes("fine", "none", "broken"));
  assertCircular();
});

Deno.test("a scope disposes in the same order where constructors call lazy()", async () => {
  const log = [];
  const logging = (name, ...deps) => useFactory(() => resource(name, log), deps);
  const container = wire((rc) =>
    rc.setRule("a", logging("a"), TRANSIENT).setRule("b", logging("b"), JOB)
      .setRule("c", useFactory((b) => (b(), resource("c", log)), [lazy("b")]), TRANSIENT)
      .setRule("page", logging("page", "a", "c", "a"), JOB)
  );
  await assertEveryRound(["page", "c", "b", "a", "a"], () => {
    const scope = container.createScope(PerJob);
    scope.get("page");
    scope.disposeSync();
    return log.splice(0);
  });
});

Deno.test("a transient that two hot keys share names each as its consumer", async () => {
  const container = wire((rc) =>
    rc.setRule("logger", useFactory((name) => name, [consumerName()]), TRANSIENT)
      .setRule("a", needs("logger"), TRANSIENT).setRule("b", needs("logger", "a"), TRANSIENT)
  );
  await assertEveryRound(["b", ["a"]], () => container.get("b"));
});

Deno.test("a key that becomes disposable only when it is hot is disposed", () => {
  const log = [];
  let made = 0;
  const rule = useFactory(() => ++made > 50 ? resource(made, log) : {}, []);
  const container = wire((rc) => rc.setRule("file", rule, JOB));
  for (let round = 0; round < 52; round++) {
    using scope = container.createScope(PerJob);
    scope.get("file");
  }
  assertEquals(log, [51, 52]);
});

Deno.test("a rule with 70,000 dependencies does not turn code generation off", () => {
  /** How many functions a new container has the runtime compile, or try to. */
  function compilations(deps) {
    const original = globalThis.Function;
    let count = 0;
    globalThis.Function = new Proxy(original, {
      construct: (target, args) => (count++, new target(...args)),
      apply: (target, _, args) => (count++, target(...args)),
    });
    try {
      const rule = useFactory((...args) => args.length, deps);
      const container = wireWith({ jit: true }, (rc) => rc.setRule("wide", rule, TRANSIENT));
      for (let round = 0; round < 3; round++) assertEquals(container.get("wide"), deps.length);
    } finally {
      globalThis.Function = original;
    }
    return count;
  }
  const canCompile = !thrownBy(() => new Function(""));
  compilations(new Array(70_000).fill(useInstance(1)));
  if (canCompile) assertGreater(compilations(new Array(23).fill(useInstance(1))), 0);
});

Deno.test("many requests in flight each get the async transient that an apply adds", async () => {
  const container = wire((rc) =>
    rc.setRule("db", useAsyncFactory(() => "db", []))
      .setRule("app", needs("db", all("route")), TRANSIENT)
  );
  const requests = Array.from({ length: 40 }, () => container.getAsync("app"));
  container.apply((rc) => rc.addRule("route", useAsyncFactory(() => "/", []), TRANSIENT));
  assertEquals(await Promise.all(requests), new Array(40).fill(["db", ["/"]]));
});
