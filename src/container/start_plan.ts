// Chooses what `start` builds.
import { needsRunningJob } from "../resolve/async/request.ts";
import type { Dependency, Key } from "../keys/types.ts";
import { reach } from "../owners/graph.ts";
import type { Context, Plan } from "../plan/records.ts";
import { declaredDepsOf, depsOf, isAsync, planFor, planOnce } from "../plan/plan.ts";
import { hasLifecycleHooks } from "../rules/checks.ts";
import type { Declared } from "../rules/recipe.ts";
import { entriesOf, lookUp, registeredKeys } from "../rules/registry.ts";

/**
 * The plans of all that the container has registered. A manifest is left out when it only serves
 * another key's rule, or says that there is no constructor: nobody need ever ask for its class.
 */
export function registeredPlans(context: Context): Plan[] {
  const { registry } = context;
  const needs = [...registeredKeys(registry)].flatMap((key): (Key | Declared)[] => {
    const { rule, manifest } = lookUp(registry, key);
    const entries = entriesOf(registry, key);
    return rule ?? manifest ? [key, ...entries] : entries;
  });
  const plans = needs.map((need) => planFor(context, need));
  const served = new Set<unknown>(plans.map(({ key, need, rule }) => {
    // A class stays left out when a test replaces the rule that it served.
    const type = rule.type ?? rule.assists ?? rule.replaces?.type;
    return type === key && need === key ? undefined : type;
  }));
  return plans.filter(({ need, rule: { overloads } }) =>
    !overloads || overloads.length > 0 && !served.has(need)
  );
}

/** Whether the plan only puts a child's wrappers around its parent's instance. */
function wrapsShared({ rule }: Plan): boolean {
  return rule.from !== undefined;
}

export function isEager(plan: Plan): boolean {
  if (wrapsShared(plan)) return isEager(depsOf(plan)[0]!);
  const { lifetime, fault, options } = plan;
  return (lifetime === "singleton" || !!fault) &&
    (!!options.eager || hasLifecycleHooks(options) || isAsync(plan));
}

/** What a `lazyAsync` leads to is there to be loaded later. */
function neededAtStart(plan: Plan): readonly Plan[] {
  return plan.rule.kind === "lazyAsync" ? [] : declaredDepsOf(plan);
}

/** The plans of the roots, with the keys in a form such as `all(key)` in place of the form. */
function planRoots(context: Context, roots: readonly Dependency[]): Plan[] {
  const plans = roots.map((root) => planFor(context, root));
  return [...reach(plans, (plan) => plan.key === undefined ? neededAtStart(plan) : [])];
}

/** A plan that needs all that `start` builds. */
export function planStart(context: Context, roots?: readonly Dependency[]): Plan {
  const named = new Set(roots && planRoots(context, roots));
  const deps = [...reach(roots ? named : registeredPlans(context), neededAtStart)]
    .filter((plan) =>
      named.has(plan) && (plan.lifetime === "singleton" || plan.fault) || isEager(plan)
    )
    // An ancestor's async factory may start a child, and is not waited for by that.
    .filter((plan) => plan.context === context && !wrapsShared(plan) || !needsRunningJob(plan));
  return planOnce(context, { kind: "start", bind() {} }, { deps });
}
