// Finds a plan's stored value, or else the build that will give it: one under way, or a new one.
import { withPath } from "../errors/failure.ts";
import { recordUse } from "../owners/cell.ts";
import { nearestScope } from "../owners/owner.ts";
import { HARD, type Owner } from "../owners/records.ts";
import { buildInSlot, isInstance, occupySlot } from "../owners/slots.ts";
import { followsCurrentScope, outsideScope } from "../plan/captive.ts";
import { currentPlan, planIn } from "../plan/follow.ts";
import type { Plan } from "../plan/records.ts";
import { mayWaitByNow } from "./async/async_dependencies.ts";
import { type Build, CONSTRUCTING, createBuild, DONE, FAILED, GATHERING } from "./build.ts";
import { joinBuild, refuseCycle } from "./cycles/reenter.ts";

/** The plan itself, unless an input shadows it or the rules have changed during the request. */
export function planToFollow(
  given: Plan,
  requester: Owner,
  consumer?: Build,
  position?: number,
): Plan {
  const current = given.isReplaced ? planAfterChange(given, consumer, position) : given;
  const plan = planIn(requester, current);
  if (consumer && plan !== current) recordUse(consumer.plan.cell, plan.cell, HARD);
  return plan;
}

/** A transient that was begun for the consumer is kept, unless the request cannot wait for it. */
function planAfterChange(plan: Plan, consumer: Build | undefined, position?: number): Plan {
  const successor = currentPlan(plan);
  const transient = transientDepOf(consumer, position);
  if (transient !== undefined) {
    const isAwaited = transient.stage < DONE &&
      (transient.job !== undefined || transient.waiting > 0);
    if (!isAwaited || mayWaitByNow(successor)) return transient.plan;
    consumer!.transientDeps![position!] = undefined;
  }
  if (consumer && successor !== plan) recordUse(consumer.plan.cell, successor.cell, HARD);
  return successor;
}

/** Where the instance of a singleton or scoped plan lives, if its scope is open. */
export function ownerOf({ lifetime, container }: Plan, requester: Owner): Owner | undefined {
  return typeof lifetime === "object" ? nearestScope(requester, lifetime) : container.owner;
}

/** The commonest case in a request: the plan is scoped to this scope, and not yet begun there. */
export function isDueIn({ lifetime, cell, isReplaced }: Plan, requester: Owner): boolean {
  return typeof lifetime === "object" && requester.kind === lifetime && !isReplaced &&
    requester.slots[cell.slot] === undefined;
}

/** What the plan's slot holds, if that is a finished instance. */
export function storedFor(plan: Plan, requester: Owner): unknown {
  if (plan.lifetime === "transient") return undefined;
  const stored = ownerOf(plan, requester)?.slots[plan.cell.slot];
  return isInstance(stored) ? stored : undefined;
}

/** The build that the consumer already has for this dependency. */
export function transientDepOf(
  consumer: Build | undefined,
  position: number | undefined,
): Build | undefined {
  const transient = position === undefined ? undefined : consumer!.transientDeps?.[position];
  return transient?.stage === FAILED ? undefined : transient;
}

export function openTransient(
  plan: Plan,
  requester: Owner,
  consumer?: Build,
  position?: number,
): Build {
  // Back at the same plan with no instance made on the way, it would go round for ever.
  for (let above = consumer; above !== undefined && isGathering(above); above = above.consumer) {
    if (above.plan === plan) refuseCycle(plan);
  }
  const transient = createBuild(plan, requester, consumer, consumer?.retainer);
  if (position !== undefined) (consumer!.transientDeps ??= [])[position] = transient;
  return transient;
}

/** A lambda gathers its dependencies while it runs. */
function isGathering({ stage, plan }: Build): boolean {
  return stage === GATHERING || stage === CONSTRUCTING && plan.rule.kind === "lambda";
}

export function openStored(plan: Plan, owner: Owner): Build {
  const build = createBuild(plan, owner, undefined, plan);
  occupySlot(owner, plan.cell, build);
  return build;
}

/** What would hold on to a scoped instance. A `provider` that follows the request holds none. */
function wouldHold(consumer: Build | undefined): Plan | undefined {
  if (consumer === undefined || followsCurrentScope(consumer.plan)) return undefined;
  return consumer.consumer ? wouldHold(consumer.consumer) : consumer.retainer;
}

/** For a plan that has no stored value. The parameters are those of `resolve`. */
export function openBuild(
  plan: Plan,
  requester: Owner,
  consumer?: Build,
  position?: number,
): Build {
  if (plan.lifetime === "transient") {
    const transient = transientDepOf(consumer, position);
    return transient === undefined
      ? openTransient(plan, requester, consumer, position)
      : joinBuild(transient);
  }
  const owner = ownerOf(plan, requester);
  if (owner === undefined) throw withPath(outsideScope(plan, wouldHold(consumer)), plan);
  if (owner.slots[plan.cell.slot] === undefined) return openStored(plan, owner);
  return joinBuild(buildInSlot(owner, plan.cell) as Build | undefined ?? refuseCycle(plan));
}
