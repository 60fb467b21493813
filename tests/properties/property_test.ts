// Holds the container against the naive model in random_graph.ts. A hang or an unhandled
// rejection fails the test by itself.
import { assert, assertEquals, assertGreater, assertInstanceOf } from "@std/assert";
import { assertStrictEquals } from "@std/assert";
import * as fc from "fast-check";
import { InjectError, trialRun, validate } from "../../mod.ts";
import { wire } from "../support/container.ts";
import { faultsOf, followAliases, graphs, hasInit, PerJob } from "./random_graph.ts";
import { hasEndlessCycle, realise, wait } from "./random_graph.ts";
import { FEWER, SETTINGS } from "./search.ts";

const { numRuns } = SETTINGS;

const requests = fc.array(
  fc.record({
    key: fc.nat(6),
    job: fc.constantFrom(undefined, "a", "a", "b"),
    async: fc.boolean(),
    pause: fc.nat(20),
  }),
  { minLength: 1, maxLength: 10 },
);

/** An endless cycle is refused only after a thousand instances, so it gets a single request. */
function withRequests(graphs) {
  return fc.tuple(graphs, requests)
    .map(([graph, list]) => [graph, hasEndlessCycle(graph) ? list.slice(0, 1) : list]);
}

function open(graph) {
  const world = realise(graph);
  const container = wire(world.module);
  const scopes = { a: container.createScope(PerJob, "a"), b: container.createScope(PerJob, "b") };
  /** The one instance of each singleton, and of each scoped key in each scope. */
  const shared = new Map();
  /** The instances that were built for a singleton or a scope. */
  const owned = new Set();
  const seen = new Set();

  function checkWhole(instance, key, job, isOwned) {
    const index = followAliases(graph, key);
    const spec = graph[index];
    assertEquals(instance.index, index);
    assertEquals([instance.transformed, instance.initialised], [+!!spec.transform, +hasInit(spec)]);
    if (spec.lifetime !== "transient") {
      if (spec.lifetime === "singleton") job = undefined;
      assertEquals(instance.job, job);
      const slot = `${index} ${job}`;
      if (!shared.has(slot)) shared.set(slot, instance);
      assertStrictEquals(instance, shared.get(slot), "one instance per owner");
      isOwned = true;
    } else assert(!seen.has(instance), "a transient has one consumer");
    if (seen.has(instance)) return;
    seen.add(instance);
    if (isOwned) owned.add(instance);
    spec.deps.forEach((dep, position) => checkWhole(instance.args[position], dep, job, isOwned));
    if (spec.transform?.asks !== undefined) {
      checkWhole(instance.link, spec.transform.asks, job, isOwned);
    }
  }

  /** Gives "built", or the code of an error that the model allows. */
  async function ask({ key, job, async }, closing = () => false) {
    key %= graph.length;
    const where = scopes[job] ?? container;
    const { certain, possible } = faultsOf(graph, key, job ? "scope" : "root", async);
    let instance;
    try {
      instance = async ? await where.getAsync(String(key)) : where.get(String(key));
    } catch (error) {
      assertInstanceOf(error, InjectError);
      const allowed = certain.has(error.code) || possible.has(error.code) ||
        error.code === "disposed" && closing();
      assert(allowed, error.message);
      if (error.code !== "disposed") assertEquals(error.path[0], String(key));
      return error.code;
    }
    assertEquals([...certain], []);
    checkWhole(instance, key, job, !!job);
    return "built";
  }

  async function close() {
    await container.dispose();
    const { made, disposed } = world;
    assertEquals(new Set(disposed).size, disposed.length, "nothing is disposed twice");
    for (const instance of made) {
      const due = seen.has(instance)
        ? owned.has(instance)
        : graph[instance.index].lifetime !== "transient" || undefined;
      if (due !== undefined) {
        assertEquals(disposed.includes(instance), due, `disposal of ${instance.index}`);
      }
    }
    disposed.forEach((consumer, position) => {
      for (const dep of consumer.args) {
        assert(!disposed.slice(0, position).includes(dep), "consumers first");
      }
    });
  }
  return { ...world, container, seen, ask, close };
}

Deno.test("overlapping requests get whole instances, one per owner, disposed once and in order", async () => {
  const outcomes = new Map();
  await fc.assert(
    fc.asyncProperty(withRequests(graphs()), fc.boolean(), async ([graph, list], closeEarly) => {
      const { ask, close, made, seen } = open(graph);
      let closing = false;
      const pending = [];
      for (const request of list) {
        pending.push(ask(request, () => closing).catch((error) => error));
        await wait(request.pause);
      }
      if (!closeEarly) await Promise.all(pending);
      closing = true;
      await close();
      const results = await Promise.all(pending);
      for (const result of results) {
        if (result instanceof Error) throw result;
        outcomes.set(result, (outcomes.get(result) ?? 0) + 1);
      }
      if (results.every((result) => result === "built")) {
        assertEquals(made.length, seen.size, "nothing is constructed in vain");
      }
    }),
    SETTINGS,
  );
  // The drawn graphs must reach every kind of outcome, or the property would say little.
  assertGreater(outcomes.get("built"), numRuns);
  assertEquals(outcomes.size, 8);
});

Deno.test("get() and getAsync() agree where nothing is async", async () => {
  const synchronous = graphs().map((graph) =>
    graph.map((spec) => /async/i.test(spec.kind) ? { ...spec, kind: "factory" } : spec)
  );
  await fc.assert(
    fc.asyncProperty(withRequests(synchronous), async ([graph, list]) => {
      const [sync, async] = [open(graph), open(graph)];
      for (const request of list) {
        assertEquals(
          await async.ask({ ...request, async: true }),
          await sync.ask({ ...request, async: false }),
        );
      }
      assertEquals(async.made.map(({ index }) => index), sync.made.map(({ index }) => index));
    }),
    FEWER,
  );
});

Deno.test("what getAsync() has stored, get() gives", async () => {
  await fc.assert(
    fc.asyncProperty(withRequests(graphs()), async ([graph, list]) => {
      const { ask } = open(graph);
      for (const request of list) {
        if (await ask({ ...request, async: true }) !== "built") continue;
        if (graph[followAliases(graph, request.key % graph.length)].lifetime === "transient") {
          continue;
        }
        assertEquals(await ask({ ...request, async: false }), "built");
      }
    }),
    SETTINGS,
  );
});

Deno.test("without lambdas, validate() is ok exactly when resolution meets no wiring error", async () => {
  const verdicts = { true: 0, false: 0 };
  await fc.assert(
    fc.asyncProperty(graphs(true), async (graph) => {
      const { container, made } = open(graph);
      const report = validate(container);
      assertEquals([made.length, report.unchecked], [0, []]);

      const scope = container.createScope(PerJob, "job");
      const codes = new Set();
      const note = (error) => codes.add(error.code);
      for (const key of graph.keys()) await scope.getAsync(String(key)).catch(note);
      for (const call of made.flatMap((instance) => instance.lazy)) {
        await Promise.try(call).catch(note);
      }
      assertEquals(report.ok, codes.size === 0, `${[...codes]} ${report.problems}`);
      assertEquals((await trialRun(container)).ok, report.ok);
      verdicts[report.ok]++;
    }),
    SETTINGS,
  );
  assertGreater(Math.min(verdicts.true, verdicts.false), numRuns / 5);
});
