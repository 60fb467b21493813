// Where a synchronous request enters the engine.
import { recordUse, recordUsesOf } from "../owners/cell.ts";
import { closedAround, disposedError } from "../owners/owner.ts";
import { isDisposable, isExternal, noteHandOut } from "../owners/ownership.ts";
import { ANNOUNCING, type Cell, HARD, LATE, type Owner, type State } from "../owners/records.ts";
import type { Strength } from "../owners/records.ts";
import { dropFreedSlotsAround } from "../owners/slots.ts";
import { catchUp } from "../plan/change/catch_up.ts";
import { containerOf, type Plan } from "../plan/records.ts";
import { type Build, CONSTRUCTING } from "./build.ts";
import { runDeferredTransforms } from "./cycles/deferred.ts";
import { explainFailure } from "./explain.ts";
import { resolve } from "./resolve.ts";

/**
 * Throws if the container or scope is disposed. Otherwise brings it up to date with what its
 * ancestors have applied or released.
 */
export function ensureReady(owner: Owner, tolerated: State = ANNOUNCING): void {
  const closed = closedAround(owner, tolerated);
  if (closed !== undefined) throw disposedError(closed, owner);
  const container = containerOf(owner);
  if (container.parent !== undefined) catchUp(container);
  if (owner.slotsFreedSeen !== container.slotsFreed) dropFreedSlotsAround(owner);
}

function recordUseOf(user: Cell, used: Cell, strength: Strength): void {
  if (used.role === "one-off") recordUsesOf(user, used, strength);
  else if (used !== user) recordUse(user, used, strength);
}

/** Records that the consumer, or else whatever is running, has got the plan's value at run time. */
export function noteUse({ cell, container }: Plan, consumer?: Build, strength?: Strength): void {
  if (consumer === undefined) {
    const { running } = container.family;
    if (running !== undefined) recordUseOf(running, cell, LATE);
    return;
  }
  strength ??= consumer.stage === CONSTRUCTING ? HARD : LATE;
  // What `c.build(X)` makes has no plan that lasts, so its use counts for the lambda too.
  for (let user: Build | undefined = consumer; user !== undefined; user = user.consumer) {
    recordUseOf(user.plan.cell, cell, strength);
    if (user.plan.cell.role !== "one-off") return;
  }
}

export function beginRequest({ container: { family } }: Owner): void {
  if (family.running === undefined) family.handOutsBefore = family.claims.handOuts;
}

/** Hands a value to the user code that asked for it. */
export function handToCaller(plan: Plan, owner: Owner, value: unknown): unknown {
  const { container } = owner;
  const { running, taken } = container.family;
  if (running === undefined && taken.length > 0) runDeferredTransforms(taken.pop() as Build);
  const isOneOffValue = plan.rule.kind === "value" && plan.key === undefined;
  if (isOneOffValue ? isDisposable(value) : isExternal(container, value)) {
    noteHandOut(container, value as object);
  }
  return value;
}

/**
 * Gives the value of a plan of the owner's container. The owner must be open.
 *
 * @param consumer The build whose lambda, transform or `provider` is asking.
 */
export function request(plan: Plan, owner: Owner, consumer?: Build, strength?: Strength): unknown {
  // What a one-off uses is known only once it is built.
  const isOneOff = plan.cell.role === "one-off";
  if (!isOneOff) noteUse(plan, consumer, strength);
  beginRequest(owner);
  try {
    const value = resolve(plan, owner, consumer);
    if (isOneOff) noteUse(plan, consumer, strength);
    return handToCaller(plan, owner, value);
  } catch (thrown) {
    // A failed `start` finds what it has to undo by these records.
    if (isOneOff) noteUse(plan, consumer, strength);
    throw explainFailure(thrown, owner, consumer);
  }
}
