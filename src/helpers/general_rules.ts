// Rules and transforms that match many keys.
import { Failure, invalid } from "../errors/failure.ts";
import { describe, isClass, isObject, nameOf, spell } from "../keys/key.ts";
import { withRole } from "../keys/role.ts";
import type { Class, Key } from "../keys/types.ts";
import type { Advised, AnyRuleAdvice } from "../rules/advice.ts";
import { badArgument, checkFunction, checkKey, checkRule } from "../rules/checks.ts";
import { checkRuleOptions, dropPromise, refuse } from "../rules/checks.ts";
import type { DeclaredGeneralRule, Recipe, Rules } from "../rules/recipe.ts";
import { addTo } from "../rules/registry.ts";
import type { GeneralRule, GeneralTransformRule, Rule, RuleLookup } from "../rules/types.ts";
import type { RuleOptions, SimpleContainer } from "../rules/types.ts";
import { get, useInstance } from "./values.ts";

function asGeneralRule(
  caller: string,
  match: DeclaredGeneralRule["match"],
  given?: RuleOptions<never>,
): GeneralRule {
  const options = checkRuleOptions(caller, given as RuleOptions);
  if (options.override) {
    throw refuse(caller, "a general rule overrides nothing", "To replace one, reuse its name");
  }
  return withRole("generalRule", { match, options });
}

function lookupIn(rules: Rules): RuleLookup {
  function build(): never {
    throw invalid("build", "a condition can look but not build", "Build in the rule that it gives");
  }
  const lookup: RuleLookup = {
    hasRule: (key) => rules.isSupplied(checkKey("hasRule", key)),
    manifestOf: (key) => rules.manifestOf(key)?.overloads.map((list) => [...list]),
    nameOf: (key) => nameOf(checkKey("nameOf", key)),
  };
  return Object.assign(lookup, { get: build, build, buildWithConstructor: build });
}

/** A promise would count as a match, whatever it went on to say. */
function answerOf(result: unknown): unknown {
  if (!dropPromise(result)) return result;
  throw new Failure("invalid-rule", "a condition returned a promise", "Make it synchronous");
}

/**
 * A condition and a builder, for keys that have no rule. The condition is asked once per key, until
 * the next `apply`.
 *
 * @example Fall back on another container
 * ```ts
 * import { buildContainer, generalRule } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * const shared = buildContainer().apply((rc) => rc.setRule("region", () => "north"));
 * const container = buildContainer().apply((rc) =>
 *   rc.setGeneralRule(generalRule((_, key) => shared.hasRule(key), (_, key) => shared.get(key)))
 * );
 * assertEquals(container.get("region"), "north");
 * ```
 */
export function generalRule<T>(
  condition: (c: RuleLookup, key: Key) => boolean,
  builder: (c: SimpleContainer, key: Key) => T,
  options?: RuleOptions<NoInfer<T>>,
): GeneralRule {
  const matches = checkFunction("generalRule", "the condition", condition);
  const build = checkFunction("generalRule", "the builder", builder);
  return asGeneralRule("generalRule", (rules, key) => {
    if (!answerOf(matches(lookupIn(rules), key))) return undefined;
    return { kind: "lambda", call: (c) => build(c, key) };
  }, options);
}

/**
 * Gives a rule for the keys that it knows, and `undefined` for the rest. `validate` can see into
 * the helpers that it gives.
 *
 * @example
 * ```ts
 * import { buildContainer, conventionRule, get } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * const container = buildContainer().apply((rc) =>
 *   rc.setRule("timeout", () => 30).setGeneralRule(
 *     conventionRule((c, key) => c.nameOf(key).endsWith("Timeout") ? get("timeout") : undefined),
 *   )
 * );
 * assertEquals(container.get("readTimeout"), 30);
 * ```
 */
export function conventionRule<T = unknown>(
  convention: (c: RuleLookup, key: Key) => Advised<AnyRuleAdvice, Rule<NoInfer<T>>> | undefined,
  options?: RuleOptions<T>,
): GeneralRule {
  const ruleFor = checkFunction("conventionRule", "the convention", convention);
  return asGeneralRule("conventionRule", (rules, key) => {
    const rule = answerOf(ruleFor(lookupIn(rules), key));
    return rule === undefined ? undefined : checkRule("conventionRule", rule, key);
  }, options);
}

/**
 * Of a class's overloads, picks the one without parameters.
 *
 * @example
 * ```ts
 * import { buildContainer, overloads, useDefaultConstructor } from "@rulewire/inject";
 * import { assertInstanceOf } from "@std/assert";
 *
 * const container = buildContainer().apply((rc) =>
 *   rc.setManifest(Date, overloads([], [Number])).setGeneralRule(useDefaultConstructor())
 * );
 * assertInstanceOf(container.get(Date), Date);
 * ```
 */
