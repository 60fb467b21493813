// Arguments are checked where they are given, for callers whom the compiler does not check.
import { invalid } from "../errors/failure.ts";
import type { InjectError } from "../errors/inject_error.ts";
import { isClass, isDependency, isKey, isObject, spell } from "../keys/key.ts";
import { isFromOtherVersion } from "../keys/other_version.ts";
import { isPromise } from "../keys/peek.ts";
import { type Role, roleOf } from "../keys/role.ts";
import type { Class, Dependency, Key } from "../keys/types.ts";
import type { Callback, Recipe } from "./recipe.ts";
import type { RuleOptions } from "./types.ts";

/** The name of the function that was called, as in "Cannot call setRule() for Mailer". */
type Caller = string;

export function refuse(caller: Caller, problem: string, cure: string, key?: Key): InjectError {
  return invalid(`call ${caller}()${key === undefined ? "" : " for"}`, problem, cure, key);
}

/** Names the type of a bad argument, never its value, which may be a secret. */
export function badArgument(
  caller: Caller,
  what: string,
  value: unknown,
  expected: string,
  key?: Key,
): InjectError {
  if (isFromOtherVersion(value)) {
    const problem = `${what} is from another version: two copies of @rulewire/inject are loaded`;
    const cure =
      "Have everything import one version. `npm ls @rulewire/inject` shows who has which";
    return refuse(caller, problem, cure, key);
  }
  const sort = value === undefined || value === null ? value : `an unexpected ${typeof value}`;
  const hint = value === undefined ? ". If it is imported, look for an import cycle" : "";
  return refuse(caller, `${what} is ${sort}`, `Pass ${expected}${hint}`, key);
}

export function checkKey(caller: Caller, key: unknown): Key {
  if (isKey(key)) return key;
  throw badArgument(caller, "the key", key, "a class, a token or a name");
}

export function checkClass(caller: Caller, type: unknown): Class {
  if (isClass(type)) return type;
  throw badArgument(caller, "the class", type, "a class");
}

/** Only the `class` keyword and built-ins make a read-only prototype. */
function isLambda(value: unknown): value is Callback {
  return typeof value === "function" &&
    Object.getOwnPropertyDescriptor(value, "prototype")?.writable !== false;
}

export function checkFunction(caller: Caller, what: string, value: unknown, key?: Key): Callback {
  if (isLambda(value)) return value;
  throw badArgument(caller, what, value, "a function that is not a class", key);
}

/** Checks that the argument came from the helper `helper`, and gives the data behind it. */
export function checkRole<Data>(
  caller: Caller,
  value: unknown,
  role: Role,
  helper: string,
): Data {
  if (roleOf(value) === role) return value as Data;
  throw badArgument(caller, "an argument", value, `the result of ${helper}(...)`);
}

export function checkDependency(
  caller: Caller,
  value: unknown,
  what = "the dependency",
  key?: Key,
): Dependency {
  if (isDependency(value)) return value;
  throw badArgument(caller, what, value, inPlaceOf(value), key);
}

/** What to pass in place of something that is no dependency. */
function inPlaceOf(value: unknown): string {
  if (roleOf(value) === "rule") return "a key, and give the rule to setRule";
  return typeof value === "object" && value !== null
    ? "useInstance(value) for a value, or props({ name: Key }) for an object of keys"
    : "a class, a token, a name or useInstance(value)";
}

/** Gives a copy, so that later edits of the user's array change nothing. */
export function checkDependencies(caller: Caller, list: unknown, key?: Key): Dependency[] {
  if (!Array.isArray(list)) throw badArgument(caller, "the list", list, "an array", key);
  const copy = list.slice();
  for (let index = 0; index < copy.length; index++) {
    if (!isDependency(copy[index])) {
      checkDependency(caller, copy[index], `parameter ${index + 1}`, key);
    }
  }
  return copy;
}

