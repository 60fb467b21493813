import { isObject } from "../keys/key.ts";
import type { Key, Resolved } from "../keys/types.ts";
import { planOnce } from "../plan/plan.ts";
import { containerOf } from "../plan/records.ts";
import { ensureReady, request } from "../resolve/request.ts";
import { badArgument, checkKey } from "../rules/checks.ts";
import { ownerBehind } from "./scope.ts";
import type { Scope } from "./types.ts";

/**
 * Runs the key's transforms, the general ones included, on an object that was made elsewhere, and
 * returns it. The object is neither stored nor owned.
 *
 * @example
 * ```ts
 * import { buildContainer, injectInto } from "@rulewire/inject";
 * import { assertStrictEquals } from "@std/assert";
 *
 * class Clock {}
 * class Widget {
 *   clock?: Clock;
 * }
 * const container = buildContainer()
 *   .apply((rc) => rc.setTransformRule(Widget, (c, widget) => void (widget.clock = c.get(Clock))));
 * assertStrictEquals(injectInto(container, Widget, new Widget()).clock, container.get(Clock));
 * ```
 */
export function injectInto<K extends Key, T extends Resolved<K> & object>(
  containerOrScope: Scope,
  key: K,
  object: T,
): T {
  const caller = "injectInto";
  const owner = ownerBehind(containerOrScope);
  if (!owner) {
    throw badArgument(caller, "the container", containerOrScope, "a container or a scope");
  }
  checkKey(caller, key);
  if (!isObject(object)) throw badArgument(caller, "the object", object, "an object", key);
  ensureReady(owner);
  const plan = planOnce(containerOf(owner), { kind: "injection", call: () => object }, { key });
  return request(plan, owner) as T;
}
