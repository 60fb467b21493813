// A scope's input only shadows its key. The key's plan is made as if no kind listed it, and in a
// scope that supplies the key, a second plan is followed in its place: its shadow.
//
// With `defineScope("transaction", [Db])`, the plan of Db builds the pool, and its shadow reads the
// transaction. An alias of Db has a shadow too, so that it always gives what Db gives.
import type { Key } from "../keys/types.ts";
import type { Owner } from "../owners/records.ts";
import type { Declared, Kind, Need } from "../rules/recipe.ts";
import { lookUp } from "../rules/registry.ts";
import { type Context, contextOf, type Rule } from "./records.ts";

/** What a shadow's plan is remembered under. */
export interface Shadow extends Declared {
  readonly shadowed: Need;
  readonly scopeKind: Kind;
}

export function isShadow(need: Need): need is Shadow {
  return (need as Shadow).kind === "shadow" && typeof need === "object";
}

/** The rule that reads the key from a scope of the first of these kinds. */
export function inputRule(key: Key, inputOf: readonly Kind[]): Declared & Rule {
  const lifetime = inputOf[0]!;
  const inputAt = lifetime.inputs.indexOf(key);
  return { kind: "input", key, options: { lifetime }, inputOf, inputAt };
}

/** Notes the kinds of scope in which the need, which has just been planned, is shadowed. */
export function noteShadows(context: Context, need: Need, key: Key, rule: Rule): void {
  const { registry, settings: { isolation } } = context;
  const inputOf = need === key ? lookUp(registry, key).inputOf : undefined;
  const ofTarget = rule.target === undefined ? undefined : context.shadows?.get(rule.target);
  const earlier = context.shadows?.get(need);
  context.shadows?.delete(need);
  // Most inputs have one kind and no rule, so that their own plan is all that there is.
  if (!inputOf && !ofTarget || rule.inputOf?.length === 1) return;
  if (isolation?.fakeRuleFor(registry, key, need)) return;
  const shadows = new Map<Kind, Need>();
  function add(scopeKind: Kind, isOwnPlan: boolean): void {
    // A shadow that stays the same keeps the instances that open scopes have of it.
    const known = earlier?.get(scopeKind) ?? need;
    const fresh: Shadow = { kind: "shadow", key, options: {}, shadowed: need, scopeKind };
    shadows.set(scopeKind, isOwnPlan ? need : known === need ? fresh : known);
  }
  for (const [kind, shadow] of ofTarget ?? []) add(kind, shadow === rule.target);
  for (const kind of inputOf ?? []) add(kind, kind === rule.inputOf?.[0]);
  (context.shadows ??= new Map()).set(need, shadows);
}

/** Whether any scope of the container shadows the need. */
export function isShadowed({ shadows }: Context, need: Need): boolean {
  return shadows !== undefined && shadows.has(need);
}

/** What to resolve in place of the need: its shadow in the nearest scope that has one, or itself. */
export function shadowIn(owner: Owner, need: Need): Need {
  const shadows = contextOf(owner).shadows?.get(need);
  let nearest;
  for (let scope = owner; shadows && scope.kind !== undefined; scope = scope.parent!) {
    // The scopes of a trial run have no inputs.
    if (scope.inputs!.length === 0) continue;
    // If an alias is an input itself, that counts before an input for its target.
    if (scope.kind.inputs.includes(need as Key)) return shadows.get(scope.kind) ?? need;
    nearest ??= shadows.get(scope.kind);
  }
  return nearest ?? need;
}