export function checkRule(caller: Caller, rule: unknown, key?: Key): Recipe {
  if (isLambda(rule)) return { kind: "lambda", call: rule };
  const role = roleOf(rule);
  if (role === "rule" || role === "value") return rule as Recipe;
  if (isObject(rule) && isKey(rule)) {
    const own = isClass(rule) ? `, or useSoleConstructor(${spell(rule)}) for a new one` : "";
    const cure = rule === key && isClass(rule)
      ? `Write useSoleConstructor(${spell(rule)})`
      : `Write get(${spell(rule)}) to share its instance${own}`;
    throw refuse(caller, `${spell(rule)} is a key, not a rule`, cure, key);
  }
  throw badArgument(caller, "the rule", rule, "a lambda, or a helper such as useInstance()", key);
}

export const NO_OPTIONS = {};

/**
 * Checks an options object against the `typeof` of each option, so that a misspelt one is not
 * ignored. Gives a copy without the undefined ones.
 */
export function checkOptions<Options extends object>(
  caller: Caller,
  options: Options | undefined,
  types: Record<string, string>,
  key?: Key,
): Options {
  if (options === undefined) return NO_OPTIONS as Options;
  if (typeof options !== "object" || !options) {
    throw badArgument(caller, "the options argument", options, "an object", key);
  }
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(types, name)) {
      const cure = `Use ${Object.keys(types).join(", ")}`;
      throw refuse(caller, `there is no option "${name}"`, cure, key);
    }
    const type: string = typeof value;
    if (types[name] && type !== types[name]) {
      throw badArgument(caller, `option "${name}"`, value, `a ${types[name]}`, key);
    }
  }
  return Object.fromEntries(given) as Options;
}

export function checkTimeout(caller: Caller, timeout: number | undefined, key?: Key): void {
  if (timeout === undefined || timeout > 0) return;
  const cure = "Pass a number of milliseconds, or Infinity for no limit";
  throw refuse(caller, `option "timeout" is not above zero`, cure, key);
}

/**
 * The `typeof` of each option that rules and token defaults take. An empty one is checked apart.
 */
export const INSTANCE_OPTIONS = {
  lifetime: "",
  eager: "boolean",
  init: "function",
  initAsync: "function",
  start: "function",
  stop: "function",
  dispose: "function",
  timeout: "number",
} satisfies Record<Exclude<keyof RuleOptions, "override">, string>;
const RULE_OPTIONS = { ...INSTANCE_OPTIONS, override: "boolean" };

export const NOT_A_SINGLETON = "only a singleton can have a start or stop hook";

export function hasLifecycleHooks({ start, stop }: RuleOptions): boolean {
  return start !== undefined || stop !== undefined;
}

export function checkRuleOptions(caller: Caller, given?: RuleOptions, key?: Key): RuleOptions {
  if (given === undefined) return NO_OPTIONS;
  const options = checkOptions(caller, given, RULE_OPTIONS, key);
  const { lifetime = "singleton", eager, timeout } = options;
  checkTimeout(caller, timeout, key);
  if (lifetime === "singleton") return options;
  if (lifetime !== "transient" && roleOf(lifetime) !== "scopeKind") {
    const expected = `"singleton", "transient" or the result of defineScope(...)`;
    throw badArgument(caller, `option "lifetime"`, lifetime, expected, key);
  }
  if (eager) throw refuse(caller, "only a singleton can be eager", "Remove one option", key);
  if (hasLifecycleHooks(options)) throw refuse(caller, NOT_A_SINGLETON, "Remove one option", key);
  return options;
}

export function checkLifetime(caller: Caller, rule: Recipe, options: RuleOptions, key: Key): void {
  if (rule.kind !== "alias" || !options.lifetime) return;
  throw refuse(caller, "an alias has its target's lifetime", "Set it on the target", key);
}

/** Whether user code returned a promise where none is awaited. Silences its rejection if so. */
export function dropPromise(result: unknown): boolean {
  if (!isPromise(result)) return false;
  result.catch(() => {});
  return true;
}
