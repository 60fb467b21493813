// Composes a plan's maker from the steps that this plan has. A feature that it does not use is not
// among them, and so costs it nothing.
import { recordDependencies, recordLazyDependency } from "../owners/cell.ts";
import { reach } from "../owners/graph.ts";
import { markExternal } from "../owners/ownership.ts";
import type { Owner } from "../owners/records.ts";
import { isBuilt } from "../owners/slots.ts";
import { depsOf, isAsync } from "../plan/plan.ts";
import type { Plan, ResolverStub } from "../plan/records.ts";
import type { Build, Step } from "./build.ts";
import { mayOwn, ownInstance } from "./own.ts";
import { finishBuild, init, runWrappers } from "./steps.ts";
import { composeTransform } from "./transform.ts";

/** The type of `resolve`, for the files that it imports. */
export type Resolve = (
  plan: Plan,
  requester: Owner,
  consumer?: Build,
  position?: number,
) => unknown;

/** Makes and stores the instance of a scoped plan that is plain. See plain.ts. */
export type InlineResolver = (owner: Owner, consumer: Build | undefined) => unknown;

export interface Resolver extends ResolverStub {
  /** The first gets the dependencies and constructs. specialise.ts puts in faster copies. */
  steps: readonly Step[];
  isHot: boolean;
  /** Takes the place of a build and its steps, for a hot scoped plan that is plain. */
  resolveInline: InlineResolver | undefined;
  /** The transforms and `init` of an async plan, which job.ts runs apart from the other steps. */
  hooks: readonly Step[] | undefined;
}

/** The transforms and `init`. An async job awaits `initAsync` after these: see job.ts. */
export function hooksOf(plan: Plan): Step[] {
  const transforms = plan.transforms?.map((transform) => composeTransform(plan, transform)) ?? [];
  return plan.options.init ? [...transforms, init] : transforms;
}

/** The steps that give the instance to its consumers. */
export function lastStepsOf({ wrappers }: Plan): Step[] {
  return wrappers ? [runWrappers, finishBuild] : [finishBuild];
}

/** Whether user code can get at an unfinished instance of the plan. A wrapper hides it until done. */
export function hasEarlyHooks({ transforms, options }: Plan): boolean {
  return transforms !== undefined || options.init !== undefined;
}

function stepsOf(plan: Plan, first: Step): Step[] {
  const owns = mayOwn(plan);
  // The commonest list is written out, which a cold start notices.
  if (owns && !hasEarlyHooks(plan) && plan.wrappers === undefined) {
    return [first, ownInstance, finishBuild];
  }
  return [first, ...owns ? [ownInstance] : [], ...hooksOf(plan), ...lastStepsOf(plan)];
}

/** Tells the plan's cell what its instances are about to be built on. */
function recordUses(plan: Plan): void {
  const { cell, rule, container } = plan;
  recordDependencies(cell, depsOf(plan).map((dep) => dep.cell));
  if (rule.lazyDependency !== undefined) recordLazyDependency(cell, rule.lazyDependency);
  if (rule.kind === "value" && cell.sort !== "one-off") markExternal(container, rule.call!());
}

export function composeResolver(plan: Plan, first: Step): Resolver {
  recordUses(plan);
  return {
    steps: stepsOf(plan, first),
    published: 0,
    isHot: false,
    resolveInline: undefined,
    hooks: undefined,
  };
}

/** The plan, and all that building it may have to build, as far as that is declared. */
export function plansAhead(plan: Plan): Set<Plan> {
  return reach([plan], (next) => isBuilt(next.cell) ? undefined : depsOf(next));
}

/**
 * Whether nothing but its first entry can finish a build of the plan. It takes a hook below it to
 * enter it again, and something async below it to prepare its parts.
 */
export function isSealed(plan: Plan): boolean {
  const unbuiltDeps = (next: Plan) => depsOf(next).filter(({ cell }) => !isBuilt(cell));
  return ![...reach(unbuiltDeps(plan), unbuiltDeps)].some((dep) =>
    hasEarlyHooks(dep) || isAsync(dep)
  );
}
