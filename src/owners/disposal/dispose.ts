// Disposes a container or a scope: the teardown of all that it holds.
import { forgetIfIdle, innerOf, withInner } from "../duties.ts";
import { emit } from "../events.ts";
import { isWithin } from "../owner.ts";
import { ANNOUNCING, type DisposalError, DISPOSED, DISPOSING, OPEN } from "../records.ts";
import type { Duty, Owner, State } from "../records.ts";
import { clearCachedSingletons } from "../slots.ts";
import { hasAsyncDisposer, mustAwait } from "./disposer.ts";
import { hooksDue, runStopHooks } from "./lifecycle.ts";
import { abortSignals, createTeardown, disposeInOrder, runTeardown } from "./teardown.ts";
import { type Teardown, type TeardownSteps, throwDisposalErrors } from "./teardown.ts";

/** A request that only waits need not be waited for: it finds its owner disposed, and rejects. */
function isOwnWork({ type }: Duty): boolean {
  return type !== "request";
}

function emitAndCatch({ container }: Owner, event: string, { errors }: Teardown): void {
  try {
    emit(container, event);
  } catch (error) {
    errors.push({ culprit: `a ${event} listener`, error });
  }
}

/** Lets the listeners of a container and its children use them one last time. */
function announceDisposal(owner: Owner, teardown: Teardown): void {
  if (owner.kind !== undefined || owner.container.isAnnounced) return;
  owner.container.isAnnounced = true;
  owner.state = ANNOUNCING;
  emitAndCatch(owner, "disposing", teardown);
  for (const inner of innerOf(owner)) announceDisposal(inner, teardown);
  owner.state = OPEN;
}

function closeOwner(owner: Owner, state: State): void {
  owner.state = state;
  if (owner.kind === undefined) clearCachedSingletons(owner.container);
  else if (owner.parent!.kind === undefined) owner.container.openScopes--;
}

function beginDisposal(owner: Owner, teardown: Teardown): void {
  announceDisposal(owner, teardown);
  closeOwner(owner, DISPOSING);
  if (owner.container.family.hasSignals) {
    for (const one of withInner(owner)) abortSignals(one, isOwnWork);
  }
}

function finishDisposal(owner: Owner, teardown: Teardown): void {
  const { container, kind } = owner;
  owner.state = DISPOSED;
  forgetIfIdle(owner);
  if (kind !== undefined) return;
  teardown.errors.unshift(...container.unreportedErrors?.splice(0) ?? []);
  owner.slots.length = 0;
  container.planner.forgetPlans(container);
  emitAndCatch(owner, "disposed", teardown);
}

/** Whether waiting for the owner's disposal would mean that a disposer waits for itself. */
function isCalledFrom(owner: Owner, callers: Teardown["callers"]): boolean {
  return callers.some((caller) => isWithin(caller.owner, owner));
}

function* disposeInner(inner: Owner, teardown: Teardown): TeardownSteps {
  if (inner.state !== OPEN || inner.disposal) {
    // Its own disposal is under way, and that reports its errors.
    const mayWait = !teardown.isSync && !isCalledFrom(inner, teardown.callers);
    if (inner.disposal && mayWait) yield inner.disposal.catch(() => {});
    return yield* disposeInOrder(inner, teardown);
  }
  announceDisposal(inner, teardown);
  closeOwner(inner, DISPOSING);
  let done: (() => void) | undefined;
  if (!teardown.isSync) inner.disposal = new Promise((resolve) => done = resolve);
  yield* disposeInOrder(inner, teardown);
  finishDisposal(inner, teardown);
  done?.();
}

/** Whether it is a scope with nothing to see to, as most are, and none can be on its way. */
function isIdleScope({ kind, newestDuty, container }: Owner): boolean {
  return kind !== undefined && newestDuty === undefined && container.family.running === undefined;
}

async function shutDown(owner: Owner, teardown: Teardown): Promise<void> {
  if (owner.kind === undefined && hooksDue(owner, teardown).length > 0) {
    // A hook may call `dispose` too, and must find this disposal under way.
    await undefined;
    await runStopHooks(owner, teardown);
  }
  beginDisposal(owner, teardown);
  // If a constructor has called `dispose`, this lets it finish, and its instance is disposed too.
  await undefined;
  for (const wait of disposeInOrder(owner, teardown)) await wait;
  finishDisposal(owner, teardown);
  throwDisposalErrors(teardown.errors);
}

/** A later call waits for the first, and for what has arrived too late for that. */
async function awaitDisposal(owner: Owner): Promise<void> {
  const teardown = createTeardown(owner.container, isOwnWork, [], disposeInner);
  if (owner.state === ANNOUNCING || isCalledFrom(owner, teardown.callers)) return;
  await owner.disposal?.catch(() => {});
  await runTeardown(disposeInOrder(owner, teardown));
  throwDisposalErrors(teardown.errors);
}

/** @param errors Gets what goes wrong, besides that it is thrown. */
export function dispose(owner: Owner, errors?: DisposalError[]): Promise<void> {
  if (owner.state !== OPEN || owner.disposal) return awaitDisposal(owner);
  if (isIdleScope(owner)) {
    closeOwner(owner, DISPOSED);
    return Promise.resolve();
  }
  const teardown = createTeardown(owner.container, isOwnWork, errors, disposeInner);
  return owner.disposal = shutDown(owner, teardown);
}

/** @param top The container or scope that is to be disposed. */
function refuseAsync(owner: Owner, top = owner): void {
  for (let duty = owner.newestDuty; duty !== undefined; duty = duty.older) {
    if (duty.type === "inner") {
      if (duty.inner.state === DISPOSING) throw mustAwait("async work is in flight");
      refuseAsync(duty.inner, top);
    } else if (duty.type === "owned" && duty.isAbandoned && top.kind !== undefined) continue;
    else if (duty.type === "owned" && duty.isStop) {
      throw mustAwait("its stop hook is due", duty.cell.key);
    } else if (
      duty.type === "job" || duty.type === "start" || duty.type === "owned" && duty.disposal
    ) {
      throw mustAwait("async work is in flight");
    } else if (duty.type === "owned" && hasAsyncDisposer(duty)) {
      throw mustAwait("its disposer is async", duty.cell.key);
    }
  }
}

export function disposeSync(owner: Owner): void {
  if (owner.state !== OPEN) return;
  if (owner.kind !== undefined && owner.newestDuty === undefined) {
    return closeOwner(owner, DISPOSED);
  }
  refuseAsync(owner);
  if (owner.disposal) return;
  const teardown = createTeardown(owner.container, isOwnWork, [], disposeInner, true);
  beginDisposal(owner, teardown);
  // A sync teardown never yields, so its first step is all of it.
  disposeInOrder(owner, teardown).next();
  finishDisposal(owner, teardown);
  throwDisposalErrors(teardown.errors);
}
