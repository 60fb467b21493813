// Each instance is disposed once, unless it is the caller's. The container closes only what it
// knows to be new.
import { reach, servicesIn } from "../programs/service.ts";

/** The transients among the services, and the transients that were built for those. */
function transientsFrom(services) {
  return reach(services.filter((one) => one.isTransient), ({ service }) => service.isTransient);
}

/** Whether a failed request straight to a container has to dispose this transient. */
export function isKnownToBeNew({ spec, wasAskedFor, gates }) {
  const isClosable = ["class", "initAsync"].includes(spec.kind) || spec.disposer === "option";
  return gates.factory?.isOverdue || isClosable && !wasAskedFor;
}

export function ownership(world) {
  const { made } = world.services;
  /** What requests to a container have given. The transients among those are the caller's. */
  const handedOver = [];
  /** What requests to a scope have given. */
  const inScopes = [];
  /** A transient among these may be the caller's, or not. */
  const doubtful = [];
  /** Whether a request straight to a container has failed, or has had the rules change under it. */
  let mayHaveDropped = false;

  /**
   * A transient that never reached an owner does not show which request it was built for.
   * failed_request_property_test.ts has one request at a time, and says exactly what is left.
   */
  function mayBeLeftAlone() {
    if (!mayHaveDropped) return [];
    const stored = made.filter((one) => !one.isTransient).flatMap(({ uses }) => uses);
    const owned = transientsFrom([...inScopes, ...stored.map(({ service }) => service)]);
    return made.filter((one) => one.isTransient && !owned.has(one) && !isKnownToBeNew(one));
  }

  function checkCounts() {
    const callers = transientsFrom(handedOver);
    const unclear = transientsFrom(doubtful);
    const leftAlone = new Set(mayBeLeftAlone());
    function allowedFor(service) {
      if (service.spec.kind === "value") return [0];
      // A scope's input is disposed if the key's rule has a `dispose` option just then.
      if (service.spec.kind === "input" || unclear.has(service)) return [0, 1];
      if (callers.has(service)) return [0];
      return leftAlone.has(service) ? [0, 1] : [1];
    }
    for (const service of made.filter((one) => one.hasDisposer)) {
      const [{ name, disposals }, allowed] = [service, allowedFor(service)];
      world.check(allowed.includes(disposals), `${name} is disposed ${disposals} times`);
    }
  }

  return {
    used({ user, service, how }) {
      const isDuringDisposal = user.state !== "live" || world.isAnyContainerDisposed;
      if (["lazy", "provider"].includes(how) && isDuringDisposal) doubtful.push(service);
      // What follows the current scope is that scope's, even where the provider is the caller's.
      if (how === "provider" && world.current && user.isTransient) doubtful.push(service);
    },
    began({ name }) {
      const isDirect = ({ place }) => !place.kind;
      if (name === "apply" && world.underWay("getAsync").some(isDirect)) mayHaveDropped = true;
    },
    succeeded({ isRequest, place, value }) {
      if (!isRequest) return;
      const list = place.kind ? inScopes : place.api.disposed ? doubtful : handedOver;
      list.push(...servicesIn(value));
    },
    failed({ name, isRequest, place }) {
      if (isRequest && !place.kind || name === "callLater") mayHaveDropped = true;
    },
    closed: checkCounts,
    ended: checkCounts,
  };
}
