// Draws random programs, as plain data: some wiring, and then steps that may overlap.
import * as fc from "fast-check";
import { oneOf, rarely, record, tagged, weighted } from "./arbitraries.ts";
import { LEANINGS } from "./leanings.ts";

export const KEYS = 6;

const key = fc.nat(KEYS - 1);
const someKeys = fc.uniqueArray(key, { minLength: 1, maxLength: 3 });
/** Picks a container, a scope, a gate or a function, modulo how many there are. */
const at = fc.nat(11);
const tenant = oneOf({ north: 2, south: 1 });

/** How a container comes to know of a further kind, and which keys that kind lists. */
const newKind = { how: oneOf({ declareScope: 1, lifetime: 1, createScope: 1 }), inputs: someKeys };
export const learnKindSteps = tagged("learnKind", { at, ...newKind });

/** `skip` counts the keys between the consumer and its dependency. */
function needsOf(form) {
  return record({ skip: fc.constantFrom(0, 0, 0, 1, 1, 2, 3, 4, 5), form: oneOf(form) });
}

const hooks = record({
  start: oneOf({ sync: 5, slow: 5, none: 3, throws: 1, rejects: 1 }),
  stop: oneOf({ sync: 4, slow: 4, none: 1, throws: 1, rejects: 1 }),
});

function rulesOf({ kind, lifetime, form, oneIn }) {
  return {
    kind: oneOf(kind),
    lifetime: oneOf(lifetime),
    needs: fc.array(needsOf(form), { maxLength: 3 }),
    disposer: oneOf({ sync: 3, slow: 4, option: 1, none: 1, throws: 1, rejects: 1 }),
    callsLater: oneOf({ never: 2, inDisposer: 2, inInit: 1 }),
    eager: rarely(5),
    fails: rarely(oneIn.failure, oneOf({ construction: 2, init: 1 })),
    heedsSignal: rarely(3),
    hooks: rarely(oneIn.hooks, hooks),
    timeout: rarely(oneIn.limit && 4, fc.constantFrom(5, 20, Infinity)),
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
    start: { roots: rarely(3, someKeys) },
    release: { key },
    apply: { changes: changesOf(leaning) },
    // Little can happen once the root is disposed.
    dispose: { mayPickRoot: rarely(3) },
    disposeSync: { mayPickRoot: rarely(3) },
    learnKind: newKind,
    passTime: { milliseconds: fc.constantFrom(10, 10, 5, 20) },
    callPerKey: { tenant },
    releasePerKey: { tenant },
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
  const { oneIn } = leaning;
  const wiring = record({
    /** Whether dependencies may lead back to an earlier key, and from a singleton to a scoped one. */
    isWild: rarely(5),
    timeout: rarely(oneIn.limit, fc.constant(10)),
    hasCurrentScope: rarely(oneIn.currentScope),
    /** The keys that each kind of scope takes as inputs, although they have rules. */
    inputs: record({ job: rarely(oneIn.inputs, someKeys), task: rarely(oneIn.inputs, someKeys) }),
    rules: fc.tuple(...Array(KEYS).fill(tagged("setRule", rulesOf(leaning)))),
    changes: changesOf(leaning),
  });
  return record({ wiring, steps: stepsOf(leaning) });
}

/** With fast-check's bias towards small values, many programs would end after a step or two. */
export const programs = fc.noBias(
  weighted(...LEANINGS.map((one) => [one.weight, programsOf(one)])),
);
