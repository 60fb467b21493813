import { roleOf } from "./role.ts";
import type { Class, Dependency, Key } from "./types.ts";

export function isObject(value: unknown): value is object {
  return typeof value === "object" ? value !== null : typeof value === "function";
}

/** Constructor functions count too; arrow functions, which have no prototype, do not. */
export function isClass(value: unknown): value is Class {
  return typeof value === "function" && "prototype" in value;
}

export function isKey(value: unknown): value is Key {
  if (typeof value === "string" || typeof value === "symbol") return true;
  return isClass(value) || roleOf(value) === "token";
}

/** Tells a key from a recipe, where it is known to be one of the two. */
export function isKeyNotRecipe(need: Key | object): need is Key {
  return typeof need !== "object" || roleOf(need) === "token";
}

export function isDependency(value: unknown): value is Dependency {
  return isKey(value) || roleOf(value) === "dependency" || roleOf(value) === "value";
}

/** The display name. A class may have none, or a static method in its place. */
export function nameOf(key: Key): string {
  if (typeof key === "string") return key;
  if (typeof key === "symbol") return key.description || "(anonymous)";
  return typeof key.name === "string" && key.name || "(anonymous)";
}

/** The key as it is likely written in code. */
export function spell(key: Key): string {
  return typeof key === "string" ? JSON.stringify(key) : nameOf(key);
}

/** The key with its sort, as in `token "Mailer"`. */
export function describe(key: Key): string {
  if (typeof key === "symbol") return `symbol ${JSON.stringify(nameOf(key))}`;
  const sort = isClass(key) ? "class" : typeof key === "string" ? "name" : "token";
  return `${sort} ${JSON.stringify(nameOf(key))}`;
}
