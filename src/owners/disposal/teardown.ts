// The one way in which instances end. `dispose`, `release`, a failed `start` and a failed request
// each choose a set of them, see to it that nothing joins the set, and then come here.
//
// A teardown waits for constructions and disposers, and not for other teardowns. When two overlap,
// the first to reach an instance calls its disposer and the other waits for that, so both keep
// order.
import { printable } from "../../errors/printable.ts";
import { dutiesOf, moveDuty, removeDuty, whenSettled } from "../duties.ts";
import { closedAround } from "../owner.ts";
import type { BaseContainerState, DisposalError, Duty, OwnedInstance } from "../records.ts";
import type { OwnedSignal, Owner, PendingWork } from "../records.ts";
import { runDisposer } from "./disposer.ts";
import { consumersFirst } from "./order.ts";

/** The work of a teardown. It yields what it must wait for, so one text serves sync and async. */
export type TeardownSteps = Generator<Promise<void> | undefined, void, unknown>;

export interface Teardown {
  readonly includes: (duty: OwnedInstance | PendingWork | OwnedSignal) => boolean;
  /** Ends what is in a scope or a child. Without it, those are left alone. */
  readonly disposeInner: ((inner: Owner, teardown: Teardown) => TeardownSteps) | undefined;
  readonly isSync: boolean;
  /** The instances whose disposers began it. They may await it, so it cannot await them. */
  readonly callers: readonly OwnedInstance[];
  readonly errors: DisposalError[];
}

const NO_CALLERS: readonly OwnedInstance[] = [];

export function createTeardown(
  { family: { disposing } }: BaseContainerState,
  includes: Teardown["includes"],
  errors: DisposalError[] = [],
  disposeInner?: Teardown["disposeInner"],
  isSync = false,
): Teardown {
  const callers = disposing.length > 0 ? disposing.slice() : NO_CALLERS;
  return { includes, disposeInner, isSync, callers, errors };
}

/** Where a teardown puts its errors if no caller waits for it. */
export function unreportedErrorsOf(container: BaseContainerState): DisposalError[] {
  return container.unreportedErrors ??= [];
}

export function abortSignals(owner: Owner, includes: Teardown["includes"]): void {
  for (const signal of dutiesOf(owner, (duty) => duty.type === "signal")) {
    if (!includes(signal)) continue;
    removeDuty(signal);
    signal.controller.abort();
  }
}

/** A teardown's part of one owner's duties, each list newest first. */
interface DueDuties {
  readonly pending: PendingWork[];
  readonly owned: OwnedInstance[];
  readonly inner: Owner[];
}

/** An abandoned instance outlasts a release and its scope, and ends with its container. */
function outlastsTeardown({ isAbandoned, owner }: OwnedInstance): boolean {
  return isAbandoned && !closedAround(owner.container.owner);
}

function findDueDuties(owner: Owner, { includes, callers, isSync }: Teardown): DueDuties {
  const due: DueDuties = { pending: [], owned: [], inner: [] };
  for (let duty = owner.newestDuty, older; duty !== undefined; duty = older) {
    older = duty.older;
    if (duty.type === "inner") due.inner.push(duty.inner);
    else if (duty.type === "signal" || !includes(duty)) continue;
    else if (duty.type !== "owned") {
      if (!isSync) due.pending.push(duty);
    } else if (outlastsTeardown(duty)) {
      if (closedAround(owner)) moveDuty(duty, owner.container.owner);
    } else if (!duty.hasBegun || !isSync && !callers.includes(duty)) due.owned.push(duty);
  }
  return due;
}

/** Waits for what is in flight, ends the inner owners, and then disposes consumers first. */
export function* disposeInOrder(owner: Owner, teardown: Teardown): TeardownSteps {
  const { disposeInner } = teardown;
  /** An inner owner may stay listed, for duties that are not this teardown's. */
  let ended: Set<Owner> | undefined;
  while (owner.newestDuty !== undefined) {
    const { pending, owned, inner } = findDueDuties(owner, teardown);
    if (pending.length > 0) {
      for (const one of pending) yield whenSettled(one);
    } else if (disposeInner && inner.some((one) => !ended?.has(one))) {
      ended ??= new Set();
      for (const one of inner) {
        if (!ended.has(one)) yield* disposeInner(one, teardown);
        ended.add(one);
      }
    } else if (owned.length > 0) {
      const { acquired } = owner;
      for (const one of consumersFirst(owner, owned)) {
        if (one.isListed && !one.hasBegun) runDisposer(one, teardown.isSync, teardown.errors);
        if (one.isListed && !teardown.isSync) yield one.disposal;
        // A disposer may build more through a `lazy` or a `provider`, which changes the order.
        if (owner.acquired !== acquired) break;
      }
    } else return;
  }
}

/** Takes the steps. Until the first of them has to wait, this runs synchronously. */
export async function runTeardown(steps: TeardownSteps): Promise<void> {
  for (const wait of steps) await wait;
}

/** Ends the chosen duties of one owner, for a caller that does not wait. */
export function disposeInBackground(owner: Owner, includes: Teardown["includes"]): void {
  const { container } = owner;
  abortSignals(owner, includes);
  void runTeardown(
    disposeInOrder(owner, createTeardown(container, includes, unreportedErrorsOf(container))),
  );
}

/** The same for these very duties, whoever their owners are. */
export function disposeDuties(duties: readonly (OwnedInstance | OwnedSignal)[]): void {
  const all = new Set<Duty>(duties);
  for (const owner of new Set(duties.map(({ owner }) => owner))) {
    // A consumer's disposer may be running already, and is then waited for in its turn.
    disposeInBackground(owner, (duty) => all.has(duty) || duty.type === "owned" && duty.hasBegun);
  }
}

export function throwDisposalErrors(errors: DisposalError[]): void {
  if (errors.length === 0) return;
  const list = [...new Set(errors.map(({ culprit }) => printable(culprit)))].join(", ");
  const causes = errors.map(({ error }) => error);
  throw new AggregateError(causes, `Disposal ended with ${errors.length} error(s), from ${list}`);
}
