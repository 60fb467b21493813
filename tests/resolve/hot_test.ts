// A key that is asked for often takes a short cut. None of this may show.
import { assertEquals, assertNotStrictEquals, assertStrictEquals } from "@std/assert";
import { stub } from "@std/testing/mock";
import { all, buildContainer, defineScope, get, optional, props, token } from "../../mod.ts";
import { useAsyncFactory, useFactory, useInstance } from "../../mod.ts";
import { assertFails, closing, fail, named, tick, TRANSIENT, wire } from "../support/container.ts";

const PerJob = defineScope("job", ["input"]);
const JOB = { lifetime: PerJob };

/** Repeats a request until it is hot, and gives its last result. */
function hot(request) {
  for (let i = 0; i < 200; i++) request();
  return request();
}

Deno.test("a hot key gets its arguments in order, however many, and through every form", () => {
  for (let count = 0; count < 12; count++) {
    const Job = named("Job");
    const numbers = Array.from({ length: count }, (_, i) => i);
    const container = wire((rc) =>
      rc.setManifest(Job, numbers.map(useInstance), TRANSIENT).setRule("alias", get(Job))
        .setRule("list", useFactory((...args) => args, numbers.map(useInstance)), TRANSIENT)
        .addRule("entry", useInstance(1))
        .setRule(
          "top",
          useFactory((x) => x, [
            props({ a: "alias", b: optional("b"), c: all("entry"), d: "list" }),
          ]),
          TRANSIENT,
        )
    );
    const { a, ...rest } = hot(() => container.get("top"));
    assertEquals([a.args, rest], [numbers, { c: [1], d: numbers }]);
    assertEquals(Job.made, 201);
  }
});

Deno.test("a hot key's errors are those of a cold one, and a retry starts clean", () => {
  let broken = false;
  const cause = new Error("broken");
  const module = (rc) =>
    rc.setRule("top", useFactory(() => 1, ["tx", "step"]), TRANSIENT)
      .setRule("tx", useFactory(() => ({}), ["input"]), JOB)
      .setRule("step", useFactory(() => 1, [props({ part: "part" })]), JOB)
      .setRule("part", useFactory(() => broken && fail(cause), []), TRANSIENT);
  const [warm, cold] = [wire(module), buildContainer().apply(module)];
  hot(() => warm.createScope(PerJob, 1).get("top"));
  broken = true;
  const scope = warm.createScope(PerJob, 1);
  const error = assertFails(() => scope.get("top"), "construction-failed", ["top", "step", "part"]);
  assertStrictEquals(error.cause, cause);
  assertEquals(
    error.message,
    assertFails(() => cold.createScope(PerJob, 1).get("top"), error.code).message,
  );
  assertEquals(
    ...[warm, cold].map((root) => assertFails(() => root.get("top"), "no-scope").message),
  );
  broken = false;
  assertEquals(scope.get("top"), 1);
});

Deno.test("a hot key is still captive under a singleton, and circular when it asks for itself", () => {
  let ask = () => {};
  const container = wire((rc) =>
    rc.setRule("tx", useFactory(() => ask(), []), JOB).setRule(
      "step",
      useFactory(() => 1, ["tx"]),
      TRANSIENT,
    )
      .setRule("cache", useFactory(() => 1, ["step"]))
  );
  hot(() => container.createScope(PerJob, 1).get("step"));
  const scope = container.createScope(PerJob, 1);
  assertFails(() => scope.get("cache"), "captive", ["cache", "step", "tx"]);
  ask = () => scope.get("tx");
  assertFails(() => scope.get("step"), "circular", ["step", "tx", "tx"]);
});

Deno.test("a listener that comes later hears of a hot key, and leaves again", () => {
  const [Job, Step] = [named("Job"), named("Step")];
  const container = wire((rc) => rc.setManifest(Job, [Step], TRANSIENT).setManifest(Step, [], JOB));
  const request = () => container.createScope(PerJob, 1).get(Job);
  hot(request);
  const keys = [];
  const stop = container.on("built", (key) => keys.push(key));
  request();
  stop();
  hot(request);
  assertEquals(keys, [Step, Job]);
});

Deno.test("what a hot key builds is disposed in order, and shared within its scope only", () => {
  const log = [];
  const [Tx, File] = [closing("Tx", log), closing("File", log)];
  const container = wire((rc) =>
    rc.setManifest(Tx, [File, "input"], JOB).setManifest(File, [], TRANSIENT)
      .setRule("top", useFactory((...args) => args, [Tx, Tx]), {
        ...JOB,
        dispose: () => log.push("top"),
      })
  );
  hot(() => {
    log.length = 0;
    const input = {};
    using scope = container.createScope(PerJob, input);
    const [a, b] = scope.createScope(defineScope("inner")).get("top");
    assertStrictEquals(a, b);
    assertStrictEquals(a.args[1], input);
  });
  assertEquals(log, ["top", "Tx", "File"]);
  hot(() => container.get(File));
  container.disposeSync();
  assertEquals(log.length, 3);
});

Deno.test("a hot key follows a child's override, a release and a later apply", async () => {
  const [Job, Db] = [named("Job"), named("Db")];
  const parent = wire((rc) =>
    rc.setManifest(Job, ["size", Db], TRANSIENT).setRule("size", useInstance(1), TRANSIENT)
  );
  const [plain, child] = [
    parent.createChild(),
    parent.createChild((rc) => rc.setRule("size", useInstance(2))),
  ];
  const sizes = () => [parent, plain, child].map((container) => container.get(Job).args[0]);
  assertEquals(hot(sizes), [1, 1, 2]);

  const db = parent.get(Db);
  await parent.release(Db);
  for (const container of [child, parent]) assertNotStrictEquals(container.get(Job).args[1], db);
  assertStrictEquals(hot(() => plain.get(Job)).args[1], parent.get(Db));

  hot(sizes);
  parent.apply((rc) => rc.setRule("size", useInstance(3)));
  assertEquals([sizes(), hot(sizes)], [[3, 3, 2], [3, 3, 2]]);
  parent.apply((rc) => rc.setTransformRule(Job, (_, job) => job.args[0] = 4));
  assertEquals(sizes(), [4, 4, 4]);
  await parent.dispose();
  for (const container of [parent, child]) assertFails(() => container.get(Job), "disposed");
});

