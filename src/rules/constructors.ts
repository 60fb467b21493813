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
  rename(type: Class, deps: readonly Dependency[]): Dependency[];
}

function checkNames(caller: string, names: unknown): ParamNamesData | undefined {
  return names === undefined ? names : checkRole(caller, names, "paramNames", "withParamNames");
}

/** The recipe that constructs a class from its one manifest. */
export function fromManifest(caller: string, given: unknown, paramNames: unknown): Recipe {
  const type = checkClass(caller, given);
  const names = checkNames(caller, paramNames);
  const deps = names &&
    ((rules: Rules) => names.rename(type, rules.parametersOf(type)));
  return { kind: "constructor", type, deps };
}

/** The recipe that constructs a class from the given parameters. */
export function fromParams(
  caller: string,
  given: unknown,
  params: unknown,
  names: unknown,
): Recipe {
  const type = checkClass(caller, given);
  const { deps } = checkRole<ParamsData>(caller, params, "params", "withParams");
  return { kind: "constructor", type, deps: checkNames(caller, names)?.rename(type, deps) ?? deps };
}
