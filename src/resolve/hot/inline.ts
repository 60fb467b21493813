// A plan is plain if it, and all below it, only constructs or calls. Then no hook can ask for an
// instance that is unfinished, so once it is hot its instances are made without a build each.
//
// These functions do what `make` and `create` would, and call `make` wherever things are not
// ordinary. source.ts writes the same out as text.
import { mayBeDisposable } from "../../owners/ownership.ts";
import type { Owner } from "../../owners/records.ts";
import { BUSY, isBuilt, isInstance, occupy, UNDEFINED, valueOf } from "../../owners/slots.ts";
import type { Context, Plan } from "../../plan/records.ts";
import { isDeferring } from "../../plan/cures.ts";
import { depsOf, isAsync } from "../../plan/plan.ts";
import { isShadowed } from "../../plan/shadows.ts";
import { type Build, createBuild, GATHERING, type Step } from "../build.ts";
import { hasEarlyHooks, isSealed, type Make } from "../resolver.ts";
import { isDueIn } from "../open_build.ts";
import { holdTaken, take } from "../outcome.ts";
import { disposerOf, mayOwn, ownResult } from "../own.ts";
import { construct, endConstruction, failureOf, finish, invoke } from "../steps.ts";

/** How many dependencies, at any depth, are made without a build for one plan. */
export const MAX_PLAIN = 64;
/** A deeper request needs the checks of `enter` at each key. */
export const MAX_PLAIN_DEPTH = 64;

/** Whether the plan only constructs or calls, and has done that before. */
function onlyConstructs(plan: Plan): boolean {
  const { rule, lifetime, wrappers, maker } = plan;
  if (lifetime === "singleton" || !maker?.published) return false;
  if (hasEarlyHooks(plan) || wrappers || isAsync(plan)) return false;
  return !rule.bind && rule.kind !== "lambda";
}

/** What is left of `room` after the plan and all below it. It is negative if they are not plain. */
function roomAfter(context: Context, plan: Plan, room: number): number {
  if (isShadowed(context, plan.need)) return -1;
  if (isBuilt(plan.cell)) return room - 1;
  if (!onlyConstructs(plan)) return -1;
  return depsOf(plan).reduce(
    (left, dep) => left < 0 ? left : roomAfter(context, dep, left),
    room - 1,
  );
}

export function isPlain(plan: Plan): boolean {
  return roomAfter(plan.context, plan, MAX_PLAIN) >= 0;
}

/** For each dependency, whether to make it without a build. */
export function choosePlainDeps(plan: Plan): boolean[] {
  // If another entry may finish the plan's build, that must find the transients among its parts.
  const needsParts = !isSealed(plan);
  let room = MAX_PLAIN;
  return depsOf(plan).map((dep) => {
    const left = dep.lifetime === "transient" && needsParts
      ? -1
      : roomAfter(plan.context, dep, room);
    if (left >= 0) room = left;
    return left >= 0;
  });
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

/** @param build The nearest build above the plan, if there is one. */
function constructPlain(
  plan: Plan,
  owner: Owner,
  build: Build | undefined,
  keeper: Plan | undefined,
  make: Make,
): unknown {
  const { rule, options, context: { activity } } = plan;
  const { running, depth } = activity;
  const deps = plan.deps!;
  activity.running = plan.cell;
  if (plan.key !== undefined) activity.depth++;
  try {
    const args = new Array(deps.length);
    for (let index = 0; index < deps.length; index++) {
      args[index] = plainValue(deps[index]!, owner, build, keeper, make);
    }
    const instance = invoke(rule, args);
    if ((options.dispose !== undefined || mayBeDisposable(instance)) && mayOwn(plan)) {
      ownResult(plan, keeper, owner, build, instance, disposerOf(plan));
    }
    return instance;
  } catch (thrown) {
    throw failureOf(thrown, plan);
  } finally {
    activity.running = running;
    activity.depth = depth;
  }
}

/** Makes and stores the instance of a plain scoped plan that is due in the owner. */
export function makeScoped(
  plan: Plan,
  owner: Owner,
  build: Build | undefined,
  make: Make,
): unknown {
  if (plan.rule.inputAt !== undefined) return owner.inputs![plan.rule.inputAt];
  const { cell: { slot }, context: { activity: { taken } } } = plan;
  const { slots } = owner;
  const takenBefore = taken.length;
  let instance;
  slots[slot] = BUSY;
  try {
    instance = constructPlain(plan, owner, build, plan, make);
  } catch (failure) {
    slots[slot] = undefined;
    throw failure;
  }
  if (taken.length > takenBefore) holdPlain(plan, owner, instance, takenBefore);
  else slots[slot] = instance === undefined ? UNDEFINED : instance;
  return instance;
}

function plainValue(
  plan: Plan,
  owner: Owner,
  build: Build | undefined,
  keeper: Plan | undefined,
  make: Make,
): unknown {
  const { lifetime, context, cell } = plan;
  if (typeof lifetime === "object") {
    if (isDueIn(plan, owner) && !context.isTimed) return makeScoped(plan, owner, build, make);
  } else if (lifetime === "singleton") {
    const stored = context.owner.slots[cell.slot];
    if (isInstance(stored) && !plan.isReplaced) return valueOf(stored);
  } else if (!plan.isReplaced && !context.isTimed) {
    return constructPlain(plan, owner, build, keeper, make);
  }
  return make(plan, owner, build);
}

/** A `lazy` or a `provider` runs no user code when it is made, so its build need not be entered. */
function makeDeferred(plan: Plan, owner: Owner, asker?: Build): unknown {
  const site = createBuild(plan, owner, asker, asker?.keeper);
  try {
    endConstruction(site, plan.rule.bind!(site, []));
  } catch (thrown) {
    throw failureOf(thrown, plan);
  }
  finish(site);
  return site.value;
}

/** The function that gives the value of a hot plan's dependency that is not plain. */
export function chooseMake(plan: Plan, make: Make): Make {
  return isDeferring(plan) && plan.maker?.published ? makeDeferred : make;
}

/** A copy of `create`, for a plan that has a build while some of its dependencies need none. */
export function copyCreate(plan: Plan, create: Step, make: Make): Step {
  const { activity } = plan.context;
  const deps = depsOf(plan);
  const isPlainAt = choosePlainDeps(plan);
  const makeAt = deps.map((dep) => chooseMake(dep, make));
  if (!isPlainAt.includes(true) && !makeAt.includes(makeDeferred)) return create;
  return (build) => {
    if (activity.depth > MAX_PLAIN_DEPTH) return create(build);
    const { owner, keeper } = build;
    const args = new Array(deps.length);
    for (let position = 0; position < deps.length; position++) {
      args[position] = isPlainAt[position]
        ? plainValue(deps[position]!, owner, build, keeper, make)
        : makeAt[position]!(deps[position]!, owner, build, position);
      if (build.stage !== GATHERING) return;
    }
    construct(build, args);
  };
}
