// What a recipe mentions, as far as that shows without asking the rules.
import { isKeyNotRecipe } from "../keys/key.ts";
import type { Key } from "../keys/types.ts";
import type { Declared, Kind, Resolvable } from "./recipe.ts";

export function forEachMention(
  dependency: Resolvable,
  visitKey: (key: Key) => void,
  visitKind?: (kind: Kind) => void,
): void {
  if (isKeyNotRecipe(dependency)) return visitKey(dependency);
  const { deps, overloads, lazyDependency, optionalKey, opens } = dependency as Declared;
  for (const list of overloads ?? (typeof deps === "object" ? [deps] : [])) {
    for (const dep of list) forEachMention(dep, visitKey, visitKind);
  }
  if (lazyDependency !== undefined) forEachMention(lazyDependency, visitKey, visitKind);
  if (optionalKey !== undefined) visitKey(optionalKey);
  if (opens !== undefined) visitKind?.(opens);
}
