// What growth.mjs measures. Each workload takes the library, a size, and `step(name, action)`, which
// measures the action and gives its result. A workload of one step leaves the name empty.
import assert from "node:assert/strict";

const TRANSIENT = { lifetime: "transient" };
/** Enough requests for a key to be hot, and to be used some times after that. */
const HOT_REQUESTS = 40;

function times(count, action) {
  for (let i = 0; i < count; i++) action(i);
}

/** The children of node `i` in a tree of `n` nodes. */
function children(i, n) {
  return [1, 2, 3, 4].map((k) => 4 * i + k).filter((child) => child < n);
}

function applyAndGet({ buildContainer, useFactory }, n, step) {
  const container = step("", () => {
    const container = buildContainer();
    times(n, (i) => {
      const deps = i ? [`k${i >> 1}`] : [];
      container.apply((rc) => rc.setRule(`k${i}`, useFactory((dep) => ({ dep }), deps)));
      container.get(`k${i}`);
    });
    return container;
  });
  assert.equal(container.get(`k${n - 1}`).dep, container.get(`k${(n - 1) >> 1}`));
}

/** A module with a collection of `n` entries, which "list" gives. */
function collection({ all, useFactory }, n) {
  return (rc) => {
    times(n, (i) => rc.addRule("entry", useFactory(() => ({ i }), [])));
    rc.setRule("list", useFactory((list) => list, [all("entry")]), TRANSIENT);
  };
}

function addRule(library, n, step) {
  const container = step("", () => {
    const container = library.buildContainer().apply(collection(library, n));
    container.get("list");
    return container;
  });
  assert.equal(container.get("list")[n - 1].i, n - 1);
}

function childWithCollection(library, n, step) {
  const parent = library.buildContainer().apply(collection(library, n));
  function listIn(module) {
    const child = parent.createChild(module);
    return { child, list: child.get("list") };
  }
  assert.equal(step("the parent's", () => listIn(() => {})).list.length, n);
  assert.equal(step("and its own", () => listIn(collection(library, n))).list.length, 2 * n);
}

function keyedTransforms({ buildContainer, useFactory }, n, step) {
  const container = step("", () => {
    const container = buildContainer().apply((rc) =>
      times(n, (i) => {
        rc.setRule(`k${i}`, useFactory(() => ({ seen: 0 }), []));
        rc.setTransformRule(`k${i}`, (_, instance) => void instance.seen++);
      })
    );
    times(n, (i) => container.get(`k${i}`));
    return container;
  });
  times(n, (i) => assert.equal(container.get(`k${i}`).seen, 1));
}

/** A tree of transients, each of whose factories asks the container for a singleton. */
function hotFactories({ buildContainer, useFactory }, n, step) {
  const count = (...below) => below.reduce((sum, one) => sum + one, container.get("one"));
  const container = buildContainer().apply((rc) => {
    rc.setRule("one", () => 1);
    times(n, (i) => {
      rc.setRule(`k${i}`, useFactory(count, children(i, n).map((k) => `k${k}`)), TRANSIENT);
    });
  });
  step("", () => {
    times(HOT_REQUESTS, () => assert.equal(container.get("k0"), n));
    return container;
  });
}

/** Inspects a graph in which `shape(i, n, kind)` gives the dependencies and options of key `i`. */
function inspection(shape, { ok }) {
  return (library, n, step) => {
    const kind = library.defineScope("job");
    const container = library.buildContainer().apply((rc) =>
      times(n, (i) => {
        const [deps, options] = shape(i, n, kind);
        rc.setRule(`k${i}`, library.useFactory(assert.fail, deps.map((k) => `k${k}`)), options);
      })
    );
    const report = step("validate", () => library.validate(container));
    if (ok !== undefined) assert.equal(report.ok, ok);
    const graph = step("getGraph", () => library.getGraph(container));
    assert.ok(graph.nodes.length >= n);
    for (const format of ["toTree", "toDot", "toMermaid"]) {
      assert.ok(step(format, () => library[format](graph)).length > n);
    }
    step("JSON", () => JSON.stringify(graph));
  };
}

function captives(i, n, kind) {
  if (i === n - 1) return [[], { lifetime: kind }];
  return i > n - 10 ? [[i + 1], TRANSIENT] : [[n - 9]];
}

export const WORKLOADS = {
  "rounds of apply and get": applyAndGet,
  "addRule": addRule,
  "a child with a collection": childWithCollection,
  "keyed transforms": keyedTransforms,
  "hot factories that call get": hotFactories,
  "inspect a wide tree": inspection((i, n) => [children(i, n)], { ok: true }),
  // Whether these are too deep depends on their number.
  "inspect stacked diamonds": inspection(
    (i, n) => [[2, 3].map((k) => i - i % 2 + k).filter((dep) => dep < n), TRANSIENT],
    {},
  ),
  "inspect a chain of missing keys": inspection((i, n) => [[i + 1, n + i]], { ok: false }),
  "inspect a chain of cycles": inspection((i, n) => [[(i + 1) % n, 0]], { ok: false }),
  "inspect captives": inspection(captives, { ok: false }),
};
