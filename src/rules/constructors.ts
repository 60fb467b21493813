// The recipes that construct a class, which rules and `build` share.
import type { Class, Dependency } from "../keys/types.ts";
import { checkClass, checkRole } from "./checks.ts";
import type { Recipe, Rules } from "./recipe.ts";

/** What `withParams` makes. */
interface ParamsData {
  readonly deps: readonly Dependency[];
}

/** What `withParamNames` makes. */
export interface ParamNamesData {
  /** Without `rules`, no optional name counts as supplied. */
  rename(type: Class, deps: readonly Dependency[], rules?: Rules): Dependency[];
  /** Whether any name is optional. */
  readonly asksRules: boolean;
}

export function checkNames(caller: string, names: unknown): ParamNamesData | undefined {
  return names === undefined ? names : checkRole(caller, names, "paramNames", "withParamNames");
}

/** The recipe that constructs a class from its one manifest. */
export function fromManifest(caller: string, given: unknown, paramNames: unknown): Recipe {
  const type = checkClass(caller, given);
  return withNames({ kind: "constructor", type }, checkNames(caller, paramNames));
}

/** The recipe that constructs a class from the given parameters. */
export function fromParams(
  caller: string,
  given: unknown,
  params: unknown,
  paramNames: unknown,
): Recipe {
  const type = checkClass(caller, given);
  const { deps: listed } = checkRole<ParamsData>(caller, params, "params", "withParams");
  const names = checkNames(caller, paramNames);
  // This refuses a name that fits no parameter, at the call that is to blame.
  const renamed = names?.rename(type, listed) ?? listed;
  const deps = names?.asksRules ? (rules: Rules) => names.rename(type, listed, rules) : renamed;
  return { kind: "constructor", type, deps };
}

/** The same constructor, with these names on top of the parameters that the recipe has. */
export function withNames<R extends Recipe>(recipe: R, names: ParamNamesData | undefined): R {
  if (names === undefined) return recipe;
  const { type, deps: own } = recipe;
  const deps = (rules: Rules): Dependency[] => {
    const listed = typeof own === "function" ? own(rules) : own ?? rules.parametersOf(type!);
    return names.rename(type!, listed as Dependency[], rules);
  };
  return { ...recipe, deps };
}
