// Finds registered keys by something other than their identity, such as a name or a base class.
// An index is made at its first use and only ever added to, so callers check what it gives.
import type { Key } from "../keys/types.ts";
import type { Declared } from "./recipe.ts";
import { addTo, declarationsOf, lineage, type Registration, type Registry } from "./registry.ts";

/** Defines an index: the terms under which a key is found, given what is declared for it. */
export type TermsOf = (key: Key, declarations: Declared[]) => Iterable<unknown>;

type Index = Map<unknown, Set<Key>>;

function add(index: Index, termsOf: TermsOf, key: Key, declarations: Declared[]): void {
  for (const term of termsOf(key, declarations)) addTo(index, term, key);
}

function indexOf(registry: Registry, termsOf: TermsOf): Index {
  const known = registry.indexes?.get(termsOf);
  if (known) return known;
  const index: Index = new Map();
  for (const [key, registration] of registry.keys) {
    add(index, termsOf, key, declarationsOf(registration));
  }
  (registry.indexes ??= new Map()).set(termsOf, index);
  return index;
}

/** The registered keys that are, or once were, found under the term, oldest first. */
export function* keysUnder(registry: Registry, termsOf: TermsOf, term: unknown): Iterable<Key> {
  for (const one of lineage(registry).reverse()) {
    for (const key of indexOf(one, termsOf).get(term) ?? []) if (one.keys.has(key)) yield key;
  }
}

/** Tells the registry's indexes of a registration that is about to be made. */
export function addToIndexes(registry: Registry, key: Key, registration: Registration): void {
  const added = declarationsOf(registration, registry.keys.get(key));
  for (const [termsOf, index] of registry.indexes ?? []) add(index, termsOf as TermsOf, key, added);
}
