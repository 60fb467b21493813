// Chooses what `start` builds.
import type { Dependency, Key } from "../keys/types.ts";
import { reach } from "../owners/graph.ts";
import { declaredDepsOf, depsOf } from "../plan/follow.ts";
import { isAsync, planFor, planOnce } from "../plan/plan.ts";
import type { ContainerState, Plan } from "../plan/records.ts";
import { needsRunningJob } from "../resolve/async/request.ts";
import { hasLifecycleHooks } from "../rules/checks.ts";
import type { Declared } from "../rules/recipe.ts";
import { entriesOf, lookUp, registeredKeys } from "../rules/registry.ts";

/**
 * The plans of all that the container has registered. A manifest is left out when it only serves
 * another key's rule, or says that there is no constructor: nobody need ever ask for its class.
 */
export function registeredPlans(container: ContainerState): Plan[] {
  const { registry } = container;
  const dependencies = [...registeredKeys(registry)].flatMap((key): (Key | Declared)[] => {
    const { rule, manifest } = lookUp(registry, key);
    const entries = entriesOf(registry, key);
    return rule ?? manifest ? [key, ...entries] : entries;
  });
  const plans = dependencies.map((dependency) => planFor(container, dependency));
  const served = new Set<unknown>(plans.map(({ key, requested, rule }) => {
    // A class stays left out when a test replaces the rule that it served.
    const type = rule.type ?? rule.assists ?? rule.replaces?.type;
    return type === key && requested === key ? undefined : type;
  }));
  return plans.filter(({ requested, rule: { overloads } }) =>
    !overloads || overloads.length > 0 && !served.has(requested)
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
function planRoots(container: ContainerState, roots: readonly Dependency[]): Plan[] {
  const plans = roots.map((root) => planFor(container, root));
  return [...reach(plans, (plan) => plan.key === undefined ? neededAtStart(plan) : [])];
}

/** A plan that needs all that `start` builds. */
export function planStart(container: ContainerState, roots?: readonly Dependency[]): Plan {
  const named = new Set(roots && planRoots(container, roots));
  const deps = [...reach(roots ? named : registeredPlans(container), neededAtStart)]
    .filter((plan) =>
      named.has(plan) && (plan.lifetime === "singleton" || plan.fault) || isEager(plan)
    )
    // An ancestor's async factory may start a child, and is not waited for by that.
    .filter((plan) => plan.container === container && !wrapsShared(plan) || !needsRunningJob(plan));
  return planOnce(container, { kind: "start", bind() {} }, { deps });
}
