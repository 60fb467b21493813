import { withRole } from "../keys/role.ts";
import type { Token } from "../keys/types.ts";
import type { Advised, AnyRuleAdvice } from "../rules/advice.ts";
import { badArgument, checkLifetime, checkOptions, checkRule } from "../rules/checks.ts";
import { checkRuleOptions, INSTANCE_OPTIONS, refuse } from "../rules/checks.ts";
import type { Rule, RuleOptions } from "../rules/types.ts";

/** What {@linkcode token} takes besides the name: a default, with the options of a rule. */
export interface TokenOptions<T> extends Omit<RuleOptions<T>, "override"> {
  /** The rule to use when no rule or general rule supplies the token. */
  readonly default?: Advised<AnyRuleAdvice, Rule<T>> | undefined;
}

const TOKEN_OPTIONS = { default: "", ...INSTANCE_OPTIONS };

/**
 * Makes a key for an interface or a value. One with a default can never be missing.
 *
 * The default takes the options of a rule. A later rule for the token inherits its lifetime, but
 * not its hooks. `start` and the checks know only the tokens that some rule or manifest lists.
 *
 * @example
 * ```ts
 * import { buildContainer, token } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * const Port = token<number>("Port", { default: () => 8080 });
 * assertEquals(buildContainer().get(Port), 8080);
 * ```
 */
export function token<T>(name: string, options?: TokenOptions<T>): Token<T> {
  if (typeof name !== "string" || !name) throw badArgument("token", "the name", name, "some text");
  const key = withRole<Token<T>>("token", { name });
  const { default: rule, ...given } = checkOptions("token", options, TOKEN_OPTIONS, key);
  if (rule === undefined) {
    const [stray] = Object.keys(given);
    if (stray === undefined) return key;
    throw refuse("token", `option "${stray}" has no default to apply to`, "Add a default", key);
  }
  const recipe = checkRule("token", rule, key);
  const ruleOptions = checkRuleOptions("token", given as RuleOptions, key);
  checkLifetime("token", recipe, ruleOptions, key);
  return Object.assign(key, { default: { ...recipe, key, options: ruleOptions } });
}
