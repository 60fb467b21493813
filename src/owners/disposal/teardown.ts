// The one way in which instances end. `dispose`, `release`, a failed `start` and a failed request
// each choose a set of them, see to it that nothing joins the set, and then come here.
//
// An ending waits for constructions and disposers, and not for other endings. When two overlap, the
// first to reach an instance calls its disposer and the other waits for that, so both keep order.
import { printable } from "../../errors/printable.ts";
import { runDisposer } from "./disposer.ts";
import { dutiesOf, moveDuty, removeDuty, whenSettled } from "../duties.ts";
import { consumersFirst } from "./order.ts";
import { closedAround } from "../owner.ts";
import type { Duty, Home, Mishap, Owned, Owner, Pending, Signal } from "../records.ts";

/** The work of an ending. It yields what it must wait for, so one text serves sync and async. */
export type Work = Generator<Promise<void> | undefined, void, unknown>;

export interface Ending {
  readonly includes: (duty: Owned | Pending | Signal) => boolean;
  /** Ends what is in a scope or a child. Without it, those are left alone. */
  readonly endInner: ((inner: Owner, ending: Ending) => Work) | undefined;
  readonly isSync: boolean;
  /** The instances whose disposers began this ending. They may await it, so it cannot await them. */
  readonly callers: readonly Owned[];
  readonly mishaps: Mishap[];
}

const NO_CALLERS: readonly Owned[] = [];

export function createEnding(
  { activity: { disposing } }: Home,
  includes: Ending["includes"],
  endInner: Ending["endInner"],
  isSync = false,
  mishaps: Mishap[] = [],
): Ending {
  const callers = disposing.length > 0 ? disposing.slice() : NO_CALLERS;
  return { includes, endInner, isSync, callers, mishaps };
}

/** Where an ending puts its mishaps if no caller waits for it. */
export function unreportedOf(home: Home): Mishap[] {
  return home.unreported ??= [];
}

export function abort(signal: Signal): void {
  removeDuty(signal);
  signal.controller.abort();
}

export function abortSignals(owner: Owner, includes: Ending["includes"]): void {
  for (const signal of dutiesOf(owner, (duty) => duty.sort === "signal")) {
    if (includes(signal)) abort(signal);
  }
}

/** An ending's part of one owner's duties, each list newest first. */
interface Stock {
  readonly pending: Pending[];
  readonly owned: Owned[];
  readonly inner: Owner[];
}

/** What a timed-out construction is at work on outlasts its scope, and ends with its container. */
export function isLeftAtWork({ isAbandoned, owner }: Owned): boolean {
  return isAbandoned && !closedAround(owner.home.owner);
}

function takeStock(owner: Owner, { includes, callers, isSync }: Ending): Stock {
  const stock: Stock = { pending: [], owned: [], inner: [] };
  for (let duty = owner.newestDuty, older; duty !== undefined; duty = older) {
    older = duty.older;
    if (duty.sort === "inner") stock.inner.push(duty.inner);
    else if (duty.sort === "signal" || !includes(duty)) continue;
    else if (duty.sort !== "owned") {
      if (!isSync) stock.pending.push(duty);
    } else if (isLeftAtWork(duty)) {
      if (closedAround(owner)) moveDuty(duty, owner.home.owner);
    } else if (!duty.hasBegun || !isSync && !callers.includes(duty)) stock.owned.push(duty);
  }
  return stock;
}

/** Waits for what is in flight, ends the inner owners, and then disposes consumers first. */
export function* end(owner: Owner, ending: Ending): Work {
  const { endInner } = ending;
  /** An inner owner may stay listed, for duties that are not this ending's. */
  let ended: Set<Owner> | undefined;
  while (owner.newestDuty !== undefined) {
    const { pending, owned, inner } = takeStock(owner, ending);
    if (pending.length > 0) {
      for (const one of pending) yield whenSettled(one);
    } else if (endInner && inner.some((one) => !ended?.has(one))) {
      ended ??= new Set();
      for (const one of inner) {
        if (!ended.has(one)) yield* endInner(one, ending);
        ended.add(one);
      }
    } else if (owned.length > 0) {
      const { acquired } = owner;
      for (const one of consumersFirst(owner, owned)) {
        if (one.isListed && !one.hasBegun) runDisposer(one, ending.isSync, ending.mishaps);
        if (one.isListed && !ending.isSync) yield one.disposal;
        // A disposer may build more through a `lazy` or a `provider`, which changes the order.
        if (owner.acquired !== acquired) break;
      }
    } else return;
  }
}

/** Takes the steps. Until the first of them has to wait, this runs synchronously. */
export async function drive(steps: Work): Promise<void> {
  for (const wait of steps) await wait;
}

/** Ends the chosen duties of one owner, for a caller that does not wait. */
export function endInBackground(owner: Owner, includes: Ending["includes"]): void {
  const { home } = owner;
  const ending = createEnding(home, includes, undefined, false, unreportedOf(home));
  abortSignals(owner, includes);
  void drive(end(owner, ending));
}

/** The same for these very duties, whoever their owners are. */
export function endDuties(duties: readonly (Owned | Signal)[]): void {
  const all = new Set<Duty>(duties);
  for (const owner of new Set(duties.map(({ owner }) => owner))) {
    endInBackground(owner, (duty) => all.has(duty));
  }
}

export function throwMishaps(mishaps: Mishap[]): void {
  if (mishaps.length === 0) return;
  const list = [...new Set(mishaps.map(({ culprit }) => printable(culprit)))].join(", ");
  const errors = mishaps.map(({ error }) => error);
  throw new AggregateError(errors, `Disposal ended with ${errors.length} error(s), from ${list}`);
}
