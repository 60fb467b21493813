// A trial run gives the verdict that the program would, and leaves the program as it was.
import { assertEquals } from "@std/assert";
import { defineScope, get, provider, token, trialRun, useAsyncFactory } from "../../mod.ts";
import { useFactory, useInstance } from "../../mod.ts";
import { assertFailsAsync, fail, wire, wireWith } from "../support/container.ts";

const REQUEST = { lifetime: defineScope("request", []) };
const codesOf = async (container) => (await trialRun(container)).problems.map(({ code }) => code);

Deno.test("trialRun() does not dispose a useInstance value, be it a default or behind an alias", async () => {
  const log = [];
  const dispose = (value) => log.push(value);
  const Agent = token("Agent", { default: useInstance("agent"), dispose });
  const container = wire((rc) =>
    rc.setRule("value", useInstance("value")).setRule("alias", get("value"), { dispose })
      .setRule("api", useFactory(() => ({}), [Agent, "alias"]))
  );
  assertEquals([await codesOf(container), log], [[], []]);
  container.get("api");
  await container.dispose();
  assertEquals(log, ["value", "agent"]);
});

Deno.test("trialRun() does not pass wiring whose start() needs a request", async () => {
  const container = wireWith(
    { currentScope: () => undefined },
    (rc) =>
      rc.setRule("trace", () => ({}), REQUEST)
        .setRule("logger", useFactory((trace) => ({ info: trace }), [provider("trace")]))
        .setRule("server", useFactory((logger) => logger.info(), ["logger"]), { eager: true }),
  );
  assertEquals(await codesOf(container), ["no-scope"]);
  await assertFailsAsync(() => container.start(), "no-scope");
});

Deno.test("the verdict of trialRun() does not depend on the order of the rules", async () => {
  for (const [begin, expected] of [[() => ({}), []], [() => fail(), ["construction-failed"]]]) {
    const modules = [
      (rc) => rc.setRule("tx", useAsyncFactory(begin, []), REQUEST),
      (rc) => rc.setRule("repo", (c) => [c.get("tx")], REQUEST),
    ];
    assertEquals(await codesOf(wire(...modules)), expected);
    assertEquals(await codesOf(wire(...modules.reverse())), expected);
  }
});
