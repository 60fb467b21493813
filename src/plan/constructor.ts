// What a class's constructor takes: what its manifest lists, or nothing if that is a safe guess.
import { Failure } from "../errors/failure.ts";
import { describe, isClass, nameOf } from "../keys/key.ts";
import type { Class, Dependency, Key } from "../keys/types.ts";
import { keysUnder } from "../rules/key_index.ts";
import type { Declared, DeclaredManifest } from "../rules/recipe.ts";
import { declarationsOf, lineage } from "../rules/registry.ts";
import type { ContainerState } from "./records.ts";
import { noManifest, noRule } from "./refusal.ts";

/** The class and its base classes, nearest first. */
function ancestry(type: unknown): Class[] {
  return isClass(type) ? [type, ...ancestry(Object.getPrototypeOf(type))] : [];
}

/** Some runtimes write built-ins such as `Request` in JavaScript, but those are globals. */
function isBuiltIn(type: Class): boolean {
  return Reflect.get(globalThis, nameOf(type)) === type ||
    /^function[^{]*{\s*\[native code]/.test(Function.prototype.toString.call(type));
}

/** The classes that a key's registration names: the key, and what its rules construct or alias. */
function classesIn(key: Key, declarations: Declared[]): Class[] {
  return [key, ...declarations.map(({ type, target }) => type ?? target)].filter(isClass);
}

function baseClasses(key: Key, declarations: Declared[]): Class[] {
  return classesIn(key, declarations).flatMap((type) => ancestry(type).slice(1));
}

/** A registered class that extends this one. */
function findSubclass({ registry }: ContainerState, base: Class): Class | undefined {
  for (const key of [...keysUnder(registry, baseClasses, base)].reverse()) {
    const declarations = lineage(registry).flatMap(({ keys }) =>
      declarationsOf(keys.get(key) ?? {})
    );
    const found = classesIn(key, declarations).findLast((type) => ancestry(type).includes(base, 1));
    if (found) return found;
  }
}

/**
 * What the class's one constructor takes.
 *
 * @param isRuled Whether a rule names the class, so that it is surely meant to be constructed.
 */
export function soleConstructor(
  container: ContainerState,
  type: Class,
  isRuled: boolean,
  manifest: DeclaredManifest | undefined,
): readonly Dependency[] {
  const overloads = manifest?.overloads;
  if (overloads?.length === 1) return overloads[0]!;
  if (overloads?.length) {
    throw new Failure(
      "multiple-constructors",
      `${describe(type)} has ${overloads.length} constructors`,
      `Choose one with rc.setRule(${nameOf(type)}, useConstructor(${
        nameOf(type)
      }, withParams(...)))`,
    );
  }
  if (overloads) throw noRule(container, type, ", which has no public constructor");
  if (isBuiltIn(type)) throw noRule(container, type, ", which is built in");
  const demanding = ancestry(type).find(({ length }) => length);
  if (demanding) {
    const whose = demanding === type ? "which" : `whose base class ${nameOf(demanding)}`;
    throw noManifest(container, type, `${whose} has parameters`, "[...]");
  }
  if (isRuled) return [];
  const subclass = findSubclass(container, type);
  if (subclass) {
    const list = `[]), or rc.setRule(${nameOf(type)}, get(${nameOf(subclass)})`;
    throw noManifest(
      container,
      type,
      `which may be abstract: ${nameOf(subclass)} extends it`,
      list,
    );
  }
  if (container.settings.strict) {
    throw noManifest(container, type, "and the container is strict", "[]");
  }
  return [];
}

/** Whether the class can be constructed without a manifest, given that it is not abstract. */
export function canConstructBare(type: Class): boolean {
  return !isBuiltIn(type) && ancestry(type).every(({ length }) => !length);
}

export function isExtended(container: ContainerState, type: Class): boolean {
  return findSubclass(container, type) !== undefined;
}

/** Whether the container would construct the class if no rule or manifest named it. */
export function wouldGuess(container: ContainerState, type: Class): boolean {
  return !container.settings.strict && canConstructBare(type) && !isExtended(container, type);
}
