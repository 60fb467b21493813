// Short forms of the arbitraries that the drawn programs are made of.
import * as fc from "fast-check";

/** Takes pairs of a weight and an arbitrary. It shrinks towards the first. */
export function weighted(...pairs) {
  const choices = pairs.map(([weight, arbitrary]) => ({ weight, arbitrary }));
  return fc.oneof({ withCrossShrink: true }, ...choices);
}

/** One of the names, by their weights. */
export function oneOf(weights) {
  const names = Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name));
  return fc.constantFrom(...names);
}

/** Mostly `undefined`, and always if `oneIn` is. */
export function rarely(oneIn, arbitrary = fc.constant(true)) {
  const nothing = fc.constant(undefined);
  return oneIn === undefined ? nothing : weighted([oneIn - 1, nothing], [1, arbitrary]);
}

export function record(fields) {
  return fc.record(fields, { noNullPrototype: true });
}

export function tagged(tag, fields) {
  return record({ do: fc.constant(tag), ...fields });
}
