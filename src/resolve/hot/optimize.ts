// Gives a hot plan faster copies of its functions: generated ones where that is allowed, and else
// those of inline.ts. No program can tell them from the originals, except by a clock.
import { mayBeDisposable } from "../../owners/ownership.ts";
import type { Plan } from "../../plan/records.ts";
import type { Build, Step } from "../build.ts";
import { disposerOf, mayOwn, ownInstance } from "../own.ts";
import { type InlineResolver, type Resolve, type Resolver, stepsAfterOwning } from "../resolver.ts";
import { generateInline, generateSteps } from "./generate.ts";
import { canInline, copyConstruction, MAX_INLINED, resolveScoped } from "./inline.ts";

/** Looks for a disposer in the way that is fastest for a class that has been seen before. */
function ownHotInstance(build: Build): void {
  if (mayBeDisposable(build.instance)) ownInstance(build);
}

function copySteps(plan: Plan, resolver: Resolver, resolve: Resolve): Step[] {
  const first = resolver.steps[0]!;
  const owns = mayOwn(plan);
  const rest = stepsAfterOwning(resolver);
  const isWorthGenerating = plan.dependencies.length <= MAX_INLINED &&
    (plan.dependencies.length > 0 || owns);
  const all = isWorthGenerating && generateSteps(plan, first, rest, resolve);
  if (all) return [all];
  const own = disposerOf(plan) ? ownInstance : ownHotInstance;
  return [copyConstruction(plan, first, resolve), ...owns ? [own] : [], ...rest];
}

function copyInline(plan: Plan, resolve: Resolve): InlineResolver {
  const generated = !plan.rule.inputOf && generateInline(plan, resolve);
  return generated || ((owner, build) => resolveScoped(plan, owner, build, resolve));
}

export function optimize(plan: Plan, resolver: Resolver, resolve: Resolve): void {
  resolver.isHot = true;
  // A copy would be made for dependencies that the plan no longer has.
  if (plan.isReplaced) return;
  // A transient keeps its build. If a request to a container fails, the disposable instances made
  // for it are found through that build: see dispose_on_failure.ts.
  if (typeof plan.lifetime === "object" && canInline(plan)) {
    resolver.resolveInline = copyInline(plan, resolve);
  } else if (!plan.rule.async && plan.rule.kind !== "input") {
    resolver.steps = copySteps(plan, resolver, resolve);
  }
}
