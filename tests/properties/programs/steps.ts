// What each drawn step does. None waits for its outcome, so the steps overlap.
import { defineScope } from "../../../mod.ts";
import { KEYS } from "./draw.ts";
import { moduleOf } from "./modules.ts";
import { reach } from "./service.ts";

export const NAMES = Array.from({ length: KEYS }, (_, key) => `k${key}`);

export function request(world, name, place, key, facts = {}, onError?) {
  const operation = { name, place, key, isRequest: true, ...facts };
  void world.track(operation, () => place.api[name](key), onError);
}

/** From the start of a disposal, only disposers may call these. */
export function laterCallsOf(world) {
  const isDisposing = world.isAnyContainerDisposed || world.isCurrentScopeEnding;
  const holders = isDisposing ? [] : [...reach(world.received, () => true)];
  return holders.filter(({ state }) => state === "live").flatMap(({ later }) => later);
}

export function callLater(world, { form, call }) {
  void world.track({ name: "callLater", key: form }, call);
}

/** Has a container learn of a kind whose scopes the program never asks for anything. */
function learnKind({ api }, { how, inputs }) {
  const kind = defineScope("unused", inputs.map((key) => NAMES[key]));
  if (how === "declareScope") api.apply((rc) => rc.declareScope(kind));
  else if (how === "lifetime") api.apply((rc) => rc.setRule("unused", () => 0, { lifetime: kind }));
  else api.createScope(kind, ...inputs.map(() => ({}))).disposeSync();
}

export function take(world, step) {
  const pick = (list) => list[step.at % list.length];
  const [place, container] = [pick(world.places), pick(world.containers)];
  const key = NAMES[step.key];
  const track = (place, action, facts?) =>
    void world.track({ name: step.do, place, key, ...facts }, action);
  switch (step.do) {
    case "get":
    case "getAsync":
      return request(world, step.do, place, key, {}, () => {
        const keys = { same: [key], all: NAMES }[step.retries] ?? [];
        for (const next of keys) request(world, step.do, place, next);
      });
    case "openGate":
      return void world.scheduler.open(step.at);
    case "createScope":
      return track(place, () => void world.openScope(place, step.kind));
    case "enterScope":
      return track(place, () => {
        world.current = place.kind ? place : world.openScope(place, "job");
      });
    case "createChild":
      return track(container, () => world.createChild(container, step.changes));
    case "apply":
      return track(container, () => void container.api.apply(moduleOf(world, step.changes)));
    case "learnKind":
      return track(container, () => learnKind(container, step));
    case "start": {
      const roots = step.roots?.map((root) => NAMES[root]);
      return track(container, () => container.api.start(roots), { roots, key: roots?.join() });
    }
    case "release":
      return track(container, () => container.api.release(key));
    case "callLater": {
      const later = pick(laterCallsOf(world));
      return later && callLater(world, later);
    }
    case "callPerKey": {
      const perKey = pick(world.perKeyFunctions.filter((one) => world.mayCall(one)));
      return perKey && track(undefined, () => world.callPerKey(perKey, step.tenant));
    }
    case "releasePerKey": {
      const { tenant } = step;
      const perKey = pick(world.perKeyFunctions.filter(({ release }) => release));
      return perKey && track(undefined, () => perKey.release(tenant), { perKey, tenant });
    }
    case "dispose":
    case "disposeSync": {
      const target = pick(world.places.slice(step.mayPickRoot ? 0 : 1));
      return target && track(target, () => target.api[step.do]());
    }
  }
}
