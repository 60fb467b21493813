// A plan can be inlined if it, and all below it, only constructs or calls. Then no hook can ask for
// an instance that is unfinished, so once it is hot its instances are made without a build each.
//
// These functions do what those of resolve.ts would, and call `resolve` wherever things are not
// ordinary. generate.ts writes the same out as text.
import { mayBeDisposable } from "../../owners/ownership.ts";
import type { Owner } from "../../owners/records.ts";
import { BUSY, isBuilt, isInstance, occupySlot, UNDEFINED, valueOf } from "../../owners/slots.ts";
import { isDeferring } from "../../plan/cures.ts";
import { depsOf } from "../../plan/follow.ts";
import type { ContainerState, Plan } from "../../plan/records.ts";
import { isShadowed } from "../../plan/shadows.ts";
import { type Build, createBuild, GATHERING, type Step } from "../build.ts";
import { holdTaken, takeValue } from "../cycles/hold.ts";
import { cannotBeReentered } from "../cycles/reenter.ts";
import { isDueIn } from "../open_build.ts";
import { disposerOf, mayOwn, ownResult } from "../own.ts";
import { hasExtraSteps, type Resolve, type Resolver } from "../resolver.ts";
import { construct, endConstruction, failureOf, finishBuild, invoke } from "../steps.ts";

/** How many dependencies, at any depth, are made without a build for one plan. */
export const MAX_INLINED = 64;
/** A deeper request needs the checks of `runBuild` at each key. */
export const MAX_INLINE_DEPTH = 64;

/** Whether the plan only constructs or calls, and has done that before. */
function onlyConstructs({ rule, lifetime, resolver }: Plan): boolean {
  if (lifetime === "singleton" || !resolver?.published) return false;
  if (hasExtraSteps(resolver as Resolver)) return false;
  return !rule.bind && rule.kind !== "lambda";
}

/** What is left of `room` after the plan and all below it. Negative if they cannot be inlined. */
function roomAfter(container: ContainerState, plan: Plan, room: number): number {
  if (isShadowed(container, plan.requested)) return -1;
  if (isBuilt(plan.cell)) return room - 1;
  if (!onlyConstructs(plan)) return -1;
  return depsOf(plan).reduce(
    (left, dep) => left < 0 ? left : roomAfter(container, dep, left),
    room - 1,
  );
}

export function canInline(plan: Plan): boolean {
  return roomAfter(plan.container, plan, MAX_INLINED) >= 0;
}

/** For each dependency, whether to make it without a build. */
export function chooseInlinedDeps(plan: Plan): boolean[] {
  // If a second run may finish the plan's build, it must find the builds of the transients.
  const needsBuilds = !cannotBeReentered(plan);
  let room = MAX_INLINED;
  return depsOf(plan).map((dep) => {
    const left = dep.lifetime === "transient" && needsBuilds
      ? -1
      : roomAfter(plan.container, dep, room);
    if (left >= 0) room = left;
    return left >= 0;
  });
}

/** Gives a scoped instance a build after all, since its constructor took one that is on hold. */
export function holdInlined(
  plan: Plan,
  owner: Owner,
  instance: unknown,
  takenBefore: number,
): void {
  const build = createBuild(plan, owner, undefined, plan);
  occupySlot(owner, plan.cell, build);
  endConstruction(build, instance);
  finishBuild(build);
  holdTaken(build, takenBefore);
  takeValue(build);
}

/** @param build The nearest build above the plan, if there is one. */
function constructInline(
  plan: Plan,
  owner: Owner,
  build: Build | undefined,
  retainer: Plan | undefined,
  resolve: Resolve,
): unknown {
  const { rule, options, container: { family } } = plan;
  const { running, depth } = family;
  const deps = plan.deps!;
  family.running = plan.cell;
  if (plan.key !== undefined) family.depth++;
  try {
    const args = new Array(deps.length);
    for (let index = 0; index < deps.length; index++) {
      args[index] = inlineValue(deps[index]!, owner, build, retainer, resolve);
    }
    const instance = invoke(rule, args);
    if ((options.dispose !== undefined || mayBeDisposable(instance)) && mayOwn(plan)) {
      ownResult(plan, retainer, owner, build, instance, disposerOf(plan));
    }
    return instance;
  } catch (thrown) {
    throw failureOf(thrown, plan);
  } finally {
    family.running = running;
    family.depth = depth;
  }
}

/** Makes and stores the instance of an inlined scoped plan that is due in the owner. */
export function resolveScoped(
  plan: Plan,
  owner: Owner,
  build: Build | undefined,
  resolve: Resolve,
): unknown {
  if (plan.rule.inputAt !== undefined) return owner.inputs![plan.rule.inputAt];
  const { cell: { slot }, container: { family: { taken } } } = plan;
  const { slots } = owner;
  const takenBefore = taken.length;
  let instance;
  slots[slot] = BUSY;
  try {
    instance = constructInline(plan, owner, build, plan, resolve);
  } catch (failure) {
    slots[slot] = undefined;
    throw failure;
  }
  if (taken.length > takenBefore) holdInlined(plan, owner, instance, takenBefore);
  else slots[slot] = instance === undefined ? UNDEFINED : instance;
  return instance;
}

function inlineValue(
  plan: Plan,
  owner: Owner,
  build: Build | undefined,
  retainer: Plan | undefined,
  resolve: Resolve,
): unknown {
  const { lifetime, container, cell } = plan;
  if (typeof lifetime === "object") {
    if (isDueIn(plan, owner) && !container.isTimed) {
      return resolveScoped(plan, owner, build, resolve);
    }
  } else if (lifetime === "singleton") {
    const stored = container.owner.slots[cell.slot];
    if (isInstance(stored) && !plan.isReplaced) return valueOf(stored);
  } else if (!plan.isReplaced && !container.isTimed) {
    return constructInline(plan, owner, build, retainer, resolve);
  }
  return resolve(plan, owner, build);
}

/** A `lazy` or a `provider` runs no user code when it is made, so it does without `runBuild`. */
function resolveLazyForm(plan: Plan, owner: Owner, consumer?: Build): unknown {
  const point = createBuild(plan, owner, consumer, consumer?.retainer);
  try {
    endConstruction(point, plan.rule.bind!(point, []));
  } catch (thrown) {
    throw failureOf(thrown, plan);
  }
  finishBuild(point);
  return point.value;
}

/** The function that gives the value of a hot plan's dependency that is not inlined. */
export function chooseResolve(plan: Plan, resolve: Resolve): Resolve {
  return isDeferring(plan) && plan.resolver?.published ? resolveLazyForm : resolve;
}

/** A copy of the first step, for a plan that has a build while some dependencies need none. */
export function copyConstruction(
  plan: Plan,
  original: Step,
  resolve: Resolve,
): Step {
  const { family } = plan.container;
  const deps = depsOf(plan);
  const isInlinedAt = chooseInlinedDeps(plan);
  const resolveAt = deps.map((dep) => chooseResolve(dep, resolve));
  if (!isInlinedAt.includes(true) && !resolveAt.includes(resolveLazyForm)) {
    return original;
  }
  return (build) => {
    if (family.depth > MAX_INLINE_DEPTH) return original(build);
    const { owner, retainer } = build;
    const args = new Array(deps.length);
    for (let position = 0; position < deps.length; position++) {
      args[position] = isInlinedAt[position]
        ? inlineValue(deps[position]!, owner, build, retainer, resolve)
        : resolveAt[position]!(deps[position]!, owner, build, position);
      if (build.stage !== GATHERING) return;
    }
    construct(build, args);
  };
}
