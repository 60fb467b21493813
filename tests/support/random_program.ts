// Draws random programs, as plain data: some wiring, and then steps that may overlap.
import * as fc from "fast-check";

export const KEYS = 6;

/** Takes pairs of a weight and an arbitrary. It shrinks towards the first. */
function weighted(...pairs) {
  const choices = pairs.map(([weight, arbitrary]) => ({ weight, arbitrary }));
  return fc.oneof({ withCrossShrink: true }, ...choices);
}

function oneOf(weights) {
  const names = Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name));
  return fc.constantFrom(...names);
}

function rarely(oneIn, arbitrary = fc.constant(true)) {
  return weighted([oneIn - 1, fc.constant(undefined)], [1, arbitrary]);
}

function record(fields) {
  return fc.record(fields, { noNullPrototype: true });
}

function tagged(tag, fields) {
  return record({ do: fc.constant(tag), ...fields });
}

const key = fc.nat(KEYS - 1);
/** Picks a container, a scope, a gate or a function, modulo how many there are. */
const at = fc.nat(11);

const EVERYDAY = {
  kind: { factory: 4, class: 2, async: 5, initAsync: 2, lambda: 1, alias: 1, value: 1 },
  lifetime: { singleton: 6, transient: 3, job: 2, task: 1 },
  form: { key: 10, optional: 1, props: 1, all: 2, lazy: 2, provider: 1, signal: 1 },
  failsOneIn: 6,
  steps: {
    get: 3,
    getAsync: 8,
    openGate: 6,
    drain: 2,
    createScope: 3,
    createChild: 2,
    start: 2,
    release: 4,
    apply: 2,
    callLater: 2,
    dispose: 2,
    disposeSync: 1,
  },
};

/** An even mix seldom has the same few features meet, so each program leans one way. */
const LEANINGS = [
  {},
  { kind: { async: 4, initAsync: 1, factory: 1 }, failsOneIn: 3 },
  { lifetime: { transient: 3, singleton: 1 }, failsOneIn: 4 },
  {
    kind: { async: 1, factory: 1 },
    lifetime: { singleton: 1, transient: 1 },
    steps: { getAsync: 4, openGate: 4, apply: 4, release: 3, createChild: 1 },
  },
  { steps: { getAsync: 4, openGate: 5, release: 3, start: 2, createChild: 1 }, failsOneIn: 4 },
  {
    lifetime: { singleton: 2, transient: 1, job: 2, task: 1 },
    steps: { getAsync: 6, openGate: 4, drain: 1, createScope: 3, release: 2, dispose: 2 },
  },
  {
    kind: { factory: 4, lambda: 1, async: 1 },
    form: { key: 2, lazy: 2, provider: 1 },
    steps: { getAsync: 5, callLater: 4, openGate: 2, createScope: 1, release: 2, dispose: 1 },
  },
].map((leaning) => ({ ...EVERYDAY, ...leaning }));

/** `skip` counts the keys between the consumer and its dependency. */
function needsOf(form) {
  return record({ skip: fc.constantFrom(0, 0, 0, 1, 1, 2, 3, 4, 5), form: oneOf(form) });
}

function rulesOf({ kind, lifetime, form, failsOneIn }) {
  return {
    kind: oneOf(kind),
    lifetime: oneOf(lifetime),
    needs: fc.array(needsOf(form), { maxLength: 3 }),
    disposer: oneOf({ sync: 3, slow: 4, option: 1, none: 1, throws: 1, rejects: 1 }),
    callsLater: oneOf({ never: 2, inDisposer: 2, inInit: 1 }),
    eager: rarely(5),
    fails: rarely(failsOneIn, oneOf({ construction: 2, init: 1 })),
  };
}

function changesOf(leaning) {
  const rule = { key, ...rulesOf(leaning) };
  const need = rarely(2, needsOf({ key: 1 }));
  const transform = { key, need, deferred: rarely(2), fails: rarely(4) };
  const change = weighted(
    [4, tagged("setRule", rule)],
    [3, tagged("addRule", rule)],
    [1, tagged("removeRule", { key })],
    [1, tagged("wrapRule", { key })],
    [3, tagged("transform", transform)],
  );
  return fc.array(change, { maxLength: 3 });
}

function stepsOf(leaning) {
  const fields = {
    get: { key },
    getAsync: { key, retries: rarely(2, oneOf({ same: 1, all: 1 })) },
    createScope: { kind: oneOf({ job: 2, task: 1 }) },
    createChild: { changes: changesOf(leaning) },
    release: { key },
    apply: { changes: changesOf(leaning) },
  };
  const step = weighted(
    ...Object.entries(leaning.steps)
      .map(([name, weight]) => [weight, tagged(name, { at, ...fields[name] })]),
  );
  /** How many turns of the microtask queue pass after a step. */
  const pause = weighted([2, fc.constant("idle")], [1, fc.constant(0)], [1, fc.nat(8)]);
  return fc.array(fc.tuple(step, pause), { maxLength: 30, size: "max" });
}

function programsOf(leaning) {
  const wiring = record({
    /** Whether dependencies may lead back to an earlier key, and from a singleton to a scoped one. */
    isWild: rarely(5),
    rules: fc.tuple(...Array(KEYS).fill(tagged("setRule", rulesOf(leaning)))),
    changes: changesOf(leaning),
  });
  return record({ wiring, steps: stepsOf(leaning) });
}

export const programs = fc.oneof(...LEANINGS.map(programsOf));
