// Async requests that meet themselves, in another scope or under new rules.
import { assertEquals } from "@std/assert";
import { defineScope, token, useAsyncFactory, useFactory } from "../../mod.ts";
import { assertFailsAsync, TRANSIENT, wire } from "../support/container.ts";
import { promptly } from "../support/gates.ts";

const Depth = token("Depth");
const PerFolder = defineScope("folder", [Depth]);

Deno.test("a scoped async factory may ask for its own key in another scope, but not in its own", async () => {
  const ask = (scope) => promptly(scope.getAsync("config"));
  let pick = (depth) => container.createScope(PerFolder, depth - 1);
  const count = async (depth) => depth ? 1 + await pick(depth).getAsync("config") : 0;
  const container = wire((rc) =>
    rc.setRule("config", useAsyncFactory(count, [Depth]), { lifetime: PerFolder })
  );
  assertEquals(await ask(container.createScope(PerFolder, 3)), 3);

  const scope = container.createScope(PerFolder, 1);
  pick = () => scope;
  await assertFailsAsync(() => ask(scope), "circular");
});

Deno.test("an apply that reverses dependencies under async transients in flight does not hang", async () => {
  const later = (...deps) => useAsyncFactory(() => Promise.resolve({}), deps);
  const container = wire((rc) =>
    rc.setRule("service", useFactory(() => ({}), ["a"]))
      .setRule("a", later("b"), TRANSIENT).setRule("b", later(), TRANSIENT)
  );
  const request = container.getAsync("service");
  container.apply((rc) =>
    rc.setRule("a", later(), TRANSIENT).setRule("b", later("service"), TRANSIENT)
  );
  await assertFailsAsync(() => promptly(request), "circular");
  await promptly(container.getAsync("b"));
  await promptly(container.dispose());
});

Deno.test("a request in flight waits for a key that becomes async and is then released", async () => {
  const container = wire((rc) =>
    rc.setRule("app", useAsyncFactory((repo) => Promise.resolve(repo), ["repo"]))
      .setRule("repo", useFactory((db) => db, ["db"]), TRANSIENT).setRule("db", () => "old")
  );
  const request = container.getAsync("app");
  container.apply((rc) => rc.setRule("db", useAsyncFactory(() => Promise.resolve("new"), [])));
  await container.release("db");
  assertEquals(await promptly(request), "new");
});
