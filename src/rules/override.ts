// What `override: true` and strict mode allow.
import { describe, isClass, nameOf, spell } from "../keys/key.ts";
import type { Class, Key } from "../keys/types.ts";
import { refuse } from "./checks.ts";
import type { Draft } from "./draft.ts";
import { keysUnder } from "./key_index.ts";
import { forEachMention } from "./mentions.ts";
import type { Declared } from "./recipe.ts";
import { declarationsOf, entriesOf, lineage } from "./registry.ts";

/** What a container tells its modules' `rc` about itself. */
export interface Policy {
  readonly strict: boolean;
  /** Whether the container would construct the class, though no rule or manifest names it. */
  wouldGuess(type: Class): boolean;
}

function keysMentioned(key: Key, declarations: Declared[]): Key[] {
  const keys = [key];
  for (const declared of declarations) forEachMention(declared, (one) => keys.push(one));
  return keys;
}

function namesMentioned(key: Key, declarations: Declared[]): string[] {
  return keysMentioned(key, declarations).map(nameOf);
}

/**
 * A different key of the same name that the wiring uses in place of this one, as it does after a
 * test runner has reset its modules.
 *
 * @param drafted The keys that the running modules have registered, which no index knows yet.
 */
function findTwin(draft: Draft, key: Key, drafted: Iterable<Key>): Key | undefined {
  const name = nameOf(key);
  const holders = [...keysUnder(draft.registry, namesMentioned, name), ...drafted];
  const namesakes = holders.flatMap((holder) => {
    const layers = [draft, ...lineage(draft.registry)].map(({ keys }) => keys.get(holder) ?? {});
    return keysMentioned(holder, layers.flatMap((layer) => declarationsOf(layer)));
  }).filter((other) => nameOf(other) === name);
  return namesakes.includes(key) ? undefined : namesakes[0];
}

/** Whether an override may take the place of the container's guess at how to construct the key. */
export function isGuessed(draft: Draft, key: Key, policy: Policy): boolean {
  if (!isClass(key) || !policy.wouldGuess(key)) return false;
  const name = nameOf(key);
  const namesakes = [...draft.keys.changes.keys()].filter((other) => nameOf(other) === name);
  // The quick look can miss that a running module uses this very class.
  return !findTwin(draft, key, namesakes) || !findTwin(draft, key, draft.keys.changes.keys());
}

export function nothingToOverride(caller: string, draft: Draft, key: Key): Error {
  const drafted = draft.keys.changes.get(key);
  if (drafted?.entries || !drafted?.removed && entriesOf(draft.registry, key).length > 0) {
    const cure = `To replace the list, write rc.removeRule(${spell(key)}), then rc.addRule(...) ` +
      "for each entry. To replace one entry, add it as get(Target), and override Target";
    return refuse(caller, "it is a list, whose entries cannot be overridden", cure, key);
  }
  const twin = findTwin(draft, key, draft.keys.changes.keys());
  const cure = twin === undefined
    ? `Apply the original first${isClass(key) ? ", or leave out the override option" : ""}`
    : `A different ${describe(twin)} is registered, and keys match by identity: use that one. ` +
      "After a reset of modules, import the key again";
  return refuse(caller, "there is nothing to override", cure, key);
}

export function missingOverride(caller: string, { key, module }: Declared): Error {
  const problem = `it replaces a rule${module ? ` of module "${module}"` : ""}`;
  return refuse(caller, problem, "In strict mode, add { override: true }", key);
}
