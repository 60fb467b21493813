// The container looks at values for a disposer or a promise, and must survive what that throws.
import { assertEquals, assertFalse, assertStrictEquals, assertThrows } from "@std/assert";
import { all, defineScope, generalTransformRule, get, InjectError, lazy } from "../../mod.ts";
import { props, provider, trialRun, useAsyncFactory, useFactory, useInstance } from "../../mod.ts";
import { usePerKey, validate } from "../../mod.ts";
import { assertFails, assertFailsAsync, fail, TRANSIENT, wire } from "../support/container.ts";

const PerJob = defineScope("job", ["input"]);
const LIFETIMES = ["singleton", "transient", PerJob];

function revoked() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

const AWKWARD = {
  "settings that refuse unknown properties": () =>
    new Proxy({ PORT: 80 }, { get: (target, name) => name in target ? target[name] : fail() }),
  "a revoked proxy": revoked,
  "an object whose getters throw": () =>
    Object.defineProperties({}, {
      then: { get: fail },
      [Symbol.dispose]: { get: fail },
      [Symbol.asyncDispose]: { get: fail },
    }),
};

// Assertions look at what they are given too, so they are given only the verdict.
const assertSame = (actual, expected) => assertEquals(actual === expected, true);

for (const [name, make] of Object.entries(AWKWARD)) {
  Deno.test(`every kind of rule can give ${name}`, async () => {
    const value = make();
    const rules = [() => value, useFactory(() => value, []), (c) => c.get("alias")];
    for (const rule of rules) {
      for (const lifetime of LIFETIMES) {
        await using container = wire((rc) =>
          rc.setRule("value", useInstance(value)).setRule("key", rule, { lifetime })
            .addRule("list", rule, { lifetime }).setRule("alias", get("value"))
        );
        container.on("built", () => {});
        for (let round = 0; round < 40; round++) {
          using scope = container.createScope(PerJob, 1);
          assertSame(scope.get("key"), value);
          assertSame(scope.get(all("list"))[0], value);
        }
        assertEquals([validate(container).ok, (await trialRun(container)).ok], [true, true]);
      }
    }
  });

  Deno.test(`inputs, forms, hooks and async consumers pass on ${name}`, async () => {
    const value = make();
    const disposed = [];
    const container = wire((rc) =>
      rc.setRule("owned", () => value, { init: () => value, dispose: (x) => void disposed.push(x) })
        .setRule("wrapped", () => ({})).wrapRule("wrapped", () => value)
        .setRule("slow", () => value, { initAsync() {} }).setRule(
          "each",
          usePerKey(() => value, []),
        )
        .setTransformRule("wrapped", () => value)
        .setGeneralTransformRule(generalTransformRule(() => true, () => {}))
        .setRule("app", useAsyncFactory((...args) => args, ["owned", "slow", "wrapped"]))
    );
    const scope = container.createScope(PerJob, value);
    const values = [
      ...await scope.getAsync("app"),
      scope.get("input"),
      scope.get("each")(1),
      scope.get(lazy("owned"))(),
      scope.get(provider("owned"))(),
      (await scope.getAsync(props({ slow: "slow" }))).slow,
    ];
    for (const given of values) assertSame(given, value);
    await container.dispose();
    assertEquals(disposed.length, 1);
  });

  Deno.test(`a factory can throw ${name}`, async () => {
    const value = make();
    const thrower = () => {
      throw value;
    };
    const container = wire((rc) =>
      rc.setRule("sync", useFactory(thrower, []), TRANSIENT).setRule("lambda", thrower)
        .setRule("async", useAsyncFactory(thrower, []))
    );
    for (const key of ["sync", "lambda"]) {
      assertSame(assertFails(() => container.get(key), "construction-failed").cause, value);
    }
    const error = await assertFailsAsync(() => container.getAsync("async"), "construction-failed");
    assertSame(error.cause, value);
  });
}

Deno.test("a module that throws does not put the text of its error in the message", () => {
  const cause = new SyntaxError('"hunter2" is not valid JSON');
  const error = assertThrows(() => wire(() => fail(cause)), InjectError);
  assertFalse(error.message.includes("hunter2"), error.message);
  assertStrictEquals(error.cause, cause);
});
