// Disposes a container or a scope: the ending of all that it holds.
import { hasAsyncDisposer, mustAwait } from "./disposer.ts";
import { forgetIfIdle, innerOf, withInner } from "../duties.ts";
import { abortSignals, createEnding, drive, end, type Ending } from "./teardown.ts";
import { throwMishaps, type Work } from "./teardown.ts";
import { emit } from "../events.ts";
import { hooksDue, runStopHooks } from "./lifecycle.ts";
import { isWithin } from "../owner.ts";
import { ANNOUNCING, DISPOSED, DISPOSING, type Duty, OPEN } from "../records.ts";
import type { Mishap, Owner, State } from "../records.ts";
import { coolDown } from "../slots.ts";

/** A request that only waits need not be waited for: it finds its owner disposed, and rejects. */
function isOwnWork({ sort }: Duty): boolean {
  return sort !== "request";
}

function tell({ home }: Owner, event: string, { mishaps }: Ending): void {
  try {
    emit(home, event);
  } catch (error) {
    mishaps.push({ culprit: `a ${event} listener`, error });
  }
}

/** Lets the listeners of a container and its children use them one last time. */
function announce(owner: Owner, ending: Ending): void {
  if (owner.kind !== undefined || owner.home.isAnnounced) return;
  owner.home.isAnnounced = true;
  owner.state = ANNOUNCING;
  tell(owner, "disposing", ending);
  for (const inner of innerOf(owner)) announce(inner, ending);
  owner.state = OPEN;
}

function close(owner: Owner, state: State): void {
  owner.state = state;
  if (owner.kind === undefined) coolDown(owner.home);
  else if (owner.parent!.kind === undefined) owner.home.openScopes--;
}

function begin(owner: Owner, ending: Ending): void {
  announce(owner, ending);
  close(owner, DISPOSING);
  if (owner.home.activity.hasSignals) {
    for (const one of withInner(owner)) abortSignals(one, isOwnWork);
  }
}

function finish(owner: Owner, ending: Ending): void {
  const { home, kind } = owner;
  owner.state = DISPOSED;
  forgetIfIdle(owner);
  if (kind !== undefined) return;
  ending.mishaps.unshift(...home.unreported?.splice(0) ?? []);
  owner.slots.length = 0;
  home.planner.forgetPlans(home);
  tell(owner, "disposed", ending);
}

/** Whether waiting for the owner's disposal would mean that a disposer waits for itself. */
function isCalledFrom(owner: Owner, callers: Ending["callers"]): boolean {
  return callers.some((caller) => isWithin(caller.owner, owner));
}

function* endInner(inner: Owner, ending: Ending): Work {
  if (inner.state !== OPEN || inner.disposal) {
    // Its own disposal is under way, and that reports its errors.
    const mayWait = !ending.isSync && !isCalledFrom(inner, ending.callers);
    if (inner.disposal && mayWait) yield inner.disposal;
    return yield* end(inner, ending);
  }
  announce(inner, ending);
  close(inner, DISPOSING);
  let done: (() => void) | undefined;
  if (!ending.isSync) inner.disposal = new Promise((resolve) => done = resolve);
  yield* end(inner, ending);
  finish(inner, ending);
  done?.();
}

/** Whether it is a scope with nothing to see to, as most are, and none can be on its way. */
function isIdleScope({ kind, newestDuty, home }: Owner): boolean {
  return kind !== undefined && newestDuty === undefined && home.activity.running === undefined;
}

async function shutDown(owner: Owner, ending: Ending): Promise<void> {
  if (owner.kind === undefined && hooksDue(owner, ending).length > 0) {
    // A hook may call `dispose` too, and must find this disposal under way.
    await undefined;
    await runStopHooks(owner, ending);
  }
  begin(owner, ending);
  // If a constructor has called `dispose`, this lets it finish, and its instance is disposed too.
  await undefined;
  for (const wait of end(owner, ending)) await wait;
  finish(owner, ending);
}

/** A later call waits for the first, and for what has arrived too late for that. */
async function awaitDisposal(owner: Owner): Promise<void> {
  const ending = createEnding(owner.home, isOwnWork, endInner);
  if (owner.state === ANNOUNCING || isCalledFrom(owner, ending.callers)) return;
  await owner.disposal;
  await drive(end(owner, ending));
  throwMishaps(ending.mishaps);
}

export function dispose(owner: Owner): Promise<void> {
  if (owner.state !== OPEN || owner.disposal) return awaitDisposal(owner);
  if (isIdleScope(owner)) {
    close(owner, DISPOSED);
    return Promise.resolve();
  }
  const ending = createEnding(owner.home, isOwnWork, endInner);
  owner.disposal = shutDown(owner, ending);
  return owner.disposal.then(() => throwMishaps(ending.mishaps));
}

/** Disposes an open container, and gives what went wrong in place of throwing it. */
export async function disposeAndList(owner: Owner): Promise<Mishap[]> {
  const ending = createEnding(owner.home, isOwnWork, endInner);
  await (owner.disposal = shutDown(owner, ending));
  return ending.mishaps;
}

/** @param top The container or scope that is to be disposed. */
function refuseAsync(owner: Owner, top = owner): void {
  for (let duty = owner.newestDuty; duty !== undefined; duty = duty.older) {
    if (duty.sort === "inner") {
      if (duty.inner.state === DISPOSING) throw mustAwait("async work is in flight");
      refuseAsync(duty.inner, top);
    } else if (duty.sort === "owned" && duty.isAbandoned && top.kind !== undefined) continue;
    else if (duty.sort === "owned" && duty.isStop) {
      throw mustAwait("its stop hook is due", duty.cell.key);
    } else if (
      duty.sort === "job" || duty.sort === "start" || duty.sort === "owned" && duty.disposal
    ) {
      throw mustAwait("async work is in flight");
    } else if (duty.sort === "owned" && hasAsyncDisposer(duty)) {
      throw mustAwait("its disposer is async", duty.cell.key);
    }
  }
}

export function disposeSync(owner: Owner): void {
  if (owner.state !== OPEN) return;
  if (owner.kind !== undefined && owner.newestDuty === undefined) return close(owner, DISPOSED);
  refuseAsync(owner);
  if (owner.disposal) return;
  const ending = createEnding(owner.home, isOwnWork, endInner, true);
  begin(owner, ending);
  // A sync ending never yields, so its first step is all of it.
  end(owner, ending).next();
  finish(owner, ending);
  throwMishaps(ending.mishaps);
}
