// The rules that hand on what exists already.
import { withRole } from "../keys/role.ts";
import type { DependencyForm, Injected, Key } from "../keys/types.ts";
import { checkKey } from "../rules/checks.ts";
import { identity, type Recipe } from "../rules/recipe.ts";
import type { RuleHelper } from "../rules/types.ts";
import type { AnyValue } from "./types.ts";

export function asRule<T>(recipe: Recipe): RuleHelper<T> {
  return withRole("rule", recipe);
}

/**
 * That very value, as a rule or as a dependency. The container does not dispose it, unless the
 * rule has a `dispose` option.
 *
 * @example
 * ```ts
 * import { buildContainer, token, useInstance } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * const Region = token<string>("Region");
 * const container = buildContainer().apply((rc) => rc.setRule(Region, useInstance("north")));
 * assertEquals(container.get(Region), "north");
 * ```
 */
export function useInstance<T extends AnyValue>(value: T): RuleHelper<T> & DependencyForm<T> {
  return withRole("value", { kind: "value", call: () => value } satisfies Recipe);
}

/**
 * An alias: the same instance as the target, with the target's lifetime.
 *
 * For a generic class, write the type arguments out, as in `get(Repo<User>)`.
 *
 * @example
 * ```ts
 * import { buildContainer, get, token } from "@rulewire/inject";
 * import { assertStrictEquals } from "@std/assert";
 *
 * class SystemClock {
 *   now = Date.now;
 * }
 * const Clock = token<{ now(): number }>("Clock");
 * const container = buildContainer().apply((rc) => rc.setRule(Clock, get(SystemClock)));
 * assertStrictEquals(container.get(Clock), container.get(SystemClock));
 * ```
 */
export function get<K extends Key>(target: K): RuleHelper<Injected<K>> {
  return asRule({ kind: "alias", target, deps: [checkKey("get", target)], call: identity });
}
