// Finds the transforms for one key without going through those of all the others.
import type { Key } from "../keys/types.ts";
import { addTo, lineage, type Name, type Registry, type Transform } from "./registry.ts";

/**
 * For each key, the names under which a transform for it was ever listed. General transforms are
 * under `undefined`. It is made at first use, and a draft adds to it from then on.
 */
function namesIn(registry: Registry): Map<Key | undefined, Set<Name>> {
  if (registry.transformNames) return registry.transformNames;
  const names = new Map<Key | undefined, Set<Name>>();
  for (const [name, { key }] of registry.transforms) addTo(names, key, name);
  return registry.transformNames = names;
}

/**
 * The key's transforms and the general ones, in the order in which they run: a parent's first, but
 * a reused name in its old place.
 */
export function transformsFor(registry: Registry, key: Key): Transform[] {
  const registries = lineage(registry).filter(({ transforms }) => transforms.size > 0);
  const names = new Set(registries.flatMap((one) => {
    const byKey = namesIn(one);
    return [...byKey.get(key) ?? [], ...byKey.get(undefined) ?? []];
  }));
  const found = [...names].flatMap((name) => {
    const holders = registries.filter(({ transforms }) => transforms.has(name));
    const transform = holders[0]?.transforms.get(name);
    if (!transform || transform.key !== undefined && transform.key !== key) return [];
    const { level, transforms } = holders.at(-1)!;
    return { transform, level, place: transforms.get(name)!.place };
  });
  return found.sort((a, b) => a.level - b.level || a.place - b.place).map((one) => one.transform);
}
