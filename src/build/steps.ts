// The steps for one instance, in their order: construct, transform, init, wrap, finish. The step
// that comes between the first two is in own.ts.
import { Failure, through, toFailure } from "../errors/failure.ts";
import { isObject, nameOf } from "../keys/key.ts";
import { emit } from "../owners/events.ts";
import { isWithin } from "../owners/owner.ts";
import { borrow, isDisposable } from "../owners/ownership.ts";
import type { Plan } from "../plan/context.ts";
import { dropPromise } from "../rules/checks.ts";
import type { Transform, Wrapper } from "../rules/registry.ts";
import type { SimpleContainer } from "../rules/types.ts";
import { type Build, CONSTRUCTING, DONE, FAILED, FINISHING, type Step } from "./build.ts";
import { passChargesOn } from "./charges.ts";
import { putOnHold } from "./outcome.ts";
import { makesInstances, ownResult } from "./own.ts";

/** A class, once its manifest has been checked against its parameters. */
type Constructor = new (...args: unknown[]) => unknown;

function now(): number {
  return (globalThis.performance ?? Date).now();
}

/** What to report when the plan's own constructor, factory or lambda threw. */
export function constructionFailure(thrown: unknown, { rule, key }: Plan): Failure {
  const culprit = rule.type ?? key;
  return toFailure(thrown, `the ${rule.kind}${culprit ? ` of ${nameOf(culprit)}` : ""}`);
}

/** The same, with the plan on its path. */
export function failureOf(thrown: unknown, plan: Plan): Failure {
  return through(constructionFailure(thrown, plan), plan);
}

/** The `c` of the build's lambda, transforms and wrappers. */
function viewOf(build: Build): SimpleContainer {
  return build.plan.context.settings.view(build.owner, build);
}

export function beginConstruction(build: Build): void {
  build.stage = CONSTRUCTING;
  if (build.plan.context.isTimed) build.startedAt = now();
}

export function endConstruction(build: Build, instance: unknown): void {
  build.instance = build.value = instance;
  // An async construction may have been given up in the meantime.
  if (build.stage !== FAILED) build.stage = FINISHING;
}

export function construct(build: Build, args: unknown[]): void {
  const { type, bind, call } = build.plan.rule;
  beginConstruction(build);
  try {
    if (type !== undefined) endConstruction(build, new (type as Constructor)(...args));
    else endConstruction(build, bind ? bind(build, args) : call!(...args));
  } catch (thrown) {
    throw constructionFailure(thrown, build.plan);
  }
}

/** Takes the place of `construct` for a lambda, which asks its `c` for what it needs. */
export function callLambda(build: Build): void {
  const { call } = build.plan.rule;
  beginConstruction(build);
  try {
    endConstruction(build, call!(viewOf(build)));
  } catch (thrown) {
    throw constructionFailure(thrown, build.plan);
  }
}

/** Runs user code that comes after construction. */
export function runHook<Hook>(
  build: Build,
  name: string,
  run: (build: Build, hook: Hook) => unknown,
  hook: Hook,
): unknown {
  const { activity } = build.plan.context;
  activity.hooks++;
  try {
    return run(build, hook);
  } catch (thrown) {
    throw toFailure(thrown, `${name} of ${nameOf(build.plan.key!)}`);
  } finally {
    activity.hooks--;
  }
}

function refusePromise(result: unknown, { plan }: Build, name: string): void {
  if (!dropPromise(result)) return;
  const problem = `${name} of ${nameOf(plan.key!)} returned a promise`;
  throw new Failure("invalid-rule", problem, "Move async work to the initAsync option");
}

/** For each object, the build in which the transform last ran on it. */
function runsOf({ plan }: Build, transform: Transform): WeakMap<object, Build> {
  const all = plan.context.activity.transformed ??= new WeakMap();
  if (!all.has(transform)) all.set(transform, new WeakMap());
  return all.get(transform) as WeakMap<object, Build>;
}

/** A lambda may pass on an instance that has been through the transform under another key. */
function hasBeenThrough(build: Build, transform: Transform): boolean {
  const { type, kind } = build.plan.rule;
  if (type !== undefined || kind === "injection") return false;
  const last = runsOf(build, transform).get(build.instance as object);
  return last !== undefined && last.stage !== FAILED && !last.plan.cell.isReleased &&
    isWithin(build.owner, last.owner);
}

/** Whether the transform is to run on the build's instance. If so, it counts as having run. */
function isDue(build: Build, transform: Transform, c: SimpleContainer): boolean {
  const { plan, instance } = build;
  if (hasBeenThrough(build, transform)) return false;
  if (transform.condition && !transform.condition(c, instance, plan.key!)) return false;
  if (isObject(instance)) runsOf(build, transform).set(instance, build);
  return true;
}

function callTransform(build: Build, transform: Transform): unknown {
  const c = viewOf(build);
  if (isDue(build, transform, c)) return transform.action(c, build.instance, build.plan.key!);
}

function deferral(transform: Transform): Step {
  return (build) =>
    refusePromise(runHook(build, "a transform", callTransform, transform), build, "a transform");
}

export function transform(build: Build): void {
  const { transforms } = build.plan;
  for (let index = 0; index < transforms!.length; index++) {
    const one = transforms![index]!;
    if (one.deferred) putOnHold(build).deferred.push(deferral(one));
    else refusePromise(runHook(build, "a transform", callTransform, one), build, "a transform");
  }
}

export function callWithInstance(build: Build, hook: (instance: unknown) => unknown): unknown {
  return hook(build.instance);
}

export function init(build: Build): void {
  const result = runHook(build, "the init hook", callWithInstance, build.plan.options.init!);
  refusePromise(result, build, "the init hook");
}

function callWrapper(build: Build, wrapper: Wrapper): unknown {
  return wrapper(viewOf(build), build.value);
}

export function wrap(build: Build): void {
  const { plan, keeper } = build;
  for (const wrapper of plan.wrappers!) {
    const inner = build.value;
    const outer = build.value = runHook(build, "a wrapper", callWrapper, wrapper);
    if (!isDisposable(outer)) continue;
    // A wrapper may forward its disposal, and then disposing both would close the inner twice.
    const mayForward = plan.options.dispose !== undefined || isDisposable(inner);
    if (!mayForward) ownResult(plan, keeper, build, outer, undefined);
    else if (outer !== inner) borrow(plan.context, outer);
  }
}

function report({ plan, value }: Build, startedAt: number): void {
  if (plan.key === undefined || !makesInstances(plan)) return;
  emit(plan.context, "built", plan.key, value, now() - startedAt);
}

export function finish(build: Build): void {
  if (build.startedAt !== undefined) runHook(build, "a listener", report, build.startedAt);
  build.stage = DONE;
  if (build.charges !== undefined) passChargesOn(build);
}
