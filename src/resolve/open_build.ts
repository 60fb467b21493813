// Finds a plan's stored value, or else the build that will give it: one under way, or a new one.
import { through } from "../errors/failure.ts";
import { recordUse } from "../owners/cell.ts";
import { nearestScope } from "../owners/owner.ts";
import { HARD, type Owner } from "../owners/records.ts";
import { isInstance, occupant, occupy } from "../owners/slots.ts";
import { followsCurrentScope, outsideScope } from "../plan/captive.ts";
import { currentPlan, isAsync, planIn } from "../plan/plan.ts";
import type { Plan } from "../plan/records.ts";
import { CIRCULAR, notReady } from "../plan/refusal.ts";
import { mayWait } from "./async/async_dependencies.ts";
import { CONSTRUCTING, createBuild, DONE, FAILED, FINISHING, GATHERING } from "./build.ts";
import { type Build, NOT_ENTERED } from "./build.ts";
import { putOnHold } from "./outcome.ts";
import { isSealed } from "./resolver.ts";

/** The plan itself, unless an input shadows it or the rules have changed during the request. */
export function planToFollow(given: Plan, asked: Owner, asker?: Build, position?: number): Plan {
  const current = given.isReplaced ? planAfterChange(given, asker, position) : given;
  const plan = planIn(asked, current);
  if (asker && plan !== current) recordUse(asker.plan.cell, plan.cell, HARD);
  return plan;
}

/** A transient that was begun for the asker stays its own, unless a request cannot wait for it. */
function planAfterChange(plan: Plan, asker: Build | undefined, position?: number): Plan {
  const successor = currentPlan(plan);
  const part = partOf(asker, position);
  if (part !== undefined) {
    const isAwaited = part.stage < DONE && (part.job !== undefined || part.waiting > 0);
    if (!isAwaited || mayWait(successor)) return part.plan;
    asker!.parts![position!] = undefined;
  }
  if (asker && successor !== plan) recordUse(asker.plan.cell, successor.cell, HARD);
  return successor;
}

/** Where the instance of a singleton or scoped plan lives, if its scope is open. */
export function ownerOf({ lifetime, context }: Plan, asked: Owner): Owner | undefined {
  return typeof lifetime === "object" ? nearestScope(asked, lifetime) : context.owner;
}

/** The commonest case in a request: the plan is scoped to this very scope, and not yet begun there. */
export function isDueIn({ lifetime, cell, isReplaced }: Plan, asked: Owner): boolean {
  return typeof lifetime === "object" && asked.kind === lifetime && !isReplaced &&
    asked.slots[cell.slot] === undefined;
}

/** What the plan's slot holds, if that is a finished instance. */
export function storedFor(plan: Plan, asked: Owner): unknown {
  if (plan.lifetime === "transient") return undefined;
  const stored = ownerOf(plan, asked)?.slots[plan.cell.slot];
  return isInstance(stored) ? stored : undefined;
}

function refuseCycle(plan: Plan): never {
  throw through(CIRCULAR, plan);
}

/** The build that the asker already has for this dependency. */
export function partOf(asker: Build | undefined, position: number | undefined): Build | undefined {
  const part = position === undefined ? undefined : asker!.parts?.[position];
  return part?.stage === FAILED ? undefined : part;
}

export function openPart(plan: Plan, asked: Owner, asker?: Build, position?: number): Build {
  // Back at the same plan with no instance made on the way, it would go round for ever.
  for (let above = asker; above !== undefined && isGathering(above); above = above.asker) {
    if (above.plan === plan) refuseCycle(plan);
  }
  const part = createBuild(plan, asked, asker, asker?.keeper);
  if (position !== undefined) (asker!.parts ??= [])[position] = part;
  return part;
}

/** A lambda gathers its dependencies while it runs. */
function isGathering({ stage, plan }: Build): boolean {
  return stage === GATHERING || stage === CONSTRUCTING && plan.rule.kind === "lambda";
}

export function openStored(plan: Plan, owner: Owner): Build {
  const build = createBuild(plan, owner, undefined, plan);
  occupy(owner, plan.cell, build);
  return build;
}

/** Gives a build that was opened earlier, unless it can be neither entered nor taken. */
export function join(build: Build): Build {
  const { plan, stage, enteredAt } = build;
  if (stage === DONE) return build;
  if (stage === GATHERING && enteredAt !== NOT_ENTERED) {
    const hasHookBegun = plan.context.activity.hooks > enteredAt;
    if (!hasHookBegun || isSealed(plan)) refuseCycle(plan);
  }
  if (isAsync(plan)) throw through(notReady(plan), plan);
  // A transform can have the instance early, but not in place of a wrapper that is yet to come.
  if (stage === CONSTRUCTING || stage === FINISHING && plan.wrappers) refuseCycle(plan);
  if (stage === FINISHING) putOnHold(build);
  return build;
}

/** What would hold on to a scoped instance. A `provider` that follows the request holds none. */
function wouldHold(asker: Build | undefined): Plan | undefined {
  if (asker === undefined || followsCurrentScope(asker.plan)) return undefined;
  return asker.asker ? wouldHold(asker.asker) : asker.keeper;
}

/** For a plan that has no stored value. The parameters are those of `make`. */
export function openBuild(plan: Plan, asked: Owner, asker?: Build, position?: number): Build {
  if (plan.lifetime === "transient") {
    const part = partOf(asker, position);
    return part === undefined ? openPart(plan, asked, asker, position) : join(part);
  }
  const owner = ownerOf(plan, asked);
  if (owner === undefined) throw through(outsideScope(plan, wouldHold(asker)), plan);
  if (owner.slots[plan.cell.slot] === undefined) return openStored(plan, owner);
  return join(occupant(owner, plan.cell) as Build | undefined ?? refuseCycle(plan));
}
