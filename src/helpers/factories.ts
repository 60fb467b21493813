// The rules that call a function, or that give one.
import { type Build, DISPOSING, type Recipe } from "../engine/model.ts";
import { own } from "../engine/ownership.ts";
import { planOnce } from "../engine/plan.ts";
import { explain } from "../engine/explain.ts";
import { ensureOpen, request } from "../engine/request.ts";
import { CIRCULAR } from "../engine/store.ts";
import type { Class, Dependency, InjectedEach, Resolved } from "../keys/types.ts";
import { checkClass, checkDependencies, checkFunction } from "../rules/checks.ts";
import type { RuleHelper } from "../rules/types.ts";
import type { AssistedConstructor, LeadingDependencies } from "./types.ts";
import { asRule } from "./values.ts";

function factory(
  caller: string,
  fn: unknown,
  deps: unknown,
): Required<Pick<Recipe, "call">> & Recipe {
  const call = checkFunction(caller, "the factory", fn);
  return { kind: "factory", call, deps: checkDependencies(caller, deps), owns: true };
}

/**
 * Calls `fn` with the values of `deps`. Unlike a lambda's, its dependencies can be validated.
 *
 * @example
 * ```ts
 * import { buildContainer, token, useFactory } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * const Host = token<string>("Host", { default: () => "localhost" });
 * const container = buildContainer()
 *   .apply((rc) => rc.setRule(URL, useFactory((host) => new URL(`http://${host}`), [Host])));
 * assertEquals(container.get(URL).hostname, "localhost");
 * ```
 */
export function useFactory<const Deps extends readonly Dependency[], T>(
  fn: (...args: InjectedEach<Deps>) => T,
  deps: Deps,
): RuleHelper<T> {
  return asRule(factory("useFactory", fn, deps));
}

/**
 * Calls `fn` with the values of `deps` and awaits the result. Use `getAsync` or `start` to build it.
 *
 * @example
 * ```ts
 * import { buildContainer, token, useAsyncFactory } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * const Motd = token<string>("Motd");
 * const container = buildContainer()
 *   .apply((rc) => rc.setRule(Motd, useAsyncFactory(() => new Response("hello").text(), [])));
 * assertEquals(await container.getAsync(Motd), "hello");
 * ```
 */
export function useAsyncFactory<const Deps extends readonly Dependency[], T>(
  fn: (...args: InjectedEach<Deps>) => PromiseLike<T> | T,
  deps: Deps,
): RuleHelper<T> {
  return asRule({ ...factory("useAsyncFactory", fn, deps), async: true });
}

/** Follows a recipe long after `holder` was built, with the same errors and hooks as any other. */
function buildFor(holder: Build, recipe: Recipe): unknown {
  const { owner } = holder;
  ensureOpen(owner, DISPOSING);
  return request(planOnce(owner.context, { ...recipe, owns: false }), owner, holder);
}

/**
 * A function that constructs the class: the container supplies the leading parameters and the
 * caller the rest. The caller owns the result.
 *
 * @example
 * ```ts
 * import { buildContainer, token, useAssistedConstructor } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * class Printer {}
 * class Report {
 *   constructor(readonly printer: Printer, readonly title: string) {}
 * }
 * const NewReport = token<(title: string) => Report>("NewReport");
 * const container = buildContainer()
 *   .apply((rc) => rc.setRule(NewReport, useAssistedConstructor(Report, [Printer])));
 * assertEquals(container.get(NewReport)("Sales").title, "Sales");
 * ```
 */
export function useAssistedConstructor<C extends Class, const Deps extends LeadingDependencies<C>>(
  type: C,
  leadingDeps: Deps,
): RuleHelper<AssistedConstructor<C, Deps, Resolved<C>>> {
  const caller = "useAssistedConstructor";
  return asRule({
    kind: "assisted constructor",
    assists: checkClass(caller, type),
    deps: checkDependencies(caller, leadingDeps, type),
    bind: (holder) => (...remaining: unknown[]) => {
      const deps = [...holder.args, ...remaining].map((value) => ({
        kind: "value",
        call: () => value,
      }));
      return buildFor(holder, { kind: "constructor", type, deps });
    },
  });
}

/**
 * A function that calls `fn(key, ...resolved)` once per key and remembers the result. The results
 * are disposed with the function's owner.
 *
 * @example
 * ```ts
 * import { buildContainer, token, usePerKey } from "@rulewire/inject";
 * import { assertStrictEquals } from "@std/assert";
 *
 * const CacheFor = token<(tenant: string) => Map<string, string>>("CacheFor");
 * const cacheFor = buildContainer()
 *   .apply((rc) => rc.setRule(CacheFor, usePerKey(() => new Map(), [])))
 *   .get(CacheFor);
 * assertStrictEquals(cacheFor("north"), cacheFor("north"));
 * ```
 */
export function usePerKey<K, const Deps extends readonly Dependency[], T>(
  fn: (key: K, ...args: InjectedEach<Deps>) => T,
  deps: Deps,
): RuleHelper<(key: K) => T> {
  const { call, deps: checked } = factory("usePerKey", fn, deps);
  function bind(holder: Build): (key: unknown) => unknown {
    const { owner, plan, keeper, args } = holder;
    const results = new Map<unknown, unknown>();
    const underWay = new Set<unknown>();
    // The results are made after the function's consumers, yet must be disposed after them too.
    owner.context.hasLateUses = true;
    return (key) => {
      ensureOpen(owner, DISPOSING);
      if (results.has(key)) return results.get(key);
      if (underWay.has(key)) throw explain(CIRCULAR, owner);
      underWay.add(key);
      try {
        const result = buildFor(holder, { kind: "factory", call: () => call(key, ...args) });
        own(owner, result, plan, keeper);
        results.set(key, result);
        return result;
      } finally {
        underWay.delete(key);
      }
    };
  }
  return asRule({ kind: "per-key factory", deps: checked, bind });
}
