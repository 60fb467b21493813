// A signal aborts when its consumer fails or is given up, and before its consumer is stopped or
// disposed. Until then it does not.
import { servicesIn } from "../programs/service.ts";
import { neededBy } from "./disposal_order.ts";

export function signals(world) {
  const constructions = [];

  /** A per-key function has one signal for all its results, which outlives each. */
  function checkAborted({ signal, tenant }, fault) {
    if (signal && !tenant) world.check(signal.aborted, fault);
  }

  return {
    constructing(construction) {
      const { spec: { key }, facts: { signal } } = construction;
      signal?.addEventListener("abort", () => world.note("abort", key));
      constructions.push(construction);
    },
    idle() {
      for (const { spec, facts, hasThrown } of constructions) {
        if (!hasThrown && !Object.values(facts.gates).some(({ isOverdue }) => isOverdue)) continue;
        checkAborted(facts, `a k${spec.key} is given up, and its signal has not aborted`);
      }
    },
    stopping(service) {
      checkAborted(service, `${service.name} stops before its signal aborts`);
      if (world.underWay("release").length + world.underWay("start").length > 0) return;
      for (const other of world.services.made.filter((one) => one.isStopOwed && !one.hooks.stop)) {
        const isEarly = other !== service && other.signal?.aborted && !other.place.api.disposed;
        world.check(!isEarly, `the signal of ${other.name} aborts before its turn to stop`);
      }
    },
    disposing: (service) => checkAborted(service, `${service.name} ends before its signal aborts`),
    succeeded({ label, value, isAtRest }) {
      for (const given of isAtRest ? servicesIn(value) : []) {
        for (const { name, signal, hooks, gates, isEvicted } of neededBy(given, world.wiring)) {
          const isStopped = hooks.stop || hooks.start === "failed" || gates.start?.isOverdue;
          if (isStopped || isEvicted) continue;
          world.check(!signal?.aborted, `${label} gives ${name}, whose signal has aborted`);
        }
      }
    },
  };
}
