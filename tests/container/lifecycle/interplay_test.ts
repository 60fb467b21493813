// Where hooks meet children, constructions in flight and inherited lifetimes.
import { assertEquals } from "@std/assert";
import { abortSignal, defineScope, trialRun, useAsyncFactory } from "../../../mod.ts";
import { useInstance } from "../../../mod.ts";
import { handled } from "../../support/clock.ts";
import { assertFailsAsync, tick, wire } from "../../support/container.ts";
import { gate } from "../../support/gates.ts";
import { journal, needs } from "../../support/services.ts";

const PerJob = defineScope("job");

Deno.test("a parent's failed start() stops a child's consumer before its dependency", async () => {
  const [log, hook] = [journal(), gate()];
  const parent = wire((rc) =>
    rc.setRule("db", needs(), log.hooks("db")).setRule("bad", needs(), { start: hook.wait })
  );
  const starting = handled(parent.start());
  await parent.createChild((rc) => rc.setRule("plugin", needs("db"), log.hooks("plugin"))).start();
  log.take();
  hook.fail(new Error("no port"));
  await assertFailsAsync(() => starting, "construction-failed");
  assertEquals(log.take(), "stop plugin, stop db");
});

Deno.test("what is still being built at dispose() is stopped before it is disposed", async () => {
  const log = journal();
  const connect = gate();
  const container = wire((rc) =>
    rc.setRule("a", useAsyncFactory(connect.wait, []), log.service("a", { start: undefined }))
  );
  const request = handled(container.getAsync("a"));
  await tick();
  const disposing = container.dispose();
  connect.open({});
  await Promise.allSettled([request, disposing]);
  assertEquals(log.take(), "stop a, close a");
});

Deno.test("start() rejects as disposed where dispose() has aborted a factory", async () => {
  const connect = (signal) => new Promise((_, reject) => signal.onabort = reject);
  const container = wire((rc) =>
    rc.setRule("a", useAsyncFactory(connect, [abortSignal()]), { start() {} })
  );
  const starting = handled(container.start());
  await tick();
  await container.dispose();
  await assertFailsAsync(() => starting, "disposed");
});

Deno.test("a hook is refused on a key that inherits a scope", async () => {
  const container = wire((rc) =>
    rc.setRule("a", needs(), { lifetime: PerJob }).setRule("a", needs(), { start() {} })
  );
  await assertFailsAsync(() => container.start(), "invalid-rule");
  assertEquals((await trialRun(container)).problems.map(({ code }) => code), ["invalid-rule"]);
});

Deno.test("a child does not start or stop the useInstance value that it shares", async () => {
  for (const module of [() => {}, (rc) => rc.setTransformRule("a", () => {})]) {
    const log = journal();
    const parent = wire((rc) => rc.setRule("a", useInstance({}), log.hooks("a")));
    const child = parent.createChild(module);
    await parent.start();
    await child.start();
    await child.dispose();
    assertEquals(log.take(), "start a");
  }
});
