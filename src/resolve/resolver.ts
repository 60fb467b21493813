// Composes a plan's resolver from the steps that this plan has. A feature that it does not use is
// not among them, and so costs it nothing.
import { recordDependencies, recordLazyDependency } from "../owners/cell.ts";
import { reach } from "../owners/graph.ts";
import { markExternal } from "../owners/ownership.ts";
import type { Owner } from "../owners/records.ts";
import { isBuilt } from "../owners/slots.ts";
import { depsOf } from "../plan/follow.ts";
import { isAsync } from "../plan/plan.ts";
import type { Plan, ResolverStub } from "../plan/records.ts";
import type { Build, Step } from "./build.ts";
import { mayOwn, ownInstance } from "./own.ts";
import { beginInitAsync, callInit, finishBuild, runWrappers } from "./steps.ts";
import { composeTransform } from "./transform.ts";

/** The type of `resolve`, for the files that it imports. */
export type Resolve = (
  plan: Plan,
  requester: Owner,
  consumer?: Build,
  position?: number,
) => unknown;

/** Makes and stores the instance of a scoped plan that can be inlined. See inline.ts. */
export type InlineResolver = (owner: Owner, consumer: Build | undefined) => unknown;

export interface Resolver extends ResolverStub {
  /**
   * What makes an instance, or for an async plan, what runs before its first wait. The first step
   * gets the dependencies and constructs. hot/optimize.ts puts in faster copies.
   */
  steps: readonly Step[];
  /** What runs on a new instance, up to the call of `initAsync`. */
  readonly hooks: readonly Step[];
  /** What runs after that, once `initAsync` has settled. */
  readonly last: readonly Step[];
  readonly isAsync: boolean;
  isHot: boolean;
  /** Takes the place of a build and its steps, for a hot scoped plan that can be inlined. */
  resolveInline: InlineResolver | undefined;
}

function hooksOf(plan: Plan): Step[] {
  const { transforms, options } = plan;
  const steps = transforms?.map((transform) => composeTransform(plan, transform)) ?? [];
  if (options.init) steps.push(callInit);
  if (options.initAsync) steps.push(beginInitAsync);
  return steps;
}

/** The steps that give the instance to its consumers. */
function lastStepsOf({ wrappers }: Plan): Step[] {
  return wrappers ? [runWrappers, finishBuild] : [finishBuild];
}

/** Whether there is more to do than to construct, own and finish. */
export function hasExtraSteps({ hooks, last, isAsync }: Resolver): boolean {
  return hooks.length > 0 || last.length > 1 || isAsync;
}

/** The steps between handing a new instance to its owner, and the end or a wait for `initAsync`. */
export function stepsAfterOwning({ hooks, last, isAsync }: Resolver): readonly Step[] {
  return isAsync ? hooks : [...hooks, ...last];
}

function stepsOf(plan: Plan, first: Step, resolver: Resolver): Step[] {
  if (plan.rule.async) return [first];
  if (!mayOwn(plan)) return [first, ...stepsAfterOwning(resolver)];
  // The commonest list is written out, which a cold start notices.
  if (!hasExtraSteps(resolver)) return [first, ownInstance, finishBuild];
  return [first, ownInstance, ...stepsAfterOwning(resolver)];
}

/** Tells the plan's cell what its instances are about to be built on. */
function recordUses(plan: Plan): void {
  const { cell, rule, container } = plan;
  recordDependencies(cell, depsOf(plan).map((dep) => dep.cell));
  if (rule.lazyDependency !== undefined) recordLazyDependency(cell, rule.lazyDependency);
  if (rule.kind === "value" && cell.role !== "one-off") markExternal(container, rule.call!());
}

export function composeResolver(plan: Plan, first: Step): Resolver {
  recordUses(plan);
  const resolver: Resolver = {
    steps: undefined!,
    hooks: hooksOf(plan),
    last: lastStepsOf(plan),
    isAsync: isAsync(plan),
    published: 0,
    isHot: false,
    resolveInline: undefined,
  };
  resolver.steps = stepsOf(plan, first, resolver);
  return resolver;
}

/** The plan, and all that building it may have to build, as far as that is declared. */
export function plansAhead(plan: Plan): Set<Plan> {
  return reach([plan], (next) => isBuilt(next.cell) ? undefined : depsOf(next));
}
