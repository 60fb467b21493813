// What goes wrong when an instance needs a scope that its owner is not in.
import { Failure, nameScopes, withPath } from "../errors/failure.ts";
import { nameOf } from "../keys/key.ts";
import { findPath } from "../owners/graph.ts";
import type { Kind } from "../rules/recipe.ts";
import { declaredDepsOf } from "./follow.ts";
import type { Plan } from "./records.ts";
import { spellRequest } from "./refusal.ts";

/** The kinds of scope, any one of which the plan needs to be in. Empty if it needs none. */
export function kindsOf({ lifetime, rule }: Plan): readonly Kind[] {
  return typeof lifetime === "object" ? rule.inputOf ?? [lifetime] : [];
}

function nameScope(plan: Plan): string {
  return nameScopes(kindsOf(plan));
}

/** Names the singletons that would be the next captives' holders, once the retainer is scoped. */
function mentionConsumers(retainer: Plan, consumers: readonly Plan[]): string {
  const names = consumers
    // An alias has its target's lifetime.
    .filter(({ lifetime, rule }) => lifetime === "singleton" && rule.kind !== "alias")
    .filter((plan) => plan !== retainer).map(({ key }) => nameOf(key!));
  if (names.length === 0) return "";
  return `. The new lifetime would also have to go to what holds ${nameOf(retainer.key!)}: ` +
    [...new Set(names)].join(", ");
}

/** @param consumers What holds the retainer, directly or not, nearest first. */
export function captive(scoped: Plan, retainer: Plan, consumers: readonly Plan[] = []): Failure {
  const holder = nameOf(retainer.key!);
  const life = retainer.lifetime === "singleton" ? "a singleton" : `in ${nameScope(retainer)}`;
  return new Failure(
    "captive",
    `${holder} is ${life} and would outlive ${nameOf(scoped.key!)}, in ${nameScope(scoped)}`,
    `Give ${holder} that scope as its lifetime, or inject provider(${spellRequest(scoped)}) ` +
      `and set the container's currentScope option${mentionConsumers(retainer, consumers)}`,
  );
}

/** The singleton or scoped plan that would have held what failed. */
export function retainerIn({ trail }: Failure): Plan | undefined {
  return (trail as Plan[]).slice(0, -1).findLast(({ lifetime }) => lifetime !== "transient");
}

/** The failure of a plan that finds no scope of its kind. */
export function outsideScope(scoped: Plan, retainer: Plan | undefined): Failure {
  if (retainer?.lifetime === "singleton") return captive(scoped, retainer);
  const cure = retainer === undefined || retainer === scoped
    ? "Get it from container.createScope(kind, ...inputs)"
    : `Open the ${nameScope(retainer)} of ${nameOf(retainer.key!)} inside one, ` +
      "with scope.createScope(kind, ...inputs)";
  return new Failure(
    "no-scope",
    `${nameOf(scoped.key!)} lives in ${nameScope(scoped)}, and none is open here`,
    cure,
  );
}

export function followsCurrentScope({ rule, container }: Plan): boolean {
  return rule.kind === "provider" && container.settings.currentScope !== undefined;
}

/** Whether what the plan asks for is resolved in the same place as the plan itself. */
export function passesScope(plan: Plan): boolean {
  return plan.lifetime === "transient" && !followsCurrentScope(plan);
}

/** The way from `start`, through transients only, to the first plan that meets the condition. */
export function findThroughTransients(
  start: Plan,
  wanted: (plan: Plan) => unknown,
): Plan[] | undefined {
  return findPath(start, wanted, (plan) => passesScope(plan) ? declaredDepsOf(plan) : []);
}

/** Refuses a singleton's `lazy` or `provider` at once if calling it could only ever fail. */
export function refuseCaptive(form: Plan, retainer: Plan | undefined): void {
  if (retainer?.lifetime !== "singleton") return;
  const trail = findThroughTransients(form, (plan) => kindsOf(plan).length);
  if (trail) throw withPath(captive(trail.at(-1)!, retainer), trail.slice(1));
}
