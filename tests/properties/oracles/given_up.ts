// A construction that has failed or timed out is disposed as soon as its own work has settled, and
// not sooner. That it is disposed once, and by the end of the container's disposal if it exists by
// then, is in ownership.ts. That nothing waits for it is in programs/run.ts.
import { reach, servicesIn } from "../programs/service.ts";
import { isKnownToBeNew } from "./ownership.ts";

function isInitialising({ gates }) {
  return gates.init !== undefined && !gates.init.isOpen;
}

export function givenUp(world) {
  const { made } = world.services;
  const constructions = [];

  /** A retry may be about to get the same object. It may still be waiting for a dependency. */
  function mayBeRetried({ spec, gates, isTransient }) {
    const isRunning = ({ gates: { factory, init } }) => factory?.isAwaited || init?.isAwaited;
    const mayBeRetry = (other) => other.spec.key === spec.key || spec.needs.length > 0;
    return gates.factory?.isOverdue && !isTransient &&
      constructions.some((other) => isRunning(other) && mayBeRetry(other));
  }

  /** A transform can let a consumer take an instance that then fails. It stays with its owner. */
  function wasTaken(service) {
    if (service.hasFailedDeferred && world.takenUnseen.has(service.spec.key)) return true;
    return made.some(({ uses }) => uses.some((use) => use.service === service)) ||
      constructions.some(({ given }) => servicesIn(given).includes(service));
  }

  return {
    constructing: ({ spec, given, facts: { gates } }) => constructions.push({ spec, given, gates }),
    disposing(service) {
      const isLastChance = service.isGivenUp && world.isAnyContainerDisposed;
      const fault = `${service.name} is disposed during its initAsync`;
      world.check(!isInitialising(service) || isLastChance, fault);
    },
    idle() {
      // Disposers run one at a time, so one may be waiting for its turn.
      if (made.some((one) => one.isIn("dispose"))) return;
      const isDisposing = world.underWay("dispose").some(({ place }) => place.api.disposed);
      for (const service of made.filter((one) => one.hasFailed || one.isGivenUp)) {
        if (service.state !== "live" || !service.hasDisposer || isInitialising(service)) continue;
        // A disposal that has begun keeps its own order, and first awaits what is in flight.
        if (isDisposing && !service.isGivenUp) continue;
        const mayBeShared = service.isTransient && !isKnownToBeNew(service);
        const fault = `${service.name} is given up, and not disposed`;
        world.check(mayBeShared || mayBeRetried(service) || wasTaken(service), fault);
      }
    },
    succeeded({ label, value, isRequest }) {
      if (!isRequest) return;
      for (const one of reach(servicesIn(value), ({ how }) => how === "injected")) {
        world.check(!one.isGivenUp, `${label} gives ${one.name}, which is given up`);
      }
    },
  };
}
