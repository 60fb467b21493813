// Modules write to a draft, which holds only what they change. The container sees none of it until
// the draft is committed, and a commit can be undone.
import type { Key } from "../keys/types.ts";
import { addToIndexes } from "./key_index.ts";
import type { DeclaredGeneralRule, Kind } from "./recipe.ts";
import { addTo, lookUp, type Name, type Registration, type Registrations } from "./registry.ts";
import type { Registry, Transform } from "./registry.ts";
import type { Module } from "./types.ts";

/** A map with changes laid over it. */
class Overlay<K, V> {
  readonly base: Map<K, V>;
  readonly changes: Map<K, V> = new Map();
  /** What the changes took the place of, once they are merged. */
  readonly #replaced: [K, V | undefined][] = [];

  constructor(base: Map<K, V>) {
    this.base = base;
  }

  get(key: K): V | undefined {
    return this.changes.get(key) ?? (this.base.size > 0 ? this.base.get(key) : undefined);
  }

  /** Gives the map with the changes in it. An empty one is dropped for the changes themselves. */
  merge(): Map<K, V> {
    if (this.base.size === 0) return this.changes;
    for (const [key, value] of this.changes) {
      this.#replaced.push([key, this.base.get(key)]);
      this.base.set(key, value);
    }
    return this.base;
  }

  /** Gives the map as it was before `merge`. */
  unmerge(): Map<K, V> {
    for (const [key, value] of this.#replaced) {
      if (value === undefined) this.base.delete(key);
      else this.base.set(key, value);
    }
    return this.base;
  }
}

export class Draft implements Registrations {
  readonly registry: Registry;
  readonly parent: Registrations | undefined;
  readonly keys: Overlay<Key, Registration>;
  readonly generalRules: Overlay<Name, DeclaredGeneralRule>;
  readonly transforms: Overlay<Name, Transform>;
  readonly modules: Set<Module> = new Set();
  /** Whether it adds or replaces a general rule or a general transform. */
  concernsAllKeys = false;

  /** @param parent A draft of the parent's registry, if that changes too. */
  constructor(registry: Registry, parent?: Draft) {
    this.registry = registry;
    this.parent = parent ?? registry.parent;
    this.keys = new Overlay(registry.keys);
    this.generalRules = new Overlay(registry.generalRules);
    this.transforms = new Overlay(registry.transforms);
  }

  /** Lays the fields of `change` over the key's registration. */
  update(key: Key, change: Registration): void {
    const earlier = this.keys.get(key);
    this.keys.changes.set(key, earlier ? { ...earlier, ...change } : change);
  }

  /** Marks the inputs of a kind of scope as supplied by it. */
  learnKind(kind: Kind): void {
    for (const key of kind.inputs) {
      const { inputOf = [] } = lookUp(this, key);
      if (!inputOf.includes(kind)) this.update(key, { inputOf: [...inputOf, kind] });
    }
  }

  setGeneralRule(name: Name, rule: DeclaredGeneralRule): void {
    this.generalRules.changes.set(name, rule);
    this.concernsAllKeys = true;
  }

  setTransform(name: Name, transform: Omit<Transform, "place">): void {
    const earlier = this.transforms.get(name);
    const place = earlier?.place ?? this.registry.nextPlace++;
    this.transforms.changes.set(name, { ...transform, place });
    // Under a reused name it may put another key's transform out of use, or a parent's.
    const mayReplaceOther = earlier
      ? earlier.key !== transform.key
      : typeof name === "string" && hasTransform(this.registry.parent, name);
    if (transform.key === undefined || mayReplaceOther) this.concernsAllKeys = true;
  }

  commit(): void {
    const { registry } = this;
    if (registry.indexes) {
      for (const [key, registration] of this.keys.changes) {
        addToIndexes(registry, key, registration);
      }
    }
    if (registry.transformNames) {
      for (const [name, { key }] of this.transforms.changes) {
        addTo(registry.transformNames, key, name);
      }
    }
    registry.keys = this.keys.merge();
    registry.generalRules = this.generalRules.merge();
    registry.transforms = this.transforms.merge();
  }

  undo(): void {
    const { registry } = this;
    registry.keys = this.keys.unmerge();
    registry.generalRules = this.generalRules.unmerge();
    registry.transforms = this.transforms.unmerge();
    // One that was first made since the commit lacks what the commit replaced.
    registry.indexes = registry.transformNames = undefined;
  }

  /** Ends a commit that is not undone: its modules will not run again. */
  confirm(): void {
    for (const module of this.modules) this.registry.modules.add(module);
  }
}

function hasTransform(registry: Registry | undefined, name: Name): boolean {
  return !!registry && (registry.transforms.has(name) || hasTransform(registry.parent, name));
}
