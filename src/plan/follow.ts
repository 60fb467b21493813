// Leads from one plan to another: to its dependencies, its shadow in a scope, or its successor.
import { reach } from "../owners/graph.ts";
import type { Cell, Owner } from "../owners/records.ts";
import type { Recipe } from "../rules/recipe.ts";
import { createPlan, keyOf, planFor, planOnce } from "./plan.ts";
import { containerOf, type Plan } from "./records.ts";
import { shadowIn } from "./shadows.ts";

function linkDependencies(plan: Plan): readonly Plan[] {
  const { container, dependencies, rule: { from = container }, cell } = plan;
  const deps = new Array<Plan>(dependencies.length);
  for (let index = 0; index < deps.length; index++) {
    const dependency = dependencies[index]!;
    const known = from.plans.get(dependency);
    if (known) deps[index] = known;
    else if (keyOf(dependency) !== undefined) deps[index] = createPlan(from, dependency);
    else {
      // A form lasts as long as the plan that lists it, and is linked with it.
      const isKept = plan.key === undefined
        ? cell.role === "form"
        : container.plans.has(plan.requested);
      deps[index] = planOnce(from, dependency as Recipe, { role: isKept ? "form" : "one-off" });
      depsOf(deps[index]!);
    }
  }
  plan.deps = deps;
  if (container.dependents && container.plans.get(plan.requested) === plan) {
    container.dependents.unindexed.push(plan);
  }
  return deps;
}

/** The plans of the dependencies. They are found at first use, which lets plans form a cycle. */
export function depsOf(plan: Plan): readonly Plan[] {
  return plan.deps ?? linkDependencies(plan);
}

/** The plans, and then what each alias among them stands for. A ring ends before it comes round. */
export function withAliasTargets(plans: Plan[]): Plan[] {
  return [...reach(plans, (plan) => plan.rule.kind === "alias" ? depsOf(plan) : undefined)];
}

/** Like `depsOf`, or the plan of what a `lazy` or a `provider` gives later. */
export function declaredDepsOf(plan: Plan): readonly Plan[] {
  const { lazyDependency } = plan.rule;
  return lazyDependency === undefined ? depsOf(plan) : [planFor(plan.container, lazyDependency)];
}

/** The plan itself, unless a scope around the owner shadows it. */
export function planIn(owner: Owner, plan: Plan): Plan {
  const dependency = shadowIn(owner, plan.requested);
  return dependency === plan.requested ? plan : planFor(containerOf(owner), dependency);
}

/**
 * The plan to follow now. That is the successor of a replaced one, except for the requests that a
 * release lets finish on the instances that it is about to dispose.
 */
export function currentPlan(plan: Plan): Plan {
  return plan.isReplaced && !isDraining(plan.cell) ? planFor(plan.container, plan.requested) : plan;
}

/** A cell that had lost its slot before the release began has no place for an instance. */
function isDraining({ draining, hasSlot, lifetime }: Cell): boolean {
  return draining > 0 && (hasSlot || lifetime === "transient");
}
