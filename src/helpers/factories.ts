// The rules that call a function, or that give one.
import type { Class, InjectedEach, Resolved } from "../keys/types.ts";
import { resolveRecipe } from "../resolve/injection_point.ts";
import type { AnyDependency, EntryAdvice } from "../rules/advice.ts";
import { checkClass, checkDependencies, checkFunction } from "../rules/checks.ts";
import type { Recipe } from "../rules/recipe.ts";
import type { RuleHelper } from "../rules/types.ts";
import type { AssistedConstructor, LeadingDependencies } from "./types.ts";
import { asRule } from "./values.ts";

export function factory(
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
export function useFactory<const Deps extends readonly AnyDependency[], T>(
  fn: (...args: InjectedEach<Deps>) => T,
  deps: Deps,
): RuleHelper<T> {
  return asRule(factory("useFactory", fn, deps));
}

/**
 * Calls `fn` with the values of `deps` and awaits the result. Use `getAsync` or `start` to build
 * it.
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
export function useAsyncFactory<const Deps extends readonly AnyDependency[], T>(
  fn: (...args: InjectedEach<Deps>) => PromiseLike<T> | T,
  deps: Deps,
): RuleHelper<T> {
  return asRule({ ...factory("useAsyncFactory", fn, deps), async: true });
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
export function useAssistedConstructor<
  C extends Class,
  const Deps extends LeadingDependencies<C>,
  Given = never,
>(
  type: C,
  leadingDeps: Deps | EntryAdvice<Given>,
): RuleHelper<AssistedConstructor<C, Deps, Resolved<C>>> {
  const caller = "useAssistedConstructor";
  return asRule({
    kind: "assisted constructor",
    assists: checkClass(caller, type),
    deps: checkDependencies(caller, leadingDeps, type),
    bind: (point, leading) => (...remaining: unknown[]) => {
      const deps = [...leading, ...remaining].map((value) => ({
        kind: "value",
        call: () => value,
      }));
      return resolveRecipe(point, { kind: "constructor", type, deps, owns: false });
    },
  });
}
