// The dependency forms that are resolved when they are called.
import { findThroughTransients, kindsOf, refuseCaptive } from "../engine/captive.ts";
import { isWithin } from "../engine/context.ts";
import { type Build, DISPOSING, DONE, LATE, type Plan, PROVIDED } from "../engine/model.ts";
import { identity, planFor, planOnce } from "../engine/plan.ts";
import { explain } from "../engine/explain.ts";
import { conclude, ensureOpen, noteUse, request } from "../engine/request.ts";
import { advance, enter } from "../engine/resolve.ts";
import { openBuild } from "../engine/store.ts";
import type { Dependency, DependencyForm, Injected } from "../keys/types.ts";
import { checkDependency } from "../rules/checks.ts";
import { asForm } from "./dependencies.ts";

function laterForm<T>(
  kind: string,
  dependency: Dependency,
  bindCall: (holder: Build, dependency: Dependency) => () => unknown,
): DependencyForm<T> {
  return asForm({
    kind,
    later: checkDependency(kind, dependency),
    bind(build) {
      refuseCaptive(build.plan, build.keeper);
      return bindCall(build, dependency);
    },
  });
}

function bindLazy(holder: Build, dependency: Dependency): () => unknown {
  const { owner } = holder;
  // The build is remembered, not its value, because a failure elsewhere may yet withdraw it.
  let build: Build | undefined;
  return () => {
    if (build?.stage === DONE && !build.holds) return build.value;
    ensureOpen(owner, DISPOSING);
    if (!build || build.failure) {
      const plan = planOnce(owner.context, { kind: "call", deps: [dependency], call: identity });
      noteUse(holder, plan, LATE);
      build = openBuild(plan, owner, holder)!;
    }
    try {
      enter(build, advance);
      return conclude(build);
    } catch (thrown) {
      throw explain(thrown, owner, holder);
    }
  };
}

/**
 * Gives a function that resolves the dependency at its first call and remembers the result. It
 * breaks a cycle, as long as the constructor does not call it.
 *
 * @example
 * ```ts
 * import { buildContainer, lazy } from "@rulewire/inject";
 * import { assertStrictEquals } from "@std/assert";
 *
 * class Router {
 *   constructor(readonly app: () => App) {}
 * }
 * class App {
 *   constructor(readonly router: Router) {}
 * }
 * const app = buildContainer()
 *   .apply((rc) => rc.setManifest(App, [Router]).setManifest(Router, [lazy(App)]))
 *   .get(App);
 * assertStrictEquals(app.router.app(), app);
 * ```
 */
export function lazy<D extends Dependency>(dependency: D): DependencyForm<() => Injected<D>> {
  return laterForm("lazy", dependency, bindLazy);
}

const scopeUsers = /* @__PURE__ */ new WeakMap<Plan, boolean>();

/** Whether the plan needs a scope, or has a lambda that might. */
function mayNeedScope(plan: Plan): boolean {
  if (!scopeUsers.has(plan)) {
    const found = findThroughTransients(
      plan,
      (next) =>
        kindsOf(next).length || next.rule.kind === "input" ||
        next.rule.kind === "lambda" && next.lifetime === "transient",
    );
    scopeUsers.set(plan, !!found);
  }
  return scopeUsers.get(plan)!;
}

function bindProvider(holder: Build, dependency: Dependency): () => unknown {
  const { owner } = holder;
  const { currentScope } = owner.context.settings;
  // What follows the running request is that request's, and not held by the singleton that asks.
  const follower = currentScope && { ...holder, keeper: undefined };
  return () => {
    ensureOpen(owner, DISPOSING);
    const plan = planFor(owner.context, dependency);
    if (!follower || !mayNeedScope(plan)) return request(plan, owner, holder, PROVIDED);
    const scope = currentScope();
    if (!scope || !isWithin(scope, owner)) return request(plan, owner, follower, PROVIDED);
    ensureOpen(scope, DISPOSING);
    return request(planFor(scope.context, dependency), scope, follower, PROVIDED);
  };
}

/**
 * Gives a function that resolves the dependency at each call. In a container with `currentScope`,
 * a scoped key comes from the scope of the running request.
 *
 * @example
 * ```ts
 * import { buildContainer, provider } from "@rulewire/inject";
 * import { assertNotStrictEquals } from "@std/assert";
 *
 * class Job {}
 * const newJob = buildContainer()
 *   .apply((rc) => rc.setManifest(Job, [], { lifetime: "transient" }))
 *   .get(provider(Job));
 * assertNotStrictEquals(newJob(), newJob());
 * ```
 */
export function provider<D extends Dependency>(dependency: D): DependencyForm<() => Injected<D>> {
  return laterForm("provider", dependency, bindProvider);
}
