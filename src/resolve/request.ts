// Where a synchronous request enters the engine.
import { recordUse, recordUsesOf } from "../owners/cell.ts";
import { closedAround, disposedError } from "../owners/owner.ts";
import { isBorrowed, isDisposable, noteLoan } from "../owners/ownership.ts";
import { ANNOUNCING, type Cell, HARD, LATE, type Owner } from "../owners/records.ts";
import type { State, Strength } from "../owners/records.ts";
import { sweepAround } from "../owners/slots.ts";
import { catchUp } from "../plan/change/catch_up.ts";
import { contextOf, type Plan } from "../plan/records.ts";
import { type Build, CONSTRUCTING } from "./build.ts";
import { settle } from "./cycles/deferred.ts";
import { explain } from "./explain.ts";
import { make } from "./resolve.ts";

/**
 * Throws if the container or scope is disposed. Otherwise brings it up to date with what its
 * ancestors have applied or released.
 */
export function ensureReady(owner: Owner, tolerated: State = ANNOUNCING): void {
  const closed = closedAround(owner, tolerated);
  if (closed !== undefined) throw disposedError(closed, owner);
  const context = contextOf(owner);
  if (context.parent !== undefined) catchUp(context);
  if (owner.sweptAt !== context.slotsFreed) sweepAround(owner);
}

function record(user: Cell, used: Cell, strength: Strength): void {
  if (used.sort === "one-off") recordUsesOf(user, used, strength);
  else if (used !== user) recordUse(user, used, strength);
}

/** Records that the asker, or else whatever is running, has got the plan's value at run time. */
export function noteUse({ cell, context }: Plan, asker?: Build, strength?: Strength): void {
  if (asker === undefined) {
    const { running } = context.activity;
    if (running !== undefined) record(running, cell, LATE);
    return;
  }
  strength ??= asker.stage === CONSTRUCTING ? HARD : LATE;
  // Nothing remembers a one-off, so the use counts for whatever asked for that too.
  for (let user: Build | undefined = asker; user !== undefined; user = user.asker) {
    record(user.plan.cell, cell, strength);
    if (user.plan.cell.sort !== "one-off") return;
  }
}

export function beginRequest({ home: { activity } }: Owner): void {
  if (activity.running === undefined) activity.loansBefore = activity.claims.loans;
}

/** Hands a value to the user code that asked for it. */
export function conclude(plan: Plan, owner: Owner, value: unknown): unknown {
  const { home } = owner;
  const { running, taken } = home.activity;
  if (running === undefined && taken.length > 0) settle(taken.pop() as Build);
  const isOneOffValue = plan.rule.kind === "value" && plan.key === undefined;
  if (isOneOffValue ? isDisposable(value) : isBorrowed(home, value)) {
    noteLoan(home, value as object);
  }
  return value;
}

/**
 * Gives the value of a plan of the owner's container. The owner must be open.
 *
 * @param asker The build whose lambda, transform or `provider` is asking.
 */
export function request(plan: Plan, owner: Owner, asker?: Build, strength?: Strength): unknown {
  // What a one-off uses is known only once it is built.
  const isOneOff = plan.cell.sort === "one-off";
  if (!isOneOff) noteUse(plan, asker, strength);
  beginRequest(owner);
  try {
    const value = make(plan, owner, asker);
    if (isOneOff) noteUse(plan, asker, strength);
    return conclude(plan, owner, value);
  } catch (thrown) {
    // A failed `start` finds what it has to undo by these records.
    if (isOneOff) noteUse(plan, asker, strength);
    throw explain(thrown, owner, asker);
  }
}
