// Plans `build(key)`: a new instance, which is not stored.
import { Failure } from "../errors/failure.ts";
import { describe, isClass } from "../keys/key.ts";
import type { Class, Key } from "../keys/types.ts";
import { type ParamNamesData, withNames } from "../rules/constructors.ts";
import { lookUp } from "../rules/registry.ts";
import { canConstructBare, isExtended } from "./constructor.ts";
import type { Context, Plan } from "./context.ts";
import { planFor, planOnce, withAliasTargets } from "./plan.ts";

/** Whether the instance of a plan is being made, so that this may be its own rule asking. */
export type IsUnderWay = (plan: Plan) => boolean;

/**
 * Whether the class stands for something else, so that its rule is to be followed. `abstract` is
 * erased, so this goes by the wiring, and in doubt the class is constructed.
 */
function isAbstract(context: Context, type: Class, isUnderWay: IsUnderWay): boolean {
  const { manifest } = lookUp(context.registry, type);
  if (manifest?.overloads.length) return false;
  const plan = planFor(context, type);
  const { rule, fault } = plan;
  if (fault || rule.type === type) return false;
  if (manifest) return true;
  const chain = withAliasTargets([plan]);
  if (chain.some(isUnderWay)) return false;
  if (context.settings.strict || !canConstructBare(type)) return true;
  const isMadeOtherwise = chain.length > 1 || rule.type !== undefined || isExtended(context, type);
  return isMadeOtherwise && canRepeat(chain.at(-1)!);
}

/** Whether the plan has a way to make another instance. A value or an input is all there is. */
function canRepeat({ fault, rule: { kind } }: Plan): boolean {
  return !fault && kind !== "alias" && kind !== "value" && kind !== "input";
}

function refuseNames(context: Context, key: Key): Plan {
  const problem = `the rule for ${describe(key)} has no constructor whose parameters to name`;
  const failure = new Failure("invalid-rule", problem, "Leave out withParamNames(...)");
  const deps = () => {
    throw failure;
  };
  return planOnce(context, { kind: "constructor", deps }, { key });
}

/** One-off copies of the plans that `get` would follow, with their transforms and wrappers. */
function planByRule(context: Context, key: Key, names: ParamNamesData | undefined): Plan {
  const chain = withAliasTargets([planFor(context, key)]);
  const last = chain.pop()!;
  if (!canRepeat(last)) return planFor(context, key);
  if (names !== undefined && last.rule.type === undefined) return refuseNames(context, key);
  return chain.reduceRight(
    (target, alias) => planOnce(context, alias.rule, { like: alias, deps: [target] }),
    planOnce(context, withNames(last.rule, names), { like: last }),
  );
}

export function planFresh(
  context: Context,
  key: Key,
  names: ParamNamesData | undefined,
  isUnderWay: IsUnderWay,
): Plan {
  if (!isClass(key) || isAbstract(context, key, isUnderWay)) return planByRule(context, key, names);
  const recipe = withNames({ kind: "constructor", type: key }, names);
  return planOnce(context, recipe, { isRuled: !context.settings.strict });
}