Deno.test("a hot scoped key is built, so apply() refuses it and release() reaches it", async () => {
  const log = [];
  const [Tx, Db] = [closing("Tx", log), closing("Db", log)];
  const container = wire((rc) => rc.setManifest(Tx, [Db], JOB));
  hot(() => {
    using scope = container.createScope(PerJob, 1);
    scope.get(Tx);
  });
  const scope = container.createScope(PerJob, 1);
  scope.get(Tx);
  assertFails(() => container.apply((rc) => rc.setRule(Tx, () => 1)), "already-built");
  log.length = 0;
  await container.release(Db);
  assertEquals(log, ["Tx", "Db"]);
  assertStrictEquals(scope.get(Tx).args[0], container.get(Db));
});

Deno.test("release() reaches a hot key whose factory asked the container itself", async () => {
  const container = wire((rc) =>
    rc.setRule("db", () => ({})).setRule(
      "tx",
      useFactory((input) => input && [container.get("db")], ["input"]),
      JOB,
    )
  );
  container.apply((rc) =>
    rc.setRule("top", useFactory((tx) => tx, ["tx", "clock"]), JOB).setRule("clock", () => ({}))
  );
  hot(() => container.get("db") && container.createScope(PerJob, false).get("top"));
  const [scope, clock] = [container.createScope(PerJob, true), container.get("clock")];
  scope.get("top");
  await container.release("db");
  assertStrictEquals(scope.get("tx")[0], container.get("db"));
  assertStrictEquals(container.get("clock"), clock);
});

Deno.test("a transient that is the caller's is not examined, however hot", () => {
  const touchy = new Proxy({}, { get: () => fail() });
  const container = wire((rc) => rc.setRule("a", useFactory(() => touchy, []), TRANSIENT));
  assertEquals(hot(() => container.get("a") === touchy), true);
});

Deno.test("a hot key's deferred transforms still wait for the outermost request", () => {
  const log = [];
  const container = wire((rc) =>
    rc.setRule("top", useFactory(() => (container.get("part"), log.push("top")), []), TRANSIENT)
      .setRule("part", () => ({}), TRANSIENT).setTransformRule("part", () => log.push("deferred"), {
        deferred: true,
      })
  );
  hot(() => (log.length = 0, container.get("top")));
  assertEquals(log, ["top", "deferred"]);
});

Deno.test("a hot key joins a construction in its scope that an async request has begun", async () => {
  const Tx = named("Tx");
  const container = wire((rc) =>
    rc.setManifest(Tx, ["db"], JOB).setRule("db", useAsyncFactory(() => 1, []))
      .setRule("slow", useAsyncFactory(tick, []), JOB).setRule(
        "top",
        useFactory((tx) => tx, [Tx, "slow"]),
        JOB,
      )
  );
  const scope = container.createScope(PerJob, 1);
  const top = scope.getAsync("top");
  await container.getAsync("db");
  hot(() => container.createScope(PerJob, 1).get(Tx));
  assertStrictEquals(scope.get(Tx), await top);
});

Deno.test("a chain that gets hot from its end upwards is still too-deep, and a wide one is whole", () => {
  const container = wire((rc) => {
    rc.setRule("k0", useInstance(0));
    for (let i = 1; i <= 1100; i++) {
      rc.setRule(
        `k${i}`,
        useFactory((n) => n + 1, [`k${i - 1}`]),
        TRANSIENT,
      );
    }
  });
  assertEquals(hot(() => container.get("k90")), 90);
  for (let i = 90; i < 1000; i += 60) {
    assertEquals([container.get(`k${i}`), container.get(`k${i}`)], [i, i]);
  }
  assertFails(() => container.get("k1050"), "too-deep");
});

const FORBIDDEN = { ignore: await Promise.try(Function, "").then(() => false, () => true) };

/** The source texts that a container with these options compiles for a hot key. */
function generatedBy(options, requests = 200) {
  const Original = Function;
  using compile = stub(globalThis, "Function", (...args) => Original(...args));
  const Odd = named("odd name");
  const container = buildContainer(options).apply((rc) =>
    rc.setManifest(Odd, [token("odd token", { default: useInstance("odd value") })], TRANSIENT)
  );
  for (let i = 0; i < requests; i++) assertEquals(container.get(Odd).args, ["odd value"]);
  assertEquals(compile.calls.filter(({ error }) => error), []);
  return compile.calls.map(({ args }) => args.join());
}

Deno.test(
  "code is generated for a hot key only, never with jit: false, and holds no user's text",
  FORBIDDEN,
  () => {
    assertEquals(generatedBy({ jit: false }), []);
    assertEquals(generatedBy({}, 5), []);
    assertEquals(generatedBy({ jit: true }, 2).map((source) => source.includes("odd")), [false]);
    assertEquals(generatedBy({}).length, 1);
  },
);

Deno.test(
  "in a web page or its worker, code is generated only if that is asked for",
  FORBIDDEN,
  () => {
    for (const name of ["document", "importScripts"]) {
      globalThis[name] = {};
      try {
        assertEquals([generatedBy({}).length, generatedBy({ jit: true }).length], [0, 1]);
      } finally {
        delete globalThis[name];
      }
    }
  },
);
