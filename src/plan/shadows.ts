// A scope's input only shadows its key. The key's plan is made as if no kind listed it, and in a
// scope that supplies the key, a second plan is followed in its place: its shadow.
//
// With `defineScope("transaction", [Db])`, the plan of Db builds the pool, and its shadow reads the
// transaction. An alias of Db has a shadow too, so that it always gives what Db gives.
import type { Key } from "../keys/types.ts";
import type { Owner } from "../owners/records.ts";
import type { Declared, Kind, Resolvable } from "../rules/recipe.ts";
import { lookUp } from "../rules/registry.ts";
import { containerOf, type ContainerState, type Rule } from "./records.ts";

/** What a shadow's plan is remembered under. */
export interface Shadow extends Declared {
  readonly shadowed: Resolvable;
  readonly scopeKind: Kind;
}

export function isShadow(dependency: Resolvable): dependency is Shadow {
  return (dependency as Shadow).kind === "shadow" && typeof dependency === "object";
}

/** The rule that reads the key from a scope of the first of these kinds. */
export function inputRule(key: Key, inputOf: readonly Kind[]): Declared & Rule {
  const lifetime = inputOf[0]!;
  const inputAt = lifetime.inputs.indexOf(key);
  return { kind: "input", key, options: { lifetime }, inputOf, inputAt };
}

/** Notes the kinds of scope in which the dependency, which has just been planned, is shadowed. */
export function noteShadows(
  container: ContainerState,
  dependency: Resolvable,
  key: Key,
  rule: Rule,
): void {
  const { registry, settings: { isolation } } = container;
  const inputOf = dependency === key ? lookUp(registry, key).inputOf : undefined;
  const ofTarget = rule.target === undefined ? undefined : container.shadows?.get(rule.target);
  const earlier = container.shadows?.get(dependency);
  container.shadows?.delete(dependency);
  // Most inputs have one kind and no rule, so that their own plan is all that there is.
  if (!inputOf && !ofTarget || rule.inputOf?.length === 1) return;
  if (isolation?.fakeRuleFor(registry, key, dependency)) return;
  const shadows = new Map<Kind, Resolvable>();
  function add(scopeKind: Kind, isOwnPlan: boolean): void {
    // A shadow that stays the same keeps the instances that open scopes have of it.
    const known = earlier?.get(scopeKind) ?? dependency;
    const fresh: Shadow = { kind: "shadow", key, options: {}, shadowed: dependency, scopeKind };
    shadows.set(scopeKind, isOwnPlan ? dependency : known === dependency ? fresh : known);
  }
  for (const [kind, shadow] of ofTarget ?? []) add(kind, shadow === rule.target);
  for (const kind of inputOf ?? []) add(kind, kind === rule.inputOf?.[0]);
  (container.shadows ??= new Map()).set(dependency, shadows);
}

/** Whether any scope of the container shadows the dependency. */
export function isShadowed({ shadows }: ContainerState, dependency: Resolvable): boolean {
  return shadows !== undefined && shadows.has(dependency);
}

/** The dependency's shadow in the nearest scope that has one, or else the dependency itself. */
export function shadowIn(owner: Owner, dependency: Resolvable): Resolvable {
  const shadows = containerOf(owner).shadows?.get(dependency);
  let nearest;
  for (let scope = owner; shadows && scope.kind !== undefined; scope = scope.parent!) {
    // The scopes of a trial run have no inputs.
    if (scope.inputs!.length === 0) continue;
    // If an alias is an input itself, that counts before an input for its target.
    if (scope.kind.inputs.includes(dependency as Key)) return shadows.get(scope.kind) ?? dependency;
    nearest ??= shadows.get(scope.kind);
  }
  return nearest ?? dependency;
}
