// The keys and classes that the container will not build, and what it tells the user to write.
import { Failure } from "../errors/failure.ts";
import { describe, isClass, nameOf, spell } from "../keys/key.ts";
import type { Class, Dependency, Key } from "../keys/types.ts";
import { addTo, lookUp, registeredKeys } from "../rules/registry.ts";
import { derive } from "./context.ts";
import type { Context } from "./model.ts";

/** The name, and the name less any one letter. Names that share one of these are a typo apart. */
function spellings(key: Key): string[] {
  const name = nameOf(key).toLowerCase();
  return name.length < 4
    ? [name]
    : [name, ...[...name].map((_, i, all) => all.with(i, "").join(""))];
}

function keysBySpelling({ registry }: Context): Map<string, Key[]> {
  const index = new Map<string, Key[]>();
  for (const key of registeredKeys(registry)) {
    for (const spelling of spellings(key)) addTo(index, spelling, key);
  }
  return index;
}

function withHint(context: Context, key: Key, addition: string): string {
  const index = derive(context, keysBySpelling);
  const near = [...new Set(spellings(key).flatMap((text) => index.get(text)?.slice(0, 4) ?? []))]
    .filter((other) => other !== key);
  const twin = near.find((other) => nameOf(other) === nameOf(key));
  const hint = lookUp(context.registry, key).entries?.length
    ? `It has entries: did you mean all(${spell(key)})?`
    : twin !== undefined
    ? `A different ${describe(twin)} is registered, and keys match by identity: use that one.`
    : near.length && `Did you mean ${near.slice(0, 3).map((k) => `"${nameOf(k)}"`).join(" or ")}?`;
  return `${hint ? `${hint} Otherwise add` : "Add"} ${addition}`;
}

export function noRule(context: Context, key: Key, remark = ""): Failure {
  const cure = withHint(context, key, `rc.setRule(${spell(key)}, ...)`);
  return new Failure("no-rule", `no rule for ${describe(key)}${remark}`, cure);
}

function noManifest(context: Context, type: Class, reason: string, list: string): Failure {
  const cure = withHint(context, type, `rc.setManifest(${nameOf(type)}, ${list})`);
  return new Failure("no-manifest", `no manifest for ${describe(type)}, ${reason}`, cure);
}

/** The class and its base classes, nearest first. */
function ancestry(type: unknown): Class[] {
  return isClass(type) ? [type, ...ancestry(Object.getPrototypeOf(type))] : [];
}

/** Some runtimes write built-ins such as `Request` in JavaScript, but those are globals. */
function isBuiltIn(type: Class): boolean {
  return Reflect.get(globalThis, nameOf(type)) === type ||
    /^function[^{]*{\s*\[native code]/.test(Function.prototype.toString.call(type));
}

/** For each class that a registered class extends, one of those. */
function subclasses({ registry }: Context): Map<Class, Class> {
  const found = new Map<Class, Class>();
  for (const key of registeredKeys(registry)) {
    const { rule, entries = [] } = lookUp(registry, key);
    for (const type of [key, ...[rule, ...entries].map((one) => one?.type ?? one?.target)]) {
      for (const base of ancestry(type).slice(1)) found.set(base, type as Class);
    }
  }
  return found;
}

/**
 * What the class's one constructor takes.
 *
 * @param ruled Whether a rule names the class, which leaves no doubt that it is to be constructed.
 */
export function soleConstructor(
  context: Context,
  type: Class,
  ruled: boolean,
  overloads = lookUp(context.registry, type).manifest?.overloads,
): readonly Dependency[] {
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
  if (overloads) throw noRule(context, type, ", which has no public constructor");
  if (isBuiltIn(type)) throw noRule(context, type, ", which is built in");
  const demanding = ancestry(type).find(({ length }) => length);
  if (demanding) {
    const whose = demanding === type ? "which" : `whose base class ${nameOf(demanding)}`;
    throw noManifest(context, type, `${whose} has parameters`, "[...]");
  }
  if (ruled) return [];
  const subclass = derive(context, subclasses).get(type);
  if (subclass) {
    const list = `[]), or rc.setRule(${nameOf(type)}, get(${nameOf(subclass)})`;
    throw noManifest(context, type, `which may be abstract: ${nameOf(subclass)} extends it`, list);
  }
  if (context.settings.strict) throw noManifest(context, type, "and the container is strict", "[]");
  return [];
}
