// The rules that give a function which makes one instance for each key that it is called with.
import type { InjectedEach } from "../keys/types.ts";
import {
  circularAt,
  disposeResult,
  ensureUsable,
  resolveRecipe,
} from "../resolve/injection_point.ts";
import { isInDisposer, resolveRecipeAsync } from "../resolve/injection_point.ts";
import type { AnyDependency } from "../rules/advice.ts";
import type { InjectionPoint } from "../rules/recipe.ts";
import type { RuleHelper } from "../rules/types.ts";
import { factory } from "./factories.ts";
import type { AsyncPerKey } from "./types.ts";
import { asRule } from "./values.ts";

type Make = (key: unknown) => unknown;

function perKeyRule<T>(
  caller: string,
  fn: unknown,
  given: unknown,
  remember: (point: InjectionPoint, make: Make) => unknown,
): RuleHelper<T> {
  const { call, deps } = factory(caller, fn, given);
  return asRule({
    kind: "per-key factory",
    deps,
    bind: (point, args) => remember(point, (key) => call(key, ...args)),
  });
}

function rememberResults(point: InjectionPoint, make: Make): Make {
  const results = new Map<unknown, unknown>();
  const underWay = new Set<unknown>();
  return (key) => {
    ensureUsable(point);
    if (results.has(key)) return results.get(key);
    if (underWay.has(key)) throw circularAt(point);
    underWay.add(key);
    try {
      results.set(
        key,
        resolveRecipe(point, { kind: "factory", call: () => make(key), owns: true }),
      );
      return results.get(key);
    } finally {
      underWay.delete(key);
    }
  };
}

/**
 * A function that calls `fn(key, ...resolved)` once per key and remembers the result. The results
 * are disposed with the function's owner. For an async `fn`, see {@linkcode useAsyncPerKey}.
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
export function usePerKey<K, const Deps extends readonly AnyDependency[], T>(
  fn: (key: K, ...args: InjectedEach<Deps>) => T,
  deps: Deps,
): RuleHelper<(key: K) => T> {
  return perKeyRule("usePerKey", fn, deps, rememberResults);
}

function rememberPromises(point: InjectionPoint, make: Make): AsyncPerKey<unknown, unknown> {
  const results = new Map<unknown, Promise<unknown>>();
  /** The keys for which `make` is on the call stack. */
  const running = new Set<unknown>();
  /** How many keys have each value, since `make` may give one key the result of another. */
  const shares = new Map<unknown, number>();
  /** The releases that are under way. They never reject. */
  const releases = new Map<unknown, Promise<unknown>>();

  function begin(key: unknown): Promise<unknown> {
    function call(): unknown {
      running.add(key);
      try {
        return make(key);
      } finally {
        running.delete(key);
      }
    }
    const result = resolveRecipeAsync(point, { kind: "factory", call, owns: true, async: true });
    results.set(key, result);
    result.then((value) => shares.set(value, (shares.get(value) ?? 0) + 1), () => {
      if (results.get(key) === result) results.delete(key);
    });
    return result;
  }

  async function get(key: unknown): Promise<unknown> {
    ensureUsable(point);
    if (running.has(key)) throw circularAt(point);
    return await (results.get(key) ?? begin(key));
  }

  async function dropShare(value: unknown): Promise<void> {
    const left = shares.get(value)! - 1;
    if (left > 0) return void shares.set(value, left);
    shares.delete(value);
    await disposeResult(point, value);
  }

  async function release(key: unknown): Promise<void> {
    // The disposer of an earlier release would wait for itself.
    const earlier = isInDisposer(point) ? undefined : releases.get(key);
    // A failure is for those who asked for the result, and leaves nothing to dispose.
    const disposal = results.get(key)?.then(dropShare, () => {});
    results.delete(key);
    if (disposal === undefined) return void await earlier;
    const all = Promise.allSettled([earlier, disposal]);
    releases.set(key, all);
    await all;
    if (releases.get(key) === all) releases.delete(key);
    await disposal;
  }

  return Object.assign(get, { release });
}

/**
 * Like {@linkcode usePerKey}, but awaits `fn`. Calls in flight share one construction, and a
 * failure is not remembered. The function's `release(key)` disposes and forgets one result.
 *
 * A result is disposed with the function's owner, through its `Symbol.asyncDispose` or
 * `Symbol.dispose`. The rule's `dispose` option gets the function, and not the results. All keys
 * share one `abortSignal()`, which one key's time-out or release does not abort.
 *
 * @example
 * ```ts
 * import { type AsyncPerKey, buildContainer, token, useAsyncPerKey } from "@rulewire/inject";
 * import { assertNotStrictEquals, assertStrictEquals } from "@std/assert";
 *
 * const connect = (tenant: string) => Promise.resolve({ tenant });
 * const PoolFor = token<AsyncPerKey<string, { tenant: string }>>("PoolFor");
 * const poolFor = buildContainer()
 *   .apply((rc) => rc.setRule(PoolFor, useAsyncPerKey(connect, [])))
 *   .get(PoolFor);
 *
 * const pool = await poolFor("north");
 * assertStrictEquals(await poolFor("north"), pool);
 * await poolFor.release("north");
 * assertNotStrictEquals(await poolFor("north"), pool);
 * ```
 */
export function useAsyncPerKey<K, const Deps extends readonly AnyDependency[], T>(
  fn: (key: K, ...args: InjectedEach<Deps>) => PromiseLike<T> | T,
  deps: Deps,
): RuleHelper<AsyncPerKey<K, T>> {
  return perKeyRule("useAsyncPerKey", fn, deps, rememberPromises);
}
