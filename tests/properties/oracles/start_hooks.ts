// Each instance starts at most once, in a `start()` of its own container, after what it needs.
import { reach } from "../programs/service.ts";

/** The other services with hooks that it was built on, in its own container. */
export function dependenciesOf(service, mustBeDeclared = false) {
  const isFollowed = ({ how }, user) =>
    how === "injected" && !(mustBeDeclared && user.spec.kind === "lambda");
  return [...reach([service], isFollowed)]
    .filter((one) => one !== service && one.spec.hooks && one.place === service.place);
}

export function startHooks(world) {
  const { made } = world.services;
  const isDisposing = (place) => world.underWay("dispose").some((one) => place.isWithin(one.place));

  /** Whether the call has to start the service. Only a disposer shows that one has been dropped. */
  function isCovered({ place, roots }, service) {
    const { spec, state, hasDisposer, isGivenUp } = service;
    const isListed = !roots || spec.do === "setRule" && roots.includes(`k${spec.key}`);
    const latest = made.findLast((one) => one.spec === spec && one.place === place);
    return isListed && service === latest && hasDisposer && state === "live" && !isGivenUp;
  }

  return {
    began(operation) {
      if (operation.name === "start") operation.started = [];
      if (!["apply", "release"].includes(operation.name)) return;
      for (const call of world.underWay("start")) call.isOvertaken = true;
    },
    starting(service) {
      const { name, place, hooks, state, hasFailed, isGivenUp } = service;
      const calls = world.underWay("start").filter((call) => call.place === place);
      if (calls.length === 1) calls[0].started.push(service);
      world.check(calls.length > 0, `${name} starts without a start() of its container`);
      world.check(!hooks.start, `${name} starts twice`);
      world.check(!isDisposing(place), `${name} starts after dispose()`);
      const isWhole = state === "live" && !hasFailed && !isGivenUp && !service.isIn("init");
      world.check(isWhole, `${name} starts, but is half built or disposed`);
      for (const other of made.filter((one) => one.place === place)) {
        world.check(!other.isIn("start"), `${name} starts while ${other.name} does`);
      }
      for (const needed of dependenciesOf(service, calls.some(({ roots }) => roots))) {
        const isUp = (!needed.has("start") || needed.hooks.start === "done") && !needed.hooks.stop;
        world.check(isUp, `${name} starts, and ${needed.name} is not running`);
      }
    },
    succeeded(call) {
      if (call.name !== "start" || call.isOvertaken || world.underWay("release").length > 0) return;
      for (
        const { name, hooks } of made.filter((one) => one.has("start") && isCovered(call, one))
      ) {
        world.check(hooks.start, `${call.label} has not started ${name}`);
      }
    },
    failed({ name, label, place, started }) {
      if (name !== "start" || isDisposing(place)) return;
      for (const service of started) {
        world.check(!service.isStopOwed, `${label} has failed, and ${service.name} still runs`);
      }
    },
  };
}
