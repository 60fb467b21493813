// Finds the rule for a key: its own, a general one, a token's default, or its manifest.
import { toFailure } from "../errors/failure.ts";
import type { Key } from "../keys/types.ts";
import {
  allTransforms,
  type Declared,
  type DeclaredManifest,
  defaultOf,
  lineage,
  lookUp,
  type Registry,
  type Transform,
} from "../rules/registry.ts";
import { derive } from "./context.ts";
import type { Context, GeneralRecipe, Kind } from "./model.ts";

/** A general rule's answer for one key. */
export interface Answer extends Declared {
  readonly general?: GeneralRecipe;
}

function answers(): Map<Key, Answer | undefined> {
  return new Map();
}

function askGeneralRules(context: Context, key: Key, registries: Registry[]): Answer | undefined {
  for (const { generalRules } of registries) {
    for (const general of generalRules.values() as Iterable<GeneralRecipe>) {
      const recipe = general.match(context, key);
      const { options, module } = general;
      if (recipe) return { ...recipe, key, options, module, general };
    }
  }
}

function generalAnswer(context: Context, key: Key, ownOnly: boolean): Answer | undefined {
  const { registry, parent } = context;
  if (!parent && !registry.generalRules.size) return;
  const known = derive(context, answers);
  if (!known.has(key)) {
    // A condition that asks about its own key must not start the question again.
    known.set(key, undefined);
    try {
      known.set(key, askGeneralRules(context, key, ownOnly ? [registry] : lineage(registry)));
    } catch (thrown) {
      known.delete(key);
      throw toFailure(thrown, "a general rule");
    }
  }
  return known.get(key);
}

/** A key that belongs to an ancestor gives the very object that the ancestor gives. */
export function findRule(
  context: Context,
  key: Key,
  { rule, manifest, inputOf, claimed } = lookUp(context.registry, key),
): Answer | undefined {
  if (inputOf) return (inputOf[0] as Kind).input(context, key);
  const { parent, registry } = context;
  if (parent && !registry.keys.get(key)?.claimed) {
    const above = findRule(parent, key);
    return !claimed && generalAnswer(context, key, !!above) || above;
  }
  return rule ?? generalAnswer(context, key, false) ??
    defaultOf(key) ?? manifest;
}

/** A class that the container could only guess at is not supplied, nor is `overloads()`. */
export function isSupplied(context: Context, key: Key): boolean {
  const rule = findRule(context, key);
  return !!rule && (rule as DeclaredManifest).overloads?.length !== 0;
}

export function transformsOf({ registry }: Context): Transform[] {
  return allTransforms(registry);
}

/** The transforms that may run on the key's instances. */
export function findTransforms(
  context: Context,
  key: Key,
  alias: boolean,
): Transform[] | undefined {
  if (!context.parent && !context.registry.transforms.size) return;
  const found = derive(context, transformsOf).filter((transform) =>
    transform.condition ? !alias : transform.key === key
  );
  return found.length ? found : undefined;
}
