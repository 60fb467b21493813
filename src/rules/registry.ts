// One container's rules, and what it sees of them when they are laid over its ancestors'.
import type { Key } from "../keys/types.ts";
import { type Chain, itemsOf } from "./chain.ts";
import { ModuleHistory } from "./module_history.ts";
import type { Declared, DeclaredGeneralRule, DeclaredManifest, Kind } from "./recipe.ts";
import type { SimpleContainer } from "./types.ts";

/** A transform for one key, or a general one with a condition. */
export interface Transform {
  readonly key?: Key;
  readonly condition?: (c: SimpleContainer, instance: unknown, key: Key) => unknown;
  readonly action: (c: SimpleContainer, instance: unknown, key: Key) => unknown;
  readonly deferred?: boolean | undefined;
  /** Its place in its container's list, which a later one of the same name takes over. */
  readonly place: number;
}

export type Wrapper = (c: SimpleContainer, inner: unknown) => unknown;

/** What a general rule or a transform is listed under. One without a name gets a new symbol. */
export type Name = string | symbol;

/** Everything registered under one key. It is replaced, never changed, so forks can share it. */
export interface Registration {
  readonly rule?: Declared | undefined;
  readonly manifest?: DeclaredManifest | undefined;
  readonly entries?: Chain<Declared> | undefined;
  readonly wrappers?: Chain<Wrapper> | undefined;
  /** The kinds of scope that have this key as an input. */
  readonly inputOf?: readonly Kind[] | undefined;
  /** Hides the rule, wrappers and entries of a parent container. */
  readonly removed?: boolean;
  /** Makes the key belong to this container rather than to a parent. */
  readonly claimed?: boolean | undefined;
}

/** What a registry and a draft of one have in common. */
export interface Registrations {
  readonly parent: Registrations | undefined;
  readonly keys: { get(key: Key): Registration | undefined };
}

/** Only draft.ts changes the rules in it. */
export interface Registry extends Registrations {
  readonly parent: Registry | undefined;
  /** How many ancestors it has. */
  readonly level: number;
  keys: Map<Key, Registration>;
  /** A map keeps a replaced name in its old place. */
  generalRules: Map<Name, DeclaredGeneralRule>;
  transforms: Map<Name, Transform>;
  /** The place that the next rule, manifest or transform gets. */
  nextPlace: number;
  readonly modules: ModuleHistory;
  /** See transform_order.ts. */
  transformNames: Map<Key | undefined, Set<Name>> | undefined;
  /** See key_index.ts. */
  indexes: Map<unknown, Map<unknown, Set<Key>>> | undefined;
}

const UNREGISTERED: Registration = {};

/** An empty registry, or a copy of `original`. */
export function createRegistry(parent: Registry | undefined, original?: Registry): Registry {
  return {
    parent,
    level: parent ? parent.level + 1 : 0,
    keys: new Map(original?.keys),
    generalRules: new Map(original?.generalRules),
    transforms: new Map(original?.transforms),
    nextPlace: (original ?? parent)?.nextPlace ?? 0,
    modules: original?.modules.fork() ?? new ModuleHistory(),
    transformNames: undefined,
    indexes: undefined,
  };
}

/** The registry and those of its ancestors, nearest first. */
export function lineage<T extends { readonly parent: T | undefined }>(nearest: T): T[] {
  const found = [];
  for (let at: T | undefined = nearest; at; at = at.parent) found.push(at);
  return found;
}

/** What a container sees under a key, apart from the lists that {@linkcode layersOf} leads to. */
export function lookUp(
  { keys, parent }: Registrations,
  key: Key,
): Omit<Registration, "entries" | "wrappers" | "removed"> {
  const own = keys.get(key);
  const above = parent ? lookUp(parent, key) : UNREGISTERED;
  if (!own || above === UNREGISTERED) return own ?? above;
  // A child's constructor overrides its parent's rule; `overloads()` has nothing to offer.
  const hidesRule = own.removed || own.manifest?.overloads.length;
  return {
    rule: own.rule ?? (hidesRule ? undefined : above.rule),
    manifest: own.manifest ?? above.manifest,
    inputOf: own.inputOf ?? above.inputOf,
    claimed: own.claimed ?? above.claimed,
  };
}

/** The registrations whose entries and wrappers a container sees under a key, outermost first. */
export function layersOf(registry: Registry, key: Key): Registration[] {
  const layers = [];
  for (const { keys } of lineage(registry)) {
    const own = keys.get(key);
    if (own) layers.unshift(own);
    if (own?.removed) break;
  }
  return layers;
}

export function entriesOf(registry: Registry, key: Key): Declared[] {
  return layersOf(registry, key).flatMap(({ entries }) => itemsOf(entries));
}

export function wrappersOf(registry: Registry, key: Key): Wrapper[] {
  return layersOf(registry, key).flatMap(({ wrappers }) => itemsOf(wrappers));
}

/** The rule, manifest and entries of a registration, less the entries that `earlier` had. */
export function declarationsOf(registration: Registration, earlier?: Registration): Declared[] {
  const { rule, manifest, entries } = registration;
  const all = itemsOf(entries, earlier?.entries);
  if (manifest) all.unshift(manifest);
  if (rule) all.unshift(rule);
  return all;
}

/** A token's default rule, which its public type does not show. A class's statics are not one. */
export function defaultOf(key: Key): Declared | undefined {
  return typeof key === "object" ? (key as { default?: Declared }).default : undefined;
}

/** Every key that the container or an ancestor has registered anything under, oldest first. */
export function registeredKeys(registry: Registry): Set<Key> {
  return new Set(lineage(registry).reverse().flatMap(({ keys }) => [...keys.keys()]));
}

/** Adds an item to the map's set for the key. */
export function addTo<K, V>(sets: Map<K, Set<V>>, key: K, item: V): void {
  const set = sets.get(key);
  if (set) set.add(item);
  else sets.set(key, new Set<V>().add(item));
}
