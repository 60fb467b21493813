// What happens when a request comes to a build that is under way already. Mostly that is a cycle.
//
// But a transform may ask for something that is still gathering its dependencies further up the
// stack. That build is run a second time and finished from the inside, which is how a cycle closes.
import { withPath } from "../../errors/failure.ts";
import { reach } from "../../owners/graph.ts";
import { isBuilt } from "../../owners/slots.ts";
import { depsOf } from "../../plan/follow.ts";
import { isAsync } from "../../plan/plan.ts";
import type { Plan } from "../../plan/records.ts";
import { CIRCULAR, notReady } from "../../plan/refusal.ts";
import { type Build, CONSTRUCTING, DONE, FINISHING, GATHERING, NOT_RUNNING } from "../build.ts";
import { putOnHold } from "./hold.ts";

export function refuseCycle(plan: Plan): never {
  throw withPath(CIRCULAR, plan);
}

/** Whether user code can get at an unfinished instance of the plan. */
function hasEarlyHooks({ transforms, options }: Plan): boolean {
  return transforms !== undefined || options.init !== undefined;
}

/**
 * Whether only its first run can finish a build of the plan. A hook below it could run it again,
 * and an async key below it could have its transient dependencies begun ahead of it.
 */
export function cannotBeReentered(plan: Plan): boolean {
  const unbuiltDeps = (next: Plan) => depsOf(next).filter(({ cell }) => !isBuilt(cell));
  return ![...reach(unbuiltDeps(plan), unbuiltDeps)].some((dep) =>
    hasEarlyHooks(dep) || isAsync(dep)
  );
}

/** Gives a build that was opened earlier, or throws if it can be neither run nor taken. */
export function joinBuild(build: Build): Build {
  const { plan, stage, hooksAtEntry } = build;
  if (stage === DONE) return build;
  if (stage === GATHERING && hooksAtEntry !== NOT_RUNNING) {
    const hasHookBegun = plan.container.family.hooks > hooksAtEntry;
    if (!hasHookBegun || cannotBeReentered(plan)) refuseCycle(plan);
  }
  if (isAsync(plan)) throw withPath(notReady(plan), plan);
  // A transform can have the instance early, but not in place of a wrapper that is yet to come.
  if (stage === CONSTRUCTING || stage === FINISHING && plan.wrappers) refuseCycle(plan);
  if (stage === FINISHING) putOnHold(build);
  return build;
}
