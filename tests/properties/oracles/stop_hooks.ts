// Each instance that started stops once, before anything that it uses is stopped or disposed.
import { neededBy } from "./disposal_order.ts";
import { dependenciesOf } from "./start_hooks.ts";

export function stopHooks(world) {
  const { wiring, services: { made } } = world;
  /** Those that had to stop when their container's `dispose()` was called. */
  const dueAtDisposal = new Set();

  /** `dispose()` runs one hook at a time, its children's first. See also start_property_test.ts. */
  function checkOrderOfDisposal({ name, place }) {
    for (const other of made.filter((one) => one.isStopOwed && one.place.isWithin(place))) {
      const comesFirst = other.place === place ? other.isIn("stop") : dueAtDisposal.has(other);
      world.check(!comesFirst, `${name} stops before ${other.name} has`);
    }
  }

  return {
    began({ name, place }) {
      if (name !== "dispose" || place.api.disposed) return;
      const isDue = (one) => one.isStopOwed && one.place.isWithin(place);
      for (const service of made.filter(isDue)) dueAtDisposal.add(service);
    },
    stopping(service) {
      const { name, place, hooks } = service;
      world.check(!hooks.stop, `${name} stops twice`);
      world.check(!service.has("start") || hooks.start === "done", `${name} stops unstarted`);
      world.check(!service.hasFailed && !service.isGivenUp, `${name} stops, but was never built`);
      if (service.isOverdue) return;
      for (const needed of neededBy(service, wiring)) {
        world.check(needed.state === "live", `${name} stops after ${needed.name} is disposed`);
      }
      for (const consumer of made.filter((one) => one.hooks.start && one.isStopOwed)) {
        const isEarly = dependenciesOf(consumer).includes(service);
        world.check(!isEarly, `${name} stops before its consumer ${consumer.name}`);
      }
      if (!dueAtDisposal.has(service)) return;
      world.check(!place.api.disposed, `${name} stops after its container's disposal has begun`);
      const isAlone = world.underWay("release").length + world.underWay("start").length === 0;
      if (isAlone) checkOrderOfDisposal(service);
    },
    disposing(used) {
      for (const user of made.filter((one) => one.isStopOwed || one.isIn("start"))) {
        const fault = `${used.name} is disposed before ${user.name} has stopped`;
        world.check(!neededBy(user, wiring).has(used), fault);
      }
    },
    ended() {
      for (const service of made.filter((one) => one.has("stop") && !one.hooks.stop)) {
        const isOwed = service.hooks.start === "done" || service.isStopOwed;
        world.check(!isOwed, `${service.name} never stops`);
      }
    },
  };
}