export function useDefaultConstructor(): GeneralRule {
  return asGeneralRule("useDefaultConstructor", (rules, key) => {
    const manifest = rules.manifestOf(key);
    if (!manifest?.overloads.some(({ length }) => !length)) return undefined;
    return { kind: "constructor", type: manifest.type, deps: [] };
  });
}

function classesByName(sources: (Class | object)[]): Map<string, Set<Class>> {
  const index = new Map<string, Set<Class>>();
  for (const source of sources) {
    const named = isClass(source) ? [[nameOf(source), source] as const] : Object.entries(source);
    for (const [name, type] of named) if (isClass(type)) addTo(index, name, type);
  }
  return index;
}

/**
 * Makes a token, name or class called `X` an alias of the class called `XImpl`. A class with a
 * constructor in its manifest is left alone.
 *
 * Two candidates for one key are an error.
 *
 * @param sources Where to look besides the manifests: classes, or records such as the result of
 * `import * as services`, whose property names survive minifying.
 *
 * @example
 * ```ts
 * import { buildContainer, token, useInterfaceImplRule } from "@rulewire/inject";
 * import { assertInstanceOf } from "@std/assert";
 *
 * class MailerImpl {}
 * const Mailer = token<object>("Mailer");
 * const container = buildContainer()
 *   .apply((rc) => rc.setGeneralRule(useInterfaceImplRule({ MailerImpl })));
 * assertInstanceOf(container.get(Mailer), MailerImpl);
 * ```
 */
export function useInterfaceImplRule(...sources: (Class | object)[]): GeneralRule {
  const caller = "useInterfaceImplRule";
  sources.forEach((source, index) => {
    if (isClass(source) || isObject(source) && !Array.isArray(source)) return;
    throw badArgument(caller, `source ${index + 1}`, source, "classes, or records of classes");
  });
  let listed: Map<string, Set<Class>> | undefined;
  return asGeneralRule(caller, (rules, key) => {
    const name = `${nameOf(key)}Impl`;
    // Read at first use, since a record of imports may be unfinished in an import cycle.
    listed ??= classesByName(sources);
    const [first, second] = new Set([...rules.classesNamed(name), ...listed.get(name) ?? []]);
    if (!first || first === key || rules.manifestOf(key)?.overloads.length) return undefined;
    if (!second) return get(first) as unknown as Recipe;
    const problem = `more than one class called "${name}" could implement ${describe(key)}`;
    throw new Failure("invalid-rule", problem, `Choose with rc.setRule(${spell(key)}, get(...))`);
  });
}

/**
 * Answers string names from a record's own properties, such as the environment.
 *
 * @example
 * ```ts
 * import { buildContainer, useProperties } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * const container = buildContainer().apply((rc) => rc.setGeneralRule(useProperties({ PORT: "80" })));
 * assertEquals(container.get("PORT"), "80");
 * ```
 */
export function useProperties(record: object): GeneralRule {
  if (typeof record !== "object" || !record || record instanceof Map) {
    throw badArgument("useProperties", "the record", record, "an object with properties");
  }
  return asGeneralRule("useProperties", (_, key) => {
    if (typeof key !== "string" || !Object.hasOwn(record, key)) return undefined;
    return useInstance(Reflect.get(record, key)) as unknown as Recipe;
  });
}

/**
 * A transform for every instance that meets a condition. If the condition is a type guard, the
 * action gets the narrowed type.
 *
 * It does not run again for an alias of the instance.
 *
 * @example
 * ```ts
 * import { buildContainer, generalTransformRule } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * class Task {
 *   label = "";
 * }
 * const label = generalTransformRule(
 *   (_, instance) => instance instanceof Task,
 *   (c, task) => void (task.label = c.get<string>("label")),
 * );
 * const container = buildContainer()
 *   .apply((rc) => rc.setRule("label", () => "nightly").setGeneralTransformRule(label));
 * assertEquals(container.get(Task).label, "nightly");
 * ```
 */
export function generalTransformRule<T = unknown>(
  condition:
    | ((c: SimpleContainer, instance: unknown, key: Key) => instance is T)
    | ((c: SimpleContainer, instance: unknown, key: Key) => boolean),
  action: (c: SimpleContainer, instance: T, key: Key) => void,
): GeneralTransformRule {
  const matches = checkFunction("generalTransformRule", "the condition", condition);
  return withRole("generalTransform", {
    condition: (c: unknown, instance: unknown, key: Key) => answerOf(matches(c, instance, key)),
    action: checkFunction("generalTransformRule", "the action", action),
  });
}
