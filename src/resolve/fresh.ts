// `build(key)`: a new instance, which is not stored.
import { Failure, toFailure } from "../errors/failure.ts";
import { describe, isClass } from "../keys/key.ts";
import type { Class, Key } from "../keys/types.ts";
import type { Owner } from "../owners/records.ts";
import { BUSY } from "../owners/slots.ts";
import { canConstructBare, isExtended } from "../plan/constructor.ts";
import { planIn, withAliasTargets } from "../plan/follow.ts";
import { planFor, planOnce } from "../plan/plan.ts";
import { containerOf, type ContainerState, type Plan } from "../plan/records.ts";
import { type ParamNamesData, withNames } from "../rules/constructors.ts";
import { lookUp } from "../rules/registry.ts";
import type { Build } from "./build.ts";
import { ownerOf } from "./open_build.ts";
import { request } from "./request.ts";

/** Whether an instance of the plan's key is being made, so that this may be its own rule asking. */
function isUnderWay(plan: Plan, requester: Owner, consumer: Build | undefined): boolean {
  for (let build = consumer; build !== undefined; build = build.consumer) {
    if (build.plan.key === plan.key) return true;
  }
  if (requester.container.family.running?.key === plan.key) return true;
  return plan.lifetime !== "transient" && ownerOf(plan, requester)?.slots[plan.cell.slot] === BUSY;
}

/** Whether the aliases end in a rule that can make another instance, as a value cannot. */
function canRepeat(chain: Plan[], owner: Owner): boolean {
  const { fault, rule: { kind } } = chain.at(-1)!;
  if (planIn(owner, chain[0]!) !== chain[0]) return false;
  return !fault && kind !== "alias" && kind !== "value" && kind !== "input";
}

function refuseNames(container: ContainerState, key: Key): Plan {
  const problem = `the rule for ${describe(key)} has no constructor whose parameters to name`;
  const failure = new Failure("invalid-rule", problem, "Leave out withParamNames(...)");
  const deps = () => {
    throw failure;
  };
  return planOnce(container, { kind: "constructor", deps }, { key });
}

/** One-off copies of the plans that `get` would follow, with their transforms and wrappers. */
function planByRule(chain: Plan[], owner: Owner, names: ParamNamesData | undefined): Plan {
  const container = containerOf(owner);
  const [first, last] = [chain[0]!, chain.at(-1)!];
  if (!canRepeat(chain, owner)) return first;
  if (names !== undefined && last.rule.type === undefined) {
    return refuseNames(container, first.key!);
  }
  return chain.slice(0, -1).reduceRight(
    (target, alias) => planOnce(container, alias.rule, { like: alias, deps: [target] }),
    planOnce(container, withNames(last.rule, names), { like: last }),
  );
}

/** `abstract` is erased, so the wiring must tell whether a class stands for something else. */
function looksAbstract(type: Class, chain: Plan[], owner: Owner): boolean {
  const isMadeOtherwise = chain.length > 1 || chain[0]!.rule.type !== undefined ||
    isExtended(containerOf(owner), type);
  return isMadeOtherwise && canRepeat(chain, owner);
}

/** Only a comparison can tell whether a lambda or a factory has returned the stored instance. */
function isStored(value: unknown, plan: Plan, owner: Owner, consumer: Build | undefined): boolean {
  if (plan.rule.type !== undefined || plan.lifetime === "transient") return false;
  return ownerOf(plan, owner) !== undefined && request(plan, owner, consumer) === value;
}

/** @param consumer The build whose lambda, wrapper or transform is asking. */
export function buildFresh(
  key: Key,
  names: ParamNamesData | undefined,
  owner: Owner,
  consumer: Build | undefined,
): unknown {
  const container = containerOf(owner);
  const { strict } = container.settings;
  const { manifest } = lookUp(container.registry, key);
  function construct(type: Class): unknown {
    const recipe = withNames({ kind: "constructor", type }, names);
    return request(planOnce(container, recipe, { isRuled: !strict }), owner, consumer);
  }
  if (isClass(key) && manifest?.overloads.length) return construct(key);
  const chain = withAliasTargets([planFor(container, key)]);
  const followRule = () => request(planByRule(chain, owner, names), owner, consumer);
  if (!isClass(key)) return followRule();
  if (chain[0]!.fault || chain[0]!.rule.type === key) return construct(key);
  if (manifest) return followRule();
  if (chain.some((plan) => isUnderWay(plan, owner, consumer))) return construct(key);
  if (strict || !canConstructBare(key)) return followRule();
  // Both ways are open. The rule is preferred, unless it leads back here or gives nothing new.
  if (!looksAbstract(key, chain, owner)) return construct(key);
  try {
    const value = followRule();
    if (!isStored(value, chain.at(-1)!, owner, consumer)) return value;
  } catch (error) {
    if (toFailure(error).code !== "circular") throw error;
  }
  return construct(key);
}
