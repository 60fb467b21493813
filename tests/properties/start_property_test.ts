// Holds `start`, with and without roots, against a naive model of what it builds and in which order
// it runs the hooks. Nothing fails or overlaps here.
import { assertEquals, assertGreater } from "@std/assert";
import * as fc from "fast-check";
import { lazy, lazyAsync, provider, useAsyncFactory, useFactory } from "../../mod.ts";
import { wire } from "../support/container.ts";
import { oneOf, rarely, record } from "./programs/arbitraries.ts";
import { SETTINGS } from "./search.ts";

const KEYS = [0, 1, 2, 3, 4, 5];
const FORMS = { key: String, lazy, provider, lazyAsync };

const need = record({
  skip: fc.nat(3),
  form: oneOf({ key: 4, lazy: 1, provider: 1, lazyAsync: 1 }),
});
const node = record({
  role: oneOf({ hooks: 5, eager: 1, async: 1, plain: 2, transient: 2 }),
  needs: fc.array(need, { maxLength: 2 }),
});
/** A key needs only later keys, so there is no cycle. */
const graphs = fc.tuple(...KEYS.map(() => node)).map((nodes) =>
  nodes.map(({ role, needs }, key) => ({
    role,
    needs: needs.map(({ skip, form }) => ({ form, target: key + 1 + skip }))
      .filter(({ target }) => target in KEYS),
  }))
);
const registrationOrders = fc.shuffledSubarray(KEYS, { minLength: KEYS.length });
const rootLists = rarely(2, fc.shuffledSubarray(KEYS, { maxLength: 2 }));

function realise(graph, order) {
  const events = { built: [], started: [], stopped: [] };
  function register(rc, key) {
    const { role, needs } = graph[key];
    const deps = needs.map(({ form, target }) => FORMS[form](String(target)));
    const helper = role === "async" ? useAsyncFactory : useFactory;
    const options = {
      hooks: { start: () => events.started.push(key), stop: () => events.stopped.push(key) },
      eager: { eager: true },
      transient: { lifetime: "transient" },
    }[role];
    rc.setRule(String(key), helper(() => events.built.push(key), deps), options);
  }
  return { events, container: wire((rc) => order.forEach((key) => register(rc, key))) };
}

/** The keys, and all that they lead to by those forms. */
function below(graph, keys, forms) {
  const found = new Set(keys);
  for (const key of found) {
    for (const { form, target } of graph[key].needs) if (forms.includes(form)) found.add(target);
  }
  return [...found];
}

/** The keys that `start(roots)` asks for. */
function wantedBy(graph, roots) {
  return below(graph, roots ?? KEYS, ["key", "lazy", "provider"]).filter((key) => {
    const { role } = graph[key];
    return role === "plain" ? roots?.includes(key) : role !== "transient";
  });
}

/** Each time, the first in the order of registration that has no dependency still to start. */
function inStartingOrder(graph, keys) {
  const waits = (key) =>
    below(graph, [key], Object.keys(FORMS)).some((other) => other !== key && keys.includes(other));
  const next = keys.find((key) => !waits(key));
  if (next === undefined) return [];
  return [next, ...inStartingOrder(graph, keys.filter((key) => key !== next))];
}

Deno.test("start() builds just what its roots need, and runs the hooks in order and in reverse", async () => {
  let partial = 0;
  await fc.assert(
    fc.asyncProperty(graphs, registrationOrders, rootLists, async (graph, order, roots) => {
      const { events, container } = realise(graph, order);
      await container.start(roots?.map(String));
      const wanted = wantedBy(graph, roots);
      assertEquals(new Set(events.built), new Set(below(graph, wanted, ["key"])));
      const hooked = order.filter((key) => graph[key].role === "hooks");
      const expected = inStartingOrder(graph, hooked.filter((key) => wanted.includes(key)));
      assertEquals(events, { built: events.built, started: expected, stopped: [] });
      await container.dispose();
      assertEquals(events.stopped, expected.toReversed());
      partial += +(expected.length > 0 && expected.length < hooked.length);
    }),
    SETTINGS,
  );
  assertGreater(partial, SETTINGS.numRuns / 20);
});
