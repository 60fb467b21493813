// Prints how many of 50 values a container still holds once it is done with them, and how many
// bytes a child's collection takes. Needs --expose-gc.
import {
  all,
  defineScope,
  get,
  lazy,
  useAsyncFactory,
  useFactory,
  useInstance,
} from "../../mod.ts";
import { fail, tick, TRANSIENT, wire } from "./container.ts";

const PerJob = defineScope("job", ["input"]);
const needs = (...deps) => useFactory((...args) => args, deps);
const ignore = () => {};

/** What the rule of "config" gives next. */
let current;
/** Scopes and children that the program holds on to. */
const held = [];

const module = (rc) =>
  rc.setRule("config", () => current).setRule("alias", get("config"))
    .setRule("app", needs("alias"), { dispose: ignore }).setRule("step", needs("config"), TRANSIENT)
    .setRule("page", needs("input", "step"), { lifetime: PerJob, dispose: ignore })
    .setRule("later", needs(lazy("step"))).setRule("slow", useAsyncFactory((x) => [x], ["config"]));

function useOften(container) {
  for (let round = 0; round < 40; round++) container.get("step");
}

/** Each hands the container a value, and then takes away every reason to hold it. */
const USES = {
  "released useInstance values that were replaced": async (container, value) => {
    await container.release("config");
    container.apply((rc) => rc.setRule("config", useInstance(value))).get("app");
  },
  "useInstance values that were replaced before their use": (container, value) =>
    container.apply((rc) => rc.setRule("config", useInstance(value))),
  "values in the lambdas of replaced transients": (container, value) =>
    useOften(container.apply((rc) => rc.setRule("step", () => [value]))),
  "values in replaced transforms and removed entries": (container, value) =>
    container.apply((rc) =>
      rc.setTransformRule("mark", "step", () => value).removeRule("list")
        .addRule("list", () => value, TRANSIENT)
    ).get(all("list")),
  "released singletons": async (container) => {
    useOften(container);
    container.get("later")[0]();
    await container.getAsync("slow");
    await container.release("config");
  },
  "released singletons that open scopes and children had used": async (container) => {
    const [scope, child] = [container.createScope(PerJob, 1), container.createChild()];
    held.push(scope, child);
    scope.get("page");
    useOften(child);
    await container.release("config");
  },
  "inputs of disposed scopes": async (container, value) => {
    await using scope = container.createScope(PerJob, value);
    scope.get("page");
  },
  "values of disposed children": async (container, value) => {
    await using child = container.createChild((rc) => rc.setRule("config", useInstance(value)));
    useOften(child);
    child.get("app");
  },
  "causes of failed requests": (container, value) =>
    container.apply((rc) => rc.setRule("bad", useAsyncFactory(() => fail(value), ["slow"])))
      .getAsync("bad").catch(ignore),
  "kept values": (container, value) =>
    container.apply((rc) => rc.addRule("list", useInstance(value))),
};

async function collect() {
  await tick();
  gc();
}

async function stillHeld(use) {
  const container = wire(module);
  held.push(container);
  const references = [];
  for (let round = 0; round < 50; round++) {
    references.push(new WeakRef(current = {}));
    await use(container, current);
  }
  await collect();
  return references.filter((reference) => reference.deref()).length;
}

async function bytesOfCollection(size) {
  const child = wire().createChild((rc) => {
    for (let index = 0; index < size; index++) rc.addRule("list", () => index);
  });
  held.push(child);
  await collect();
  const before = Deno.memoryUsage().heapUsed;
  child.get(all("list"));
  await collect();
  return Deno.memoryUsage().heapUsed - before;
}

const values = {};
for (const [name, use] of Object.entries(USES)) values[name] = await stillHeld(use);
console.log(JSON.stringify({ values, collection: await bytesOfCollection(2000) }));
