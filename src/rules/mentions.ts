// The keys that a recipe mentions, as far as that shows without asking the rules.
import { isKeyNotRecipe } from "../keys/key.ts";
import type { Key } from "../keys/types.ts";
import type { Declared, Need } from "./recipe.ts";

export function forEachKeyIn(need: Need, visit: (key: Key) => void): void {
  if (isKeyNotRecipe(need)) return visit(need);
  const { deps, overloads, later, optionalKey } = need as Declared;
  for (const list of overloads ?? (typeof deps === "object" ? [deps] : [])) {
    for (const dep of list) forEachKeyIn(dep, visit);
  }
  if (later !== undefined) forEachKeyIn(later, visit);
  if (optionalKey !== undefined) visit(optionalKey);
}
