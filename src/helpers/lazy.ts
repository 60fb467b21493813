// The dependency forms that are resolved when they are called.
import type { DependencyForm, Injected } from "../keys/types.ts";
import { lazyAsyncAt, lazyAt, providerAt } from "../resolve/injection_point.ts";
import type { AnyDependency } from "../rules/advice.ts";
import { checkDependency } from "../rules/checks.ts";
import { asForm } from "./dependencies.ts";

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
export function lazy<D extends AnyDependency>(dependency: D): DependencyForm<() => Injected<D>> {
  const checked = checkDependency("lazy", dependency);
  return asForm({ kind: "lazy", lazyDependency: checked, bind: (point) => lazyAt(point, checked) });
}

/**
 * Like {@linkcode lazy}, but the function waits for what is async, as `getAsync` does. Calls in
 * flight share one promise, and a failure is not remembered. `start(roots)` does not follow it.
 *
 * Captives and the order of disposal are as for `lazy`.
 *
 * @example
 * ```ts
 * import { buildContainer, lazyAsync, token, useAsyncFactory } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * const Dictionary = token<string[]>("Dictionary");
 * class Editor {
 *   constructor(readonly loadDictionary: () => Promise<string[]>) {}
 * }
 * const editor = buildContainer().apply((rc) =>
 *   rc.setManifest(Editor, [lazyAsync(Dictionary)])
 *     .setRule(Dictionary, useAsyncFactory(() => Promise.resolve(["wire"]), []))
 * ).get(Editor);
 * assertEquals(await editor.loadDictionary(), ["wire"]);
 * ```
 */
export function lazyAsync<D extends AnyDependency>(
  dependency: D,
): DependencyForm<() => Promise<Awaited<Injected<D>>>> {
  const checked = checkDependency("lazyAsync", dependency);
  return asForm({
    kind: "lazyAsync",
    lazyDependency: checked,
    bind: (point) => lazyAsyncAt(point, checked),
  });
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
export function provider<D extends AnyDependency>(
  dependency: D,
): DependencyForm<() => Injected<D>> {
  const checked = checkDependency("provider", dependency);
  return asForm({
    kind: "provider",
    lazyDependency: checked,
    bind: (point) => providerAt(point, checked),
  });
}
