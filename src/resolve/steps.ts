// The steps for one instance, in their order: construct, own, transform, init, wrap, finish. The
// second and third are in own.ts and transform.ts.
import { Failure, toFailure, withPath } from "../errors/failure.ts";
import { nameOf } from "../keys/key.ts";
import { emit } from "../owners/events.ts";
import { isDisposable, markExternal, mayBeDisposable } from "../owners/ownership.ts";
import type { Plan } from "../plan/records.ts";
import { dropPromise } from "../rules/checks.ts";
import type { Recipe } from "../rules/recipe.ts";
import type { Wrapper } from "../rules/registry.ts";
import type { SimpleContainer } from "../rules/types.ts";
import { type Build, CONSTRUCTING, DONE, FAILED, FINISHING } from "./build.ts";
import { belongsToCaller, passCleanupsToConsumer } from "./dispose_on_failure.ts";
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
  return withPath(constructionFailure(thrown, plan), plan);
}

/** The `c` of the build's lambda, transforms and wrappers. */
export function viewOf(build: Build): SimpleContainer {
  return build.plan.container.settings.view(build.owner, build);
}

export function beginConstruction(build: Build): void {
  build.stage = CONSTRUCTING;
  if (build.plan.container.isTimed) build.startedAt = now();
}

export function endConstruction(build: Build, instance: unknown): void {
  build.instance = build.value = instance;
  // An async construction may have been given up in the meantime.
  if (build.stage !== FAILED) build.stage = FINISHING;
}

/** Calls the recipe's constructor or function. Spreading takes longer than most constructors do. */
export function invoke({ type, call }: Recipe, args: unknown[]): unknown {
  if (type === undefined) return call!(...args);
  const Type = type as Constructor;
  switch (args.length) {
    case 0:
      return new Type();
    case 1:
      return new Type(args[0]);
    case 2:
      return new Type(args[0], args[1]);
    case 3:
      return new Type(args[0], args[1], args[2]);
    default:
      return new Type(...args);
  }
}

export function construct(build: Build, args: unknown[]): void {
  const { rule } = build.plan;
  beginConstruction(build);
  try {
    endConstruction(build, rule.bind ? rule.bind(build, args) : invoke(rule, args));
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
  const { family } = build.plan.container;
  family.hooks++;
  try {
    return run(build, hook);
  } catch (thrown) {
    throw toFailure(thrown, `${name} of ${nameOf(build.plan.key!)}`);
  } finally {
    family.hooks--;
  }
}

export function refusePromise(result: unknown, { plan }: Build, name: string): void {
  if (!dropPromise(result)) return;
  const problem = `${name} of ${nameOf(plan.key!)} returned a promise`;
  throw new Failure("invalid-rule", problem, "Move async work to the initAsync option");
}

function callWithInstance(build: Build, hook: (instance: unknown) => unknown): unknown {
  return hook(build.instance);
}

export function callInit(build: Build): void {
  const result = runHook(build, "the init hook", callWithInstance, build.plan.options.init!);
  refusePromise(result, build, "the init hook");
}

export function beginInitAsync(build: Build): void {
  const { initAsync } = build.plan.options;
  build.initialising = runHook(build, "the initAsync hook", callWithInstance, initAsync!);
}

function callWrapper(build: Build, wrapper: Wrapper): unknown {
  return wrapper(viewOf(build), build.value);
}

export function runWrappers(build: Build): void {
  const { plan, retainer, owner } = build;
  for (const wrapper of plan.wrappers!) {
    const inner = build.value;
    const outer = build.value = runHook(build, "a wrapper", callWrapper, wrapper);
    if (!mayBeDisposable(outer) || !isDisposable(outer)) continue;
    // A wrapper may forward its disposal, and then disposing both would close the inner twice.
    const mayForward = plan.options.dispose !== undefined || isDisposable(inner);
    if (mayForward && outer !== inner) markExternal(plan.container, outer);
    else if (!mayForward && !belongsToCaller(owner, retainer)) {
      ownResult(plan, retainer, owner, build, outer, undefined);
    }
  }
}

function emitBuilt({ plan, value }: Build, startedAt: number): void {
  if (plan.key === undefined || !makesInstances(plan)) return;
  emit(plan.container, "built", plan.key, value, now() - startedAt);
}

export function finishBuild(build: Build): void {
  if (build.startedAt !== undefined) runHook(build, "a listener", emitBuilt, build.startedAt);
  build.stage = DONE;
  if (build.disposeOnFailure !== undefined) passCleanupsToConsumer(build);
}
