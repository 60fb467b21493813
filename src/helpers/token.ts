import { withRole } from "../keys/role.ts";
import type { Token } from "../keys/types.ts";
import { badArgument, checkOptions, checkRule, NO_OPTIONS } from "../rules/checks.ts";
import type { Rule } from "../rules/types.ts";
import type { Advised, AnyRuleAdvice } from "../rules/advice.ts";

/** What {@linkcode token} takes besides the name. */
export interface TokenOptions<T> {
  /** The rule to use when no rule or general rule supplies the token. */
  readonly default?: Advised<AnyRuleAdvice, Rule<T>> | undefined;
}

/**
 * Makes a key for an interface or a value. One with a default can never be missing.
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
  const rule = checkOptions("token", options, { default: "" }, key).default;
  if (rule === undefined) return key;
  return Object.assign(key, {
    default: { ...checkRule("token", rule, key), key, options: NO_OPTIONS },
  });
}
