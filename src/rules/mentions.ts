// The keys that a recipe mentions, as far as that shows without asking the rules.
import { isKey } from "../keys/key.ts";
import type { Key } from "../keys/types.ts";
import type { Declared, Need } from "./recipe.ts";

export function forEachKeyIn(need: Need, visit: (key: Key) => void): void {
  if (isKey(need)) return visit(need);
  const { deps, overloads, later, optionalKey } = need as Declared;
  const visitAll = (needs: readonly Need[]) => needs.forEach((one) => forEachKeyIn(one, visit));
  if (typeof deps === "object") visitAll(deps);
  overloads?.forEach(visitAll);
  if (later !== undefined) forEachKeyIn(later, visit);
  if (optionalKey !== undefined) visit(optionalKey);
}
