// Prints by how many bytes the heap grows over 100,000 uses of each sort. Needs --expose-gc.
import { defineScope, lazy, optional, provider, useAsyncFactory, useFactory } from "../../mod.ts";
import { tick, TRANSIENT, wire } from "./container.ts";

class Db {}
class Session {}
class File {
  [Symbol.dispose]() {}
}
const PerRequest = defineScope("request", ["request"]);
const REQUEST = { lifetime: PerRequest };
const module = (rc) =>
  rc.setManifest(Session, ["request", Db], REQUEST).setManifest(File, [Db], TRANSIENT)
    .setRule("tx", useAsyncFactory(() => new File(), [Session]), REQUEST)
    .setRule("job", (c) => [c.get(lazy(Db))(), c.get(optional("none"))], TRANSIENT)
    .setRule("jobs", useFactory((next) => next, [provider("job")]))
    .setRule("config", () => ({})).setRule("readConfig", (c) => c.get(provider("config")));

const USES = {
  "disposed scopes": async (container) => {
    await using scope = container.createScope(PerRequest, {});
    scope.get(File);
    await scope.getAsync("tx");
  },
  "dropped scopes": (container) => container.createScope(PerRequest, {}).get(Session),
  "scopes for dropped objects": (container) => container.scopeFor(PerRequest, {}).get(Session),
  "dropped children": (container) =>
    container.createChild((rc) => rc.setRule("own", (c) => [c.get(Db)])).get("own"),
  "disposed children": (container) => {
    using child = container.createChild((rc) => rc.setRule("own", (c) => c.get(File)));
    child.get("own");
  },
  "disposable transients asked from the root": (container) => container.get(File),
  "calls of a singleton's provider": (container) => container.get("jobs")(),
  "releases of what a lambda's provider gives": (container) => {
    container.get("readConfig")();
    return container.release("config");
  },
  "kept scopes": (container) => container.createScope(PerRequest, {}).get(File),
};

async function heapAfter(count, use) {
  for (let i = 1; i <= count; i++) {
    await use();
    // Weak tables shrink only when they are written to after a collection.
    if (i % 2000 === 0) gc({ type: "major" });
  }
  await tick();
  gc();
  return Deno.memoryUsage().heapUsed;
}

const growth = {};
for (const [name, use] of Object.entries(USES)) {
  const container = wire(module);
  const before = await heapAfter(4000, () => use(container));
  growth[name] = await heapAfter(100_000, () => use(container)) - before;
  await container.dispose();
}
console.log(JSON.stringify(growth));
