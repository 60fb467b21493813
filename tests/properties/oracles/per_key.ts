// A per-key function has one result for each key, until that key is released.
import { Service } from "../programs/service.ts";

export function perKey(world) {
  /** The calls whose key has not been released since. Each gets its `service` when it has one. */
  let calls = [];

  function receive(call, service) {
    call.service = service;
    if (call.isReleased) return void (service.isEvicted = true);
    world.check(service.tenant === call.tenant, `${call.tenant} is given ${service.name}`);
    for (const { service: other = service } of callsLike(call)) {
      world.check(other === service, `${call.tenant} has ${other.name} and ${service.name}`);
    }
  }

  function callsLike({ perKey, tenant }) {
    return calls.filter((call) => call.perKey === perKey && call.tenant === tenant);
  }

  return {
    calledPerKey(call) {
      calls.push(call);
      if (call.result instanceof Service) receive(call, call.result);
      else call.result.then((service) => receive(call, service), () => {});
    },
    began(operation) {
      if (operation.name !== "releasePerKey") return;
      operation.calls = callsLike(operation);
      for (const call of operation.calls) {
        call.isReleased = true;
        if (call.service) call.service.isEvicted = true;
      }
      calls = calls.filter(({ isReleased }) => !isReleased);
    },
    succeeded({ label, calls: released = [] }) {
      for (const { service } of released.filter(({ service }) => service?.hasDisposer)) {
        const isEnded = service.state === "closed" || service.isOverdue;
        world.check(isEnded, `${label} has left ${service.name}`);
      }
    },
  };
}
