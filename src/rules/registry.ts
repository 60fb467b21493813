import type { Class, Dependency, Key } from "../keys/types.ts";
import type { Module, RuleOptions, ScopeKind, SimpleContainer } from "./types.ts";

/** Users' functions, whose types were checked where they were registered and are erased here. */
export type Callback = (...args: unknown[]) => unknown;

/** What a rule or a dependency form is, as far as the registry cares. The engine adds more. */
export interface RuleData {
  readonly kind: string;
  /** The class that it constructs. */
  readonly type?: Class | undefined;
  /** What an alias stands for. */
  readonly target?: Key;
  /** The lambda or factory. */
  readonly call?: Callback;
}

/** A rule as a module declared it. */
export interface Declared extends RuleData {
  readonly key: Key;
  readonly options: RuleOptions;
  readonly module?: string | undefined;
  /** The earlier rule whose lifetime this one keeps, if it names none. */
  readonly replaces?: Declared | undefined;
}

/** A manifest is the rule that constructs its own class. */
export interface DeclaredManifest extends Declared {
  readonly overloads: readonly (readonly Dependency[])[];
}

export interface DeclaredGeneralRule {
  readonly options: RuleOptions;
  readonly module: string | undefined;
}

/** A transform for one key, or a general one with a condition. */
export interface Transform {
  readonly key?: Key;
  readonly condition?: (c: SimpleContainer, instance: unknown, key: Key) => boolean;
  readonly action: (c: SimpleContainer, instance: unknown, key: Key) => unknown;
  readonly deferred?: boolean | undefined;
}

export type Wrapper = (c: SimpleContainer, inner: unknown) => unknown;

/** A scope kind with the keys that its opener supplies. */
export interface KindData extends ScopeKind {
  readonly inputs: readonly Key[];
}

/** Everything registered under one key. It is replaced, never changed, so copies can share it. */
export interface Registration {
  readonly rule?: Declared | undefined;
  readonly manifest?: DeclaredManifest | undefined;
  readonly entries?: readonly Declared[] | undefined;
  readonly wrappers?: readonly Wrapper[] | undefined;
  /** The scope kinds that have this key as an input. */
  readonly inputOf?: readonly KindData[] | undefined;
  /** Hides the rule, wrappers and entries of a parent container. */
  readonly removed?: boolean;
  /** Makes the key belong to this container rather than to a parent. */
  readonly claimed?: boolean | undefined;
}

/** One container's own rules. An `apply` edits a copy, and swaps it in if all goes well. */
export interface Registry {
  /** The parent container, whose registry may be swapped at any time. */
  readonly parent: { readonly registry: Registry } | undefined;
  readonly keys: Map<Key, Registration>;
  /** By name, or by itself if it has none. A map keeps a replaced name in its old place. */
  readonly generalRules: Map<unknown, DeclaredGeneralRule>;
  readonly transforms: Map<unknown, Transform>;
  readonly modules: Set<Module>;
}

const UNREGISTERED: Registration = {};

export function createRegistry(parent: Registry["parent"], original?: Registry): Registry {
  return {
    parent,
    keys: new Map(original?.keys),
    generalRules: new Map(original?.generalRules),
    transforms: new Map(original?.transforms),
    modules: new Set(original?.modules),
  };
}

/** The registry and those of its ancestors, nearest first. */
export function lineage(registry: Registry): Registry[] {
  return [registry, ...registry.parent ? lineage(registry.parent.registry) : []];
}

export function concat<T>(first: readonly T[] = [], second: readonly T[] = []): T[] {
  return [...first, ...second];
}

/** Adds an item to the map's list for the key. */
export function addTo<K, V>(lists: Map<K, V[]>, key: K, item: V): void {
  lists.get(key)?.push(item) ?? lists.set(key, [item]);
}

/** What a container sees under a key: its own registration, laid over its ancestors'. */
export function lookUp({ keys, parent }: Registry, key: Key): Registration {
  const own = keys.get(key);
  const above = parent ? lookUp(parent.registry, key) : UNREGISTERED;
  if (!own || above === UNREGISTERED) return own ?? above;
  const kept = own.removed ? UNREGISTERED : above;
  return {
    // A child's constructor overrides its parent's rule; `overloads()` has nothing to offer.
    rule: own.rule ?? (own.manifest?.overloads.length ? undefined : kept.rule),
    manifest: own.manifest ?? above.manifest,
    entries: concat(kept.entries, own.entries),
    wrappers: concat(kept.wrappers, own.wrappers),
    inputOf: own.inputOf ?? above.inputOf,
    claimed: own.claimed ?? above.claimed,
  };
}

/** A token's default rule, which its public type does not show. A class's statics are not one. */
export function defaultOf(key: Key): Declared | undefined {
  return typeof key === "object" ? (key as { default?: Declared }).default : undefined;
}

export function update(registry: Registry, key: Key, change: Registration): void {
  const earlier = registry.keys.get(key);
  registry.keys.set(key, earlier ? { ...earlier, ...change } : change);
}

/** Every key that the container or an ancestor has registered anything under, oldest first. */
export function registeredKeys(registry: Registry): Set<Key> {
  return new Set(lineage(registry).reverse().flatMap(({ keys }) => [...keys.keys()]));
}

/** The transforms in the order they run: a parent's first, but a reused name in its old place. */
export function allTransforms(registry: Registry): Transform[] {
  const named = lineage(registry).reverse().flatMap(({ transforms }) => [...transforms]);
  return [...new Map(named).values()];
}

/** Marks the inputs of a scope kind as supplied by it. */
export function learnKind(registry: Registry, kind: KindData): void {
  for (const key of kind.inputs) {
    const { inputOf } = lookUp(registry, key);
    if (!inputOf?.includes(kind)) update(registry, key, { inputOf: concat(inputOf, [kind]) });
  }
}
