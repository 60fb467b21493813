// What an owner must see to before it ends, as a linked list. An owner with any duty is one of its
// parent's. One without is not remembered, so a scope that needs no disposal can just be dropped.
import { type Cell, DISPOSED, DISPOSING, type Duty, type OwnedInstance } from "./records.ts";
import type { OwnedSignal, Owner, PendingWork } from "./records.ts";

export function addDuty<D extends Duty>(duty: D): D {
  const { owner } = duty;
  listInParent(owner);
  duty.older = owner.newestDuty;
  if (duty.older !== undefined) duty.older.newer = duty;
  duty.isListed = true;
  owner.newestDuty = duty;
  if (duty.type === "owned" || owner.state === DISPOSING) owner.acquired++;
  return duty;
}

/** Lists a duty as if it had been added straight after another of the same owner. */
export function addDutyAfter(duty: Duty, older: Duty): void {
  const { newer } = older;
  if (newer === undefined) return void addDuty(duty);
  older.newer = newer.older = Object.assign(duty, { older, newer, isListed: true });
}

export function addPending(
  type: PendingWork["type"],
  owner: Owner,
  cell: Cell,
  retainer: Cell | undefined,
  recordAhead: () => void,
): PendingWork {
  return addDuty({
    type,
    owner,
    older: undefined,
    newer: undefined,
    isListed: false,
    cell,
    retainer,
    recordAhead,
    waiters: [],
  });
}

export function addSignal(
  owner: Owner,
  cell: Cell,
  retainer: Cell | undefined,
  controller: OwnedSignal["controller"],
): OwnedSignal {
  owner.container.family.hasSignals = true;
  return addDuty({
    type: "signal",
    owner,
    older: undefined,
    newer: undefined,
    isListed: false,
    cell,
    retainer,
    controller,
  });
}

/** Has the owner's ancestors remember it. */
export function listInParent(inner: Owner): void {
  const owner = inner.parent;
  if (owner === undefined || inner.entry !== undefined) return;
  inner.entry = addDuty({
    type: "inner",
    owner,
    older: undefined,
    newer: undefined,
    isListed: false,
    inner,
  });
}

export function removeDuty(duty: Duty): void {
  if (!duty.isListed) return;
  const { owner, older, newer } = duty;
  if (older !== undefined) older.newer = newer;
  if (newer !== undefined) newer.older = older;
  else owner.newestDuty = older;
  duty.older = duty.newer = undefined;
  duty.isListed = false;
  forgetIfIdle(owner);
}

export function moveDuty(duty: Duty, to: Owner): void {
  removeDuty(duty);
  duty.owner = to;
  addDuty(duty);
}

/** Lets the parent forget an owner that has no duty left. */
export function forgetIfIdle(owner: Owner): void {
  const { entry, kind, container, state } = owner;
  if (entry === undefined || owner.newestDuty !== undefined) return;
  // A child that has announced its disposal must also announce the end of it.
  if (kind === undefined && container.isAnnounced && state !== DISPOSED) return;
  owner.entry = undefined;
  removeDuty(entry);
}

/** The owner's duties that meet the condition, the newest first. */
export function dutiesOf<D extends Duty>(owner: Owner, isWanted: (duty: Duty) => duty is D): D[];
export function dutiesOf(owner: Owner, isWanted?: (duty: Duty) => boolean): Duty[];
export function dutiesOf(owner: Owner, isWanted?: (duty: Duty) => boolean): Duty[] {
  const found = [];
  for (let duty = owner.newestDuty; duty !== undefined; duty = duty.older) {
    if (isWanted === undefined || isWanted(duty)) found.push(duty);
  }
  return found;
}

/** The scopes and children that the owner remembers, the newest first. */
export function innerOf(owner: Owner): Owner[] {
  return dutiesOf(owner, (duty) => duty.type === "inner").map(({ inner }) => inner);
}

/** The owner and all that it remembers at any depth, each before those inside it. */
export function withInner(owner: Owner): Owner[] {
  const found = [owner];
  for (const one of found) for (const inner of innerOf(one)) found.push(inner);
  return found;
}

/** The duties that come from building something, of the owner and of all that it remembers. */
export function cellDutiesWithin(owner: Owner): (OwnedInstance | PendingWork | OwnedSignal)[] {
  return withInner(owner).flatMap((one) => dutiesOf(one, (duty) => duty.type !== "inner"));
}

export function isPending(duty: Duty): duty is PendingWork {
  return duty.type === "job" || duty.type === "start" || duty.type === "request";
}

/** Ends a job or a request, and tells those who wait for it. */
export function settlePending(first: PendingWork): void {
  let failed: PendingWork[] | undefined;
  for (let pending: PendingWork | undefined = first; pending; pending = failed?.pop()) {
    removeDuty(pending);
    for (const waiter of pending.waiters) {
      const job = waiter();
      if (job) (failed ??= []).push(job);
    }
  }
}

/** Tells those who want a job's result that it has failed, though its factory is still running. */
export function reportFailure({ waiters }: PendingWork): void {
  for (const waiter of waiters) {
    const job = waiter();
    if (job) settlePending(job);
  }
}

export function whenSettled(pending: PendingWork): Promise<void> {
  return new Promise((resolve) => {
    const check = () => pending.isListed ? undefined : resolve();
    pending.waiters.push(check);
    check();
  });
}
