// The steps for one instance: construct, transform, init, wrap.
import { Failure, through, toFailure } from "../errors/failure.ts";
import { isObject, nameOf } from "../keys/key.ts";
import { dropPromise } from "../rules/checks.ts";
import type { Transform } from "../rules/registry.ts";
import { emit, isWithin } from "./context.ts";
import { type Build, CONSTRUCTING, type Constructor, DONE, FINISHING, type Plan } from "./model.ts";
import { borrowed, isDisposable, keep, makesInstances, own } from "./ownership.ts";
import { publish } from "./store.ts";

/**
 * The synchronous request that is running. It is shared by all containers because a constructor
 * may ask any of them, and is back at rest whenever the stack is empty.
 */
export const running: {
  build: Build | undefined;
  /** The plan whose short cut is running, in place of a build. */
  hot: Plan | undefined;
  /** How many keys deep it is. */
  depth: number;
  /** How many constructors, factories and hooks are on the stack. Lambda rules do not count. */
  level: number;
} = { build: undefined, hot: undefined, depth: 0, level: 0 };

/** The build in which each transform last ran on an object. */
const transformed = new WeakMap<Transform, WeakMap<object, Build>>();

function now(): number {
  return (globalThis.performance ?? Date).now();
}

/** What to report when the plan's own constructor, factory or lambda threw. */
export function constructionFailure(thrown: unknown, { rule, key }: Plan): Failure {
  const culprit = rule.type ?? key;
  return toFailure(thrown, `the ${rule.kind}${culprit ? ` of ${nameOf(culprit)}` : ""}`);
}

/** The same, with the plan on its path, for a short cut. */
export function failureOf(thrown: unknown, plan: Plan): Failure {
  return through(constructionFailure(thrown, plan), plan);
}

/** Runs user code that comes after construction. */
export function hook<T>({ plan }: Build, name: string, action: () => T): T {
  running.level++;
  try {
    return action();
  } catch (thrown) {
    throw toFailure(thrown, `${name} of ${nameOf(plan.key!)}`);
  } finally {
    running.level--;
  }
}

function syncHook(build: Build, name: string, action: () => unknown): void {
  if (!dropPromise(hook(build, name, action))) return;
  const problem = `${name} of ${nameOf(build.plan.key!)} returned a promise`;
  throw new Failure("invalid-rule", problem, "Move async work to the initAsync option");
}

function invoke(build: Build): unknown {
  const { type, call, bind } = build.plan.rule;
  running.level++;
  try {
    return type
      ? new (type as Constructor)(...build.args)
      : bind
      ? bind(build)
      : call!(...build.args);
  } finally {
    running.level--;
  }
}

/** It stays on the stack while a lambda asks for more, so it has as few variables as it can. */
export function construct(build: Build): void {
  const { context, rule: { kind, call } } = build.plan;
  build.stage = CONSTRUCTING;
  if (context.timed) build.startedAt = now();
  try {
    build.instance = kind === "lambda"
      ? call!(context.settings.view(build.owner, build))
      : invoke(build);
  } catch (thrown) {
    throw constructionFailure(thrown, build.plan);
  }
}

/** Takes charge of the new instance. It is owned at once, so a failed `init` leaks nothing. */
export function accept(build: Build): void {
  const { plan, owner, instance, keeper } = build;
  build.value = instance;
  build.stage = FINISHING;
  keep(plan, owner, keeper, instance);
}

export function transform(build: Build, rule: Transform): void {
  const { instance, owner, plan } = build;
  const runs = transformed.get(rule) ?? new WeakMap<object, Build>();
  // A lambda may pass on an instance that has been through this transform under another key.
  const last = runs.get(instance as object);
  if (last && !last.failure && !last.plan.released && isWithin(owner, last.owner)) return;
  syncHook(build, "a transform", () => {
    const c = plan.context.settings.view(owner, build);
    if (rule.condition && !rule.condition(c, instance, plan.key!)) return;
    if (isObject(instance)) transformed.set(rule, runs.set(instance, build));
    return rule.action(c, instance, plan.key!);
  });
}

export function initialise(build: Build): void {
  const { transforms, options: { init } } = build.plan;
  if (transforms) {
    for (const rule of transforms) {
      if (!rule.deferred) transform(build, rule);
      else {
        (build.deferred ??= []).push(rule);
        build.holds ??= [];
      }
    }
  }
  if (init) syncHook(build, "the init hook", () => init(build.instance));
}

function wrap(build: Build): void {
  const { plan, owner, keeper } = build;
  for (const wrapper of plan.wrappers!) {
    const inner = build.value;
    const outer = hook(
      build,
      "a wrapper",
      () => wrapper(plan.context.settings.view(owner, build), inner),
    );
    // A wrapper may forward its disposal, and then disposing both would close the inner twice.
    if (!plan.options.dispose && !isDisposable(inner)) own(owner, outer, plan, keeper);
    else if (outer !== inner && isDisposable(outer)) borrowed.add(outer);
    build.value = outer;
  }
}

export function handOver(build: Build): void {
  const { plan, startedAt } = build;
  if (plan.wrappers) wrap(build);
  if (startedAt !== undefined && plan.key !== undefined && makesInstances(plan)) {
    const elapsed = now() - startedAt;
    hook(build, "a listener", () => emit(plan.context, "built", plan.key, build.value, elapsed));
  }
  build.stage = DONE;
  build.parts = undefined;
  if (!build.holds) publish(build);
}
