// Runs inside each measured process, so that no library is timed on less than the whole work.
import assert from "node:assert/strict";
import { SHAPES } from "./shapes.mjs";

/** Checks the last operations: the whole graph of each, and what two do and do not share. */
export function verify({ action, services, classes, inputs, results }) {
  const byName = new Map(
    services.map((service, i) => [service.name, { ...service, type: classes[i] }]),
  );
  const [first, second] = results.map((result, turn) => {
    const found = new Map();
    function check(given, name) {
      if (name === "input" || action === "fork" && name === "S0") {
        return assert.equal(given, inputs[turn]);
      }
      const { type, deps, shape } = byName.get(name);
      const { unwrap, holds } = SHAPES[shape] ?? {};
      const instance = unwrap ? unwrap(given) : given;
      if (found.has(name)) return assert.equal(instance, found.get(name));
      assert.ok(instance instanceof type, name);
      if (holds) assert.ok(holds(instance, result, turn), `${name} as ${shape}`);
      found.set(name, instance);
      for (const dep of deps) check(instance[dep], dep);
    }
    check(result, services.at(action === "cycle" ? turn : -1).name);
    return found;
  });
  for (const [name, instance] of first) {
    const shared = byName.get(name).lifetime === "singleton" && action !== "cold" &&
      action !== "fork";
    if (second?.has(name)) assert.equal(instance === second.get(name), shared, name);
  }
}
