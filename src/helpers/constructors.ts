// The helpers that choose a constructor and fill its parameters.
import { describe, isClass, isKey, spell } from "../keys/key.ts";
import { withRole } from "../keys/role.ts";
import type { Class, Dependency, DependencyForm, Key, Manifest, Resolved } from "../keys/types.ts";
import type { Token } from "../keys/types.ts";
import type { AnyDependency } from "../rules/advice.ts";
import { badArgument, checkDependencies, checkKey, checkRole, refuse } from "../rules/checks.ts";
import { fromManifest, fromParams, type ParamNamesData } from "../rules/constructors.ts";
import type { Rules } from "../rules/recipe.ts";
import type { Overloads, ParamName, ParamNames, Params, RuleHelper } from "../rules/types.ts";
import { optionalKeyOf } from "./dependencies.ts";
import { asRule } from "./values.ts";

/**
 * Lists several constructors in a manifest; a rule must then choose one. With no list, it says
 * that the class has none: it is abstract, or its constructor is private.
 *
 * @example
 * ```ts
 * import { buildContainer, overloads } from "@rulewire/inject";
 * import { assertThrows } from "@std/assert";
 *
 * abstract class Store {}
 * const container = buildContainer().apply((rc) => rc.setManifest(Store, overloads()));
 * assertThrows(() => container.get(Store), Error, "no-rule");
 * ```
 */
export function overloads<const Lists extends readonly (readonly AnyDependency[])[] = []>(
  ...lists: Lists
): Overloads<NoInfer<Lists>[number]> {
  return withRole("overloads", { overloads: lists });
}

/**
 * The parameters for {@linkcode useConstructor} and `buildWithConstructor`.
 *
 * @example
 * ```ts
 * import { buildContainer, useInstance, withParams } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * class Queue {
 *   constructor(readonly limit: number) {}
 * }
 * assertEquals(buildContainer().buildWithConstructor(Queue, withParams(useInstance(5))).limit, 5);
 * ```
 */
export function withParams<const Deps extends readonly AnyDependency[]>(
  ...deps: Deps
): Params<Deps> {
  return withRole("params", { deps: checkDependencies("withParams", deps) });
}

interface ParamNameData {
  readonly name: Key;
  readonly isOptional: boolean;
  readonly type: Key;
  readonly occurrence: number;
}

/**
 * Fills the nth parameter of the given type from another key. See {@linkcode withParamNames}.
 *
 * @param name The name or token to take the value from. In `optional(...)`, it gives way to `type`
 * where nothing supplies it.
 * @param type What the manifest lists for the parameter.
 * @param occurrence Which of the parameters of that type, counted from 1.
 */
export function paramName<K extends Key>(
  name:
    | string
    | symbol
    | Token<NoInfer<Resolved<K>>>
    | DependencyForm<NoInfer<Resolved<K>> | undefined>,
  type: K,
  occurrence = 1,
): ParamName {
  const key = optionalKeyOf(name) ?? name;
  if (!isKey(key) || isClass(key)) {
    throw badArgument("paramName", "the name", name, "a name or a token, then the type");
  }
  if (!Number.isInteger(occurrence) || occurrence < 1) {
    throw badArgument("paramName", "the occurrence", occurrence, "a whole number from 1");
  }
  return withRole(
    "paramName",
    {
      name: key,
      isOptional: key !== name,
      type: checkKey("paramName", type),
      occurrence,
    } satisfies ParamNameData,
  );
}

/**
 * Tells parameters of one type apart.
 *
 * @example
 * ```ts
 * import { buildContainer, paramName, withParamNames } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * class Login {
 *   constructor(readonly user: string, readonly host: string) {}
 * }
 * const container = buildContainer().apply((rc) =>
 *   rc.setManifest(Login, [String, String])
 *     .setRule("user", () => "admin")
 *     .setRule("host", () => "localhost")
 * );
 * const names = withParamNames(paramName("user", String), paramName("host", String, 2));
 * assertEquals(container.build(Login, names).host, "localhost");
 * ```
 */
export function withParamNames(...names: ParamName[]): ParamNames {
  const caller = "withParamNames";
  const list = names.map((name) =>
    checkRole<ParamNameData>(caller, name, "paramName", "paramName")
  );
  function rename(owner: Class, deps: readonly Dependency[], rules?: Rules): Dependency[] {
    const renamed = new Map<number, Key>();
    for (const { name, isOptional, type, occurrence } of list) {
      const positions = [...deps.keys()].filter((index) => deps[index] === type);
      const position = positions[occurrence - 1];
      const wanted = `parameter ${occurrence} of ${describe(type)}`;
      if (position === undefined) {
        const problem = `${spell(owner)} has no ${wanted}: it lists ${positions.length}`;
        throw refuse(caller, problem, `Correct paramName(${spell(name)}, ${spell(type)}, ...)`);
      }
      if (renamed.has(position)) {
        throw refuse(caller, `${wanted} is named twice`, "Give each paramName its occurrence");
      }
      renamed.set(position, isOptional && !rules?.isSupplied(name) ? type : name);
    }
    return deps.map((dep, index) => renamed.get(index) ?? dep);
  }
  const asksRules = list.some(({ isOptional }) => isOptional);
  return withRole("paramNames", { rename, asksRules } satisfies ParamNamesData);
}

/**
 * An instance of the key's own, built from the class's one manifest.
 *
 * @example
 * ```ts
 * import { buildContainer, token, useSoleConstructor } from "@rulewire/inject";
 * import { assertNotStrictEquals } from "@std/assert";
 *
 * class Cache {}
 * const PageCache = token<Cache>("PageCache");
 * const container = buildContainer().apply((rc) => rc.setRule(PageCache, useSoleConstructor(Cache)));
 * assertNotStrictEquals(container.get(PageCache), container.get(Cache));
 * ```
 */
export function useSoleConstructor<C extends Class & (new (...args: never) => unknown)>(
  type: C,
  paramNames?: ParamNames,
): RuleHelper<Resolved<C>> {
  return asRule(fromManifest("useSoleConstructor", type, paramNames));
}

/**
 * The constructor with those parameters. The class needs no manifest.
 *
 * @example
 * ```ts
 * import { buildContainer, useConstructor, useInstance, withParams } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * const container = buildContainer()
 *   .apply((rc) => rc.setRule(Date, useConstructor(Date, withParams(useInstance(0)))));
 * assertEquals(container.get(Date).getTime(), 0);
 * ```
 */
export function useConstructor<C extends Class>(
  type: C,
  params: Params<NoInfer<Manifest<C>>>,
  paramNames?: ParamNames,
): RuleHelper<Resolved<C>> {
  return asRule(fromParams("useConstructor", type, params, paramNames));
}
