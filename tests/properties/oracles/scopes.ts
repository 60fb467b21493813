// Inside a scope, its inputs shadow their keys. Nothing of a scope is seen from outside it, except
// by a singleton's provider while that scope is the current one.
import { reach, servicesIn } from "../programs/service.ts";

function isOfScope({ place }) {
  return place?.kind !== undefined;
}

function givesTask(api, task) {
  try {
    return api.get("task") === task;
  } catch {
    return false;
  }
}

export function scopes(world) {
  /** @param from The scopes in which the service was asked for, the nearest first. */
  function checkSeen(asker, from, service, key?) {
    for (const one of reach([service], ({ how }) => how === "injected")) {
      const isVisible = !isOfScope(one) || from.includes(one.place);
      world.check(isVisible, `${asker} gets ${one.name} of another scope`);
    }
    const input = from.map(({ inputs }) => inputs.get(key)).find(Boolean);
    world.check(!input || service === input, `${asker} gets ${service.name}, not ${input?.name}`);
  }

  return {
    opened({ api, container, scopes }) {
      if (api.disposed) return;
      const task = scopes.find(({ kind }) => kind === "task");
      world.check(!task || givesTask(api, task), "a scope opens outside the scope of its opener");
      world.check(api.get("container") === container, "a scope opens in another container");
    },
    idle() {
      for (const { api, parent } of world.places.filter(({ kind }) => kind)) {
        world.check(api.disposed || !parent.api.disposed, "a scope outlives its parent");
      }
    },
    succeeded({ label, isRequest, place, key, value }) {
      if (!isRequest) return;
      for (const service of servicesIn(value)) checkSeen(label, place.scopes, service, key);
    },
    used({ user, service, how, need }) {
      if (user.isTransient || !["injected", "lazy", "provider"].includes(how)) return;
      const key = need.form === "all" ? undefined : need.key;
      const { current, containers, wiring } = world;
      if (isOfScope(user)) {
        if (how !== "provider") checkSeen(user.name, user.place.scopes, service, key);
      } else if (how === "provider" && wiring.hasCurrentScope && current) {
        const mustFollow = containers.length === 1 && !current.api.disposed;
        checkSeen(user.name, current.scopes, service, mustFollow ? key : undefined);
        if (isOfScope(service)) world.note("follow", service.name);
      } else checkSeen(user.name, [], service);
    },
  };
}
