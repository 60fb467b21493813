// The dependency forms that are resolved at once.
import { Failure } from "../errors/failure.ts";
import { isKey, nameOf } from "../keys/key.ts";
import { roleOf, withRole } from "../keys/role.ts";
import type { DependencyForm, Injected, InjectedEach, Key } from "../keys/types.ts";
import { abortWithConsumer, consumersOf } from "../resolve/injection_point.ts";
import type { AnyDependency } from "../rules/advice.ts";
import { badArgument, checkDependency, checkKey } from "../rules/checks.ts";
import { identity, type Recipe } from "../rules/recipe.ts";
import type { PlatformAbortSignal, Props } from "./types.ts";

/** Every runtime has this, but the language's own declarations do not. */
declare const AbortController: new () => { readonly signal: unknown; abort(): void };

export function asForm<T>(recipe: Recipe): DependencyForm<T> {
  return withRole("dependency", recipe);
}

/** The key behind `optional(key)`; `undefined` for anything else. */
export function optionalKeyOf(value: unknown): Key | undefined {
  return roleOf(value) === "dependency" ? (value as Recipe).optionalKey : undefined;
}

/**
 * Gives `undefined` when no rule, general rule, default or manifest supplies the key, so that a
 * parameter's default applies. A failure further down still throws.
 *
 * @example
 * ```ts
 * import { buildContainer, optional, token } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * class Retry {
 *   constructor(readonly attempts = 3) {}
 * }
 * const Attempts = token<number>("Attempts");
 * const container = buildContainer().apply((rc) => rc.setManifest(Retry, [optional(Attempts)]));
 * assertEquals(container.get(Retry).attempts, 3);
 * ```
 */
export function optional<K extends Key>(key: K): DependencyForm<Injected<K> | undefined> {
  checkKey("optional", key);
  return asForm({
    kind: "optional",
    optionalKey: key,
    deps: (rules) => rules.isSupplied(key) ? [key] : [],
    call: identity,
  });
}

/**
 * Gives the key's `addRule` entries in order, a parent container's first.
 *
 * @example
 * ```ts
 * import { all, buildContainer, token } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * const Route = token<string>("Route");
 * const container = buildContainer()
 *   .apply((rc) => rc.addRule(Route, () => "/orders").addRule(Route, () => "/health"));
 * assertEquals(container.get(all(Route)), ["/orders", "/health"]);
 * ```
 */
export function all<K extends Key>(key: K): DependencyForm<Injected<K>[]> {
  checkKey("all", key);
  return asForm({
    kind: "all",
    deps: (rules) => rules.entriesOf(key),
    // There may be more entries than a call can have arguments.
    bind: (_, entries) => entries,
  });
}

/**
 * Gives an options object with one dependency per property. An `optional` one that gives
 * `undefined` is left out, so that it does not spread over a default.
 *
 * Under `exactOptionalPropertyTypes`, an `optional` fits `a?: A` but not `a: A | undefined`.
 *
 * @example
 * ```ts
 * import { buildContainer, props, token } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * class Server {
 *   constructor(readonly options: { port: number }) {}
 * }
 * const Port = token<number>("Port", { default: () => 8080 });
 * const container = buildContainer().apply((rc) => rc.setManifest(Server, [props({ port: Port })]));
 * assertEquals(container.get(Server).options, { port: 8080 });
 * ```
 */
export function props<const Shape extends Record<PropertyKey, AnyDependency>>(
  shape: Shape,
): DependencyForm<Props<InjectedEach<Shape>>> {
  if (
    typeof shape !== "object" || !shape || Array.isArray(shape) || isKey(shape) || roleOf(shape)
  ) {
    throw badArgument("props", "the argument", shape, "an object such as { port: Port }");
  }
  const names = Reflect.ownKeys({ ...shape });
  const deps = names.map((name) =>
    checkDependency("props", shape[name], `property "${String(name)}"`)
  );
  const isOptional = deps.map((dep) => optionalKeyOf(dep) !== undefined);
  return asForm({
    kind: "props",
    deps,
    call: (...values) =>
      Object.fromEntries(
        names.map((name, i) => [name, values[i]]).filter(([, value], i) =>
          value !== undefined || !isOptional[i]
        ),
      ),
  });
}

export const SHARED_CONSUMER_NAME = new Failure(
  "invalid-rule",
  "only a transient has one consumer, so only it can take consumerName()",
  'Add { lifetime: "transient" } to the rule or manifest that lists it',
);

/**
 * Gives a transient the display name of the key that asked for it, or, if you asked for it
 * yourself, of the key that you asked for.
 *
 * @example
 * ```ts
 * import { buildContainer, consumerName } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * class Logger {
 *   constructor(readonly prefix: string) {}
 * }
 * class Billing {
 *   constructor(readonly log: Logger) {}
 * }
 * const container = buildContainer().apply((rc) =>
 *   rc.setManifest(Logger, [consumerName()], { lifetime: "transient" })
 *     .setManifest(Billing, [Logger])
 * );
 * assertEquals(container.get(Billing).log.prefix, "Billing");
 * ```
 */
export function consumerName(): DependencyForm<string> {
  return asForm({
    kind: "consumerName",
    bind(point) {
      const [own, ...above] = consumersOf(point);
      if (own?.lifetime !== "transient") throw SHARED_CONSUMER_NAME;
      return nameOf((above.find(({ isAlias }) => !isAlias) ?? above.at(-1) ?? own).key);
    },
  });
}

/**
 * Gives an `AbortSignal`. It aborts when its consumer's construction is given up, as at its time
 * limit or when `start` fails elsewhere, and when its owner begins to dispose or release it.
 *
 * @example
 * ```ts
 * import { abortSignal, buildContainer } from "@rulewire/inject";
 * import { assert } from "@std/assert";
 *
 * class Poller {
 *   constructor(readonly signal: AbortSignal) {}
 * }
 * const container = buildContainer().apply((rc) => rc.setManifest(Poller, [abortSignal()]));
 * const { signal } = container.get(Poller);
 * await container.dispose();
 * assert(signal.aborted);
 * ```
 */
export function abortSignal(): DependencyForm<PlatformAbortSignal> {
  return asForm({
    kind: "abortSignal",
    bind(point) {
      const controller = new AbortController();
      abortWithConsumer(point, controller);
      return controller.signal;
    },
  });
}
