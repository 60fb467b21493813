// Random wiring for the property tests, and a naive model of what a request for a key may meet.
import * as fc from "fast-check";
import { defineScope, get, lazy, useAsyncFactory, useConstructor } from "../../mod.ts";
import { useFactory, withParams } from "../../mod.ts";

export const PerJob = defineScope("job", ["job"]);

function sometimes(arbitrary, oneIn) {
  return fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, {
    arbitrary,
    weight: 1,
  });
}

/** Mostly a later node, so that most graphs can be built. `size` is the key that has no rule. */
function target(index, size) {
  const later = index + 1 < size
    ? fc.integer({ min: index + 1, max: size - 1 })
    : fc.constant(undefined);
  return fc.oneof({ arbitrary: later, weight: 14 }, { arbitrary: fc.nat(size), weight: 1 });
}

function node(index, size, declaredOnly) {
  const targets = (maxLength) =>
    fc.array(target(index, size), { maxLength }).map((list) =>
      list.filter((dep) => dep !== undefined)
    );
  const kinds = ["class", "class", "factory", "alias", "async", "initAsync"];
  return fc.record({
    kind: fc.constantFrom(...kinds, ...declaredOnly ? [] : ["lambda"]),
    lifetime: fc.constantFrom("singleton", "singleton", "transient", "scoped"),
    deps: targets(3),
    lazy: declaredOnly ? targets(1) : fc.constant([]),
    transform: declaredOnly
      ? fc.constant(undefined)
      : sometimes(fc.record({ asks: sometimes(fc.nat(size - 1), 2), deferred: fc.boolean() }), 3),
    fails: declaredOnly ? fc.constant(undefined) : sometimes(
      fc.record({ step: fc.constantFrom("construct", "init", "transform"), once: fc.boolean() }),
      8,
    ),
    delay: fc.nat(12),
  }).map((spec) => {
    if (spec.kind !== "alias") return spec;
    return spec.deps.length
      ? { kind: "alias", deps: spec.deps.slice(0, 1), lazy: [] }
      : { ...spec, kind: "class" };
  });
}

/** @param declaredOnly Leaves out lambdas, transforms and failures, and adds `lazy` edges. */
export function graphs(declaredOnly = false) {
  return fc.integer({ min: 1, max: 7 }).chain((size) =>
    fc.tuple(...Array.from({ length: size }, (_, index) => node(index, size, declaredOnly)))
  );
}

export async function wait(turns) {
  while (turns-- > 0) await undefined;
}

/** The graph as a module, and the record of every instance that it makes. */
export function realise(graph) {
  const made = [];
  const disposed = [];
  const spent = new Set();
  function mayFail(index, step) {
    const { fails } = graph[index];
    if (fails?.step !== step || spent.has(index)) return;
    if (fails.once) spent.add(index);
    throw new Error(`${step} of ${index}`);
  }
  function create(index, values) {
    mayFail(index, "construct");
    const { lifetime, deps, delay } = graph[index];
    const instance = {
      index,
      job: lifetime === "scoped" ? values.shift() : undefined,
      args: values.slice(0, deps.length),
      lazy: values.slice(deps.length),
      transformed: 0,
      initialised: 0,
      async [Symbol.asyncDispose]() {
        await wait(delay % 3);
        disposed.push(instance);
      },
    };
    made.push(instance);
    return instance;
  }
  function register(rc, { kind, lifetime, deps, lazy: later, transform, delay }, index) {
    const key = String(index);
    if (kind === "alias") return rc.setRule(key, get(String(deps[0])));
    const needs = [
      ...lifetime === "scoped" ? ["job"] : [],
      ...deps.map(String),
      ...later.map(String).map(lazy),
    ];
    const make = (...values) => create(index, values);
    const rule = {
      factory: useFactory(make, needs),
      async: useAsyncFactory((...values) => wait(delay).then(() => make(...values)), needs),
      lambda: (c) => make(...needs.map((need) => c.get(need))),
    }[kind] ?? useConstructor(function (...values) {
      return make(...values);
    }, withParams(...needs));
    const init = (instance) => (mayFail(index, "init"), void instance.initialised++);
    rc.setRule(key, rule, {
      lifetime: lifetime === "scoped" ? PerJob : lifetime,
      init: kind !== "initAsync" && hasInit(graph[index]) ? init : undefined,
      initAsync: kind === "initAsync"
        ? (instance) => wait(delay).then(() => init(instance))
        : undefined,
    });
    if (!transform) return;
    rc.setTransformRule(key, (c, instance) => {
      if (transform.asks !== undefined) instance.link = c.get(String(transform.asks));
      mayFail(index, "transform");
      instance.transformed++;
    }, { deferred: transform.deferred });
  }
  return {
    made,
    disposed,
    module: (rc) => graph.forEach((spec, index) => register(rc, spec, index)),
  };
}

/** Most nodes have no hook, which lets them get a short cut. */
export function hasInit({ kind, fails, delay }) {
  return kind === "initAsync" || fails?.step === "init" || delay === 0;
}

/** Whether transients can ask for each other in a circle that a transform makes endless. */
export function hasEndlessCycle(graph) {
  const isUnstored = (index) => ["transient", undefined].includes(graph[index]?.lifetime);
  return graph.some(({ transform }, start) => {
    const found = new Set([transform?.asks]);
    for (const index of found) {
      const { deps = [], transform } = isUnstored(index) && graph[index] || {};
      for (const next of [...deps, transform?.asks]) found.add(next);
    }
    return isUnstored(start) && found.has(start);
  });
}

export function followAliases(graph, index) {
  return graph[index].kind === "alias" ? followAliases(graph, graph[index].deps[0]) : index;
}

/**
 * The codes that a request meets for certain, and those that depend on timing or on history.
 *
 * @param place "scope", "root", or "singleton" below a singleton.
 */
export function faultsOf(graph, start, place, canWait) {
  const [certain, possible] = [new Set(), new Set()];
  function visit(index, place, canWait, trail) {
    const spec = graph[index];
    if (!spec) return certain.add("no-rule");
    const { kind, lifetime, deps, transform, fails } = spec;
    if (lifetime === "scoped" && place !== "scope") {
      certain.add(place === "root" ? "no-scope" : "captive");
    }
    const stored = lifetime === "singleton" || lifetime === "scoped";
    const lap = trail.findIndex((step) => step.index === index && (stored || step.place === place));
    if (lap >= 0) {
      const closable = trail.slice(lap).some((step) => step.byTransform);
      if (closable || !canWait) possible.add("async-not-ready");
      return (closable ? possible : certain).add("circular");
    }
    if ((kind === "async" || kind === "initAsync") && !canWait) {
      (lifetime === "transient" ? certain : possible).add("async-not-ready");
    }
    if (fails && (fails.step !== "transform" || transform)) {
      (fails.once ? possible : certain).add("construction-failed");
    }
    const below = lifetime === "singleton" ? "singleton" : place;
    // What is stored may have been built by an earlier request that could wait.
    if (stored && !canWait) possible.add("async-not-ready");
    for (const dep of deps) {
      visit(dep, below, (canWait || stored) && kind !== "lambda", [...trail, { index, place }]);
    }
    if (transform?.asks !== undefined) {
      visit(transform.asks, below, false, [...trail, { index, place, byTransform: true }]);
    }
  }
  visit(start, place, canWait, []);
  if (!graph.some(({ kind }) => kind === "async" || kind === "initAsync")) {
    possible.delete("async-not-ready");
  }
  return { certain, possible };
}
