// Runs inside each measured process: checks the results, then prints nanoseconds per operation.
import assert from "node:assert/strict";

const WARM_UP_MS = 1000;
const BATCH_MS = 40;
const BATCHES = 7;

/** Checks the last two operations: the whole graph, and what they do and do not share. */
function verify({ action, services, classes, inputs, results }) {
  const byName = new Map(
    services.map((service, i) => [service.name, { ...service, type: classes[i] }]),
  );
  const [first, second] = results.map((result, turn) => {
    const found = new Map();
    function check(instance, name) {
      if (name === "input" || action === "fork" && name === "S0") {
        return assert.equal(instance, inputs[turn]);
      }
      if (found.has(name)) return assert.equal(instance, found.get(name));
      const { type, deps, resource } = byName.get(name);
      assert.ok(instance instanceof type, name);
      if (resource) assert.ok(resource === "async" ? instance.opened : instance.closed, name);
      found.set(name, instance);
      for (const dep of deps) check(instance[dep], dep);
    }
    check(result, services.at(action === "cycle" ? turn : -1).name);
    return found;
  });
  for (const [name, instance] of first) {
    const shared = byName.get(name).lifetime === "singleton" && action !== "cold" &&
      action !== "fork";
    if (second.has(name)) assert.equal(instance === second.get(name), shared, name);
  }
}

export async function measure(program) {
  async function time(count) {
    const start = performance.now();
    await program.run(count);
    return performance.now() - start;
  }
  await time(2);
  verify(program);

  let count = 1;
  for (const end = performance.now() + WARM_UP_MS; performance.now() < end;) {
    if (await time(count) < BATCH_MS) count *= 2;
  }
  const times = [];
  while (times.length < BATCHES) times.push(await time(count) / count);
  // Again, since a library may have changed its ways while it got hot.
  await time(2);
  verify(program);
  console.log(times.sort((a, b) => a - b)[BATCHES >> 1] * 1e6);
}
