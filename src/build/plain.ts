// A plan is plain if it, and all below it, only constructs or calls. Then no hook can ask for an
// instance that is unfinished, so once it is hot its instances are made without a build each.
//
// These functions do what `make` and `create` would, and call `make` wherever things are not
// ordinary. source.ts writes the same out as text.
import { mayBeDisposable } from "../owners/ownership.ts";
import type { Owner } from "../owners/records.ts";
import { BUSY, isBuilt, isInstance, occupy, UNDEFINED, valueOf } from "../owners/slots.ts";
import type { Plan } from "../plan/context.ts";
import { depsOf, isAsync } from "../plan/plan.ts";
import { createBuild, GATHERING, type Step } from "./build.ts";
import { hasHooks, isSealed, type Make, type MakePlain } from "./maker.ts";
import { holdTaken, take } from "./outcome.ts";
import { disposerOf, mayOwn, ownResult } from "./own.ts";
import { construct, endConstruction, failureOf, finish, invoke } from "./steps.ts";

/** How many dependencies, at any depth, are made without a build for one plan. */
export const MAX_PLAIN = 64;
/** A deeper request needs the checks of `enter` at each key. */
export const MAX_PLAIN_DEPTH = 64;

/** Whether the plan only constructs or calls, and has done that before. */
function onlyConstructs(plan: Plan): boolean {
  const { rule, lifetime, wrappers, maker } = plan;
  return lifetime !== "singleton" && (maker?.published ?? 0) > 0 && !hasHooks(plan) && !wrappers &&
    !isAsync(plan) && !rule.bind && rule.kind !== "lambda" &&
    (rule.kind !== "input" || lifetime !== "transient");
}

/** What is left of `room` after the plan and all below it. It is negative if they are not plain. */
function roomAfter(plan: Plan, room: number): number {
  if (isBuilt(plan.cell)) return room - 1;
  if (!onlyConstructs(plan)) return -1;
  return depsOf(plan).reduce((left, dep) => left < 0 ? left : roomAfter(dep, left), room - 1);
}

export function isPlain(plan: Plan): boolean {
  return roomAfter(plan, MAX_PLAIN) >= 0;
}

/** For each dependency, whether to make it without a build. */
export function choosePlainDeps(plan: Plan): boolean[] {
  // If another entry may finish the plan's build, that must find the transients among its parts.
  const needsParts = !isSealed(plan);
  let room = MAX_PLAIN;
  return depsOf(plan).map((dep) => {
    const left = dep.lifetime === "transient" && needsParts ? -1 : roomAfter(dep, room);
    if (left >= 0) room = left;
    return left >= 0;
  });
}

/** Whether nothing is different this time: the rules, the listeners, the scope or its slot. */
export function isOrdinary({ isReplaced, context, lifetime, cell }: Plan, owner: Owner): boolean {
  if (isReplaced || context.isTimed) return false;
  if (typeof lifetime !== "object") return true;
  return owner.kind === lifetime && owner.slots[cell.slot] === undefined;
}

/** Gives a scoped instance a build after all, since its constructor took one that is on hold. */
export function holdPlain(plan: Plan, owner: Owner, instance: unknown, takenBefore: number): void {
  const build = createBuild(plan, owner, undefined, plan);
  occupy(owner, plan.cell, build);
  endConstruction(build, instance);
  finish(build);
  holdTaken(build, takenBefore);
  take(build);
}

function composeConstruction(plan: Plan, make: Make): MakePlain {
  const { rule, cell, key, context: { activity } } = plan;
  const deps = depsOf(plan).map((dep) => composeDependency(dep, make));
  const owns = mayOwn(plan);
  const dispose = disposerOf(plan);
  return (owner, build, keeper) => {
    const { running, depth } = activity;
    activity.running = cell;
    if (key !== undefined) activity.depth++;
    try {
      const args = new Array(deps.length);
      for (let index = 0; index < deps.length; index++) {
        args[index] = deps[index]!(owner, build, keeper);
      }
      const instance = invoke(rule, args);
      if (owns && (dispose !== undefined || mayBeDisposable(instance))) {
        ownResult(plan, keeper, owner, build, instance, dispose);
      }
      return instance;
    } catch (thrown) {
      throw failureOf(thrown, plan);
    } finally {
      activity.running = running;
      activity.depth = depth;
    }
  };
}

function composeScoped(plan: Plan, construct: MakePlain): MakePlain {
  const { cell: { slot }, context: { activity: { taken } } } = plan;
  return (owner, build) => {
    const { slots } = owner;
    const takenBefore = taken.length;
    let instance;
    slots[slot] = BUSY;
    try {
      instance = construct(owner, build, plan);
    } catch (failure) {
      slots[slot] = undefined;
      throw failure;
    }
    if (taken.length > takenBefore) holdPlain(plan, owner, instance, takenBefore);
    else slots[slot] = instance === undefined ? UNDEFINED : instance;
    return instance;
  };
}

/** The function that makes a plain transient or scoped plan's instance, if all is ordinary. */
export function composePlain(plan: Plan, make: Make): MakePlain {
  const { lifetime, rule, key } = plan;
  if (typeof lifetime !== "object") return composeConstruction(plan, make);
  if (rule.kind !== "input") return composeScoped(plan, composeConstruction(plan, make));
  const index = lifetime.inputs.indexOf(key!);
  return (owner) => owner.inputs![index];
}

function composeDependency(plan: Plan, make: Make): MakePlain {
  if (isBuilt(plan.cell)) {
    // It is read from its slot each time, since a release must not leave it reachable from here.
    const { cell: { slot }, context: { owner: { slots } } } = plan;
    return (owner, build) => {
      const stored = slots[slot];
      return isInstance(stored) && !plan.isReplaced ? valueOf(stored) : make(plan, owner, build);
    };
  }
  const makePlain = composePlain(plan, make);
  return (owner, build, keeper) =>
    isOrdinary(plan, owner) ? makePlain(owner, build, keeper) : make(plan, owner, build);
}

/** A copy of `create`, for a plan that has a build while some of its dependencies need none. */
export function composeCreate(plan: Plan, create: Step, make: Make): Step {
  const { activity } = plan.context;
  const deps = depsOf(plan);
  const plain = choosePlainDeps(plan).map((is, at) => is && composeDependency(deps[at]!, make));
  if (!plain.some(Boolean)) return create;
  return (build) => {
    if (activity.depth > MAX_PLAIN_DEPTH) return create(build);
    const { owner, keeper } = build;
    const args = new Array(deps.length);
    for (let position = 0; position < deps.length; position++) {
      const makePlain = plain[position];
      args[position] = makePlain
        ? makePlain(owner, build, keeper)
        : make(deps[position]!, owner, build, position);
      if (build.stage !== GATHERING) return;
    }
    construct(build, args);
  };
}
