// Turns drawn changes of the wiring into modules.
import { get, useInstance } from "../../../mod.ts";
import { KEYS } from "./draw.ts";
import { ruleOf } from "./rules.ts";
import { servicesIn } from "./service.ts";

/** Unless the wiring is wild, drops what could close a cycle or is plainly captive. */
function needsOf({ wiring, kinds }, { key, lifetime }, needs) {
  const { isWild, rules, hasCurrentScope } = wiring;
  const isCaptive = ({ target, form }) =>
    lifetime === "singleton" && rules[target].lifetime in kinds &&
    !(form === "provider" && hasCurrentScope);
  return needs.map(({ skip, form }) => ({ form, target: key + 1 + skip }))
    .filter((need) => isWild || need.target < KEYS && !isCaptive(need))
    .map(({ form, target }) => ({ form, target: target % KEYS, key: `k${target % KEYS}` }));
}

function transformOf(world, spec) {
  const { services, containers } = world;
  const [need] = needsOf(world, spec, spec.need ? [spec.need] : []);
  /** An alias or a value hands on an object that has other keys, and other containers, too. */
  function howOf(service, isOwn) {
    const mayCloseCycle = need.target <= service.spec.key;
    return isOwn || !mayCloseCycle && containers.length === 1 ? "transform" : "visit";
  }
  return (c, instance) => {
    const [service] = servicesIn(instance);
    if (!service) return;
    world.note("transform", service.name);
    const isOwn = service.spec.key === spec.key && service.spec.lifetime !== undefined;
    if (need) {
      const value = services.ask(() => c.get(need.key));
      // It sets a field, which a second run on the same object overwrites.
      service.uses = service.uses.filter((use) => use.need !== need);
      services.use(service, value, howOf(service, isOwn), need);
    }
    if (spec.fails) services.failOnce(spec, isOwn ? service : undefined);
  };
}

function registrationOf(world, spec) {
  const needs = needsOf(world, spec, spec.needs);
  if (["alias", "perKey", "asyncPerKey"].includes(spec.kind)) {
    for (const { target } of needs) world.takenUnseen.add(target);
  }
  if (spec.kind === "alias" && needs.length > 0) return [get(needs[0].key)];
  if (spec.kind !== "value") return ruleOf(world, spec, needs);
  const value = world.services.create({ key: spec.key, kind: "value", disposer: "sync" });
  return [useInstance(value), { lifetime: "singleton" }];
}

function register(world, rc, change) {
  const key = `k${change.key}`;
  if (change.do === "removeRule") rc.removeRule(key);
  else if (change.do === "wrapRule") rc.wrapRule(key, (_, inner) => ({ inner }));
  else if (change.do === "transform") {
    rc.setTransformRule(key, transformOf(world, change), { deferred: change.deferred });
  } else rc[change.do](key, ...registrationOf(world, change));
}

export function moduleOf(world, changes) {
  return (rc) => changes.forEach((change) => register(world, rc, change));
}
