// The container closes only what it knows to be new. Here one request fails, on wiring that is a
// tree, so it is plain what each instance was built for.
import { assertEquals, assertGreater } from "@std/assert";
import * as fc from "fast-check";
import { defineScope, get, props, useAsyncFactory, useConstructor } from "../../mod.ts";
import { useFactory, withParams } from "../../mod.ts";
import { assertFailsAsync, fail, wire } from "../support/container.ts";
import { oneOf, rarely, record } from "./programs/arbitraries.ts";
import { wait } from "./random_graph.ts";
import { SETTINGS } from "./search.ts";

const PerJob = defineScope("job");

/** The first is asked for. Each of the others is a dependency of an earlier one, its `consumer`. */
const trees = fc.array(
  record({
    consumer: fc.nat(7),
    kind: oneOf({ class: 4, factory: 2, async: 1, lambda: 2 }),
    lifetime: oneOf({ transient: 5, singleton: 1 }),
    way: oneOf({ key: 4, alias: 1, props: 1 }),
    hasOption: rarely(4),
  }),
  { minLength: 2, maxLength: 8 },
);

/** Gives each node its name, its consumer, and all the nodes `above` it. */
function link(drawn) {
  const nodes = [];
  for (const [index, node] of drawn.entries()) {
    const consumer = nodes[node.consumer % index];
    const above = consumer ? [...consumer.above, consumer] : [];
    // A lambda cannot wait.
    const kind = node.kind === "async" && above.some(isLambda) ? "factory" : node.kind;
    nodes.push({ ...node, name: `k${index}`, kind, consumer, above });
  }
  return nodes;
}

function isLambda({ kind }) {
  return kind === "lambda";
}

function isSingleton({ lifetime }) {
  return lifetime === "singleton";
}

/** The culprit's constructor, factory or lambda throws, once it has its dependencies. */
function realise(nodes, culprit) {
  const [made, disposed] = [[], []];
  function register(rc, node) {
    const { name, kind, lifetime, hasOption } = node;
    const deps = nodes.filter(({ consumer }) => consumer === node)
      .map(({ name, way }) => ({ key: name, alias: `${name}'`, props: props({ name }) })[way]);
    const dispose = () => void disposed.push(name);
    function make() {
      if (node === culprit) fail();
      made.push(node);
      return { [Symbol.dispose]: dispose };
    }
    const rule = {
      class: useConstructor(make, withParams(...deps)),
      factory: useFactory(make, deps),
      async: useAsyncFactory(() => wait(3).then(make), deps),
      lambda: (c) => (deps.forEach((dep) => c.get(dep)), make()),
    }[kind];
    rc.setRule(name, rule, { lifetime, dispose: hasOption && dispose })
      .setRule(`${name}'`, get(name));
  }
  return { made, disposed, container: wire((rc) => nodes.forEach((node) => register(rc, node))) };
}

/** When an instance is disposed: "at once", "with its owner" or "never". */
function fateOf(node, made, isInScope) {
  if (isInScope || [node, ...node.above].some(isSingleton)) return "with its owner";
  const isGivenToLambda = (one) => made.includes(one) && one.consumer?.kind === "lambda";
  if ([node, ...node.above].some(isGivenToLambda)) return "never";
  return node.kind === "class" || node.hasOption ? "at once" : "never";
}

Deno.test("a failed request to a container disposes just the transients that it knows to be new", async () => {
  const counts = { "at once": 0, "with its owner": 0, "never": 0 };
  await fc.assert(
    fc.asyncProperty(trees, fc.nat(3), rarely(5), async (tree, culprit, isInScope) => {
      const nodes = link(tree);
      const { made, disposed, container } = realise(nodes, nodes[culprit] ?? nodes[0]);
      const place = isInScope ? container.createScope(PerJob) : container;
      await assertFailsAsync(() => place.getAsync("k0"), "construction-failed");
      await wait(200);
      const namesOf = (...fates) =>
        made.filter((node) => fates.includes(fateOf(node, made, isInScope))).map(({ name }) =>
          name
        );
      const owned = namesOf("with its owner");
      const unowned = disposed.filter((name) => !owned.includes(name));
      assertEquals(unowned.sort(), namesOf("at once").sort());
      await container.dispose();
      assertEquals(disposed.sort(), namesOf("at once", "with its owner").sort());
      for (const fate in counts) counts[fate] += +(namesOf(fate).length > 0);
    }),
    SETTINGS,
  );
  assertGreater(Math.min(...Object.values(counts)), SETTINGS.numRuns / 20);
});
