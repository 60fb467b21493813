// The `start` and `stop` hooks of singletons.
//
// A `stop` hook that is due is a duty like a disposer, so it has the same time limit, reports its
// errors in the same way and runs once. `dispose` and `release` run those duties ahead of the rest.
import { seeCause } from "../../errors/cause.ts";
import { Failure, toError, withPath } from "../../errors/failure.ts";
import type { RuleOptions } from "../../rules/types.ts";
import { usedBy } from "../cell.ts";
import { addPending, cellDutiesWithin, dutiesOf, innerOf, removeDuty } from "../duties.ts";
import { settlePending, whenSettled } from "../duties.ts";
import { reach } from "../graph.ts";
import { addOwnedInstance } from "../ownership.ts";
import { type Cell, type Duty, HARD, type Lifecycle, type OwnedInstance } from "../records.ts";
import type { Owner, PendingWork } from "../records.ts";
import { timedOut, withTimeLimit } from "../time_limit.ts";
import { runDisposer } from "./disposer.ts";
import { usedNowOrLater } from "./order.ts";
import { abortSignals, disposeInBackground, type Teardown } from "./teardown.ts";

/** Notes a singleton that is newly built. Without a `start` hook, its `stop` is due at once. */
export function addLifecycle(
  cell: Cell,
  instance: unknown,
  options: RuleOptions,
  timeout: number,
): void {
  cell.container.family.hasLifecycles = true;
  cell.lifecycle = { cell, instance, options, timeout, state: "built", stop: undefined };
  if (options.start === undefined) makeStopDue(cell.lifecycle);
}

/** Aborts the key's own `abortSignal()`, and marks the instance as one that cannot start again. */
function markSpent(lifecycle: Lifecycle): void {
  const { cell } = lifecycle;
  lifecycle.state = "spent";
  abortSignals(cell.container.owner, (signal) => signal.cell === cell);
}

/** Lists the `stop` hook as the container's newest duty. */
function makeStopDue(lifecycle: Lifecycle): void {
  const { cell, instance, options: { stop }, timeout } = lifecycle;
  if (stop === undefined) return;
  function run(): unknown {
    markSpent(lifecycle);
    return stop!(instance);
  }
  if (lifecycle.stop) removeDuty(lifecycle.stop);
  lifecycle.stop = addOwnedInstance(
    cell.container.owner,
    lifecycle,
    cell,
    cell,
    run,
    timeout,
    true,
  );
}

/**
 * Puts dependencies before their consumers, and otherwise keeps the order. On a cycle, a dependency
 * that a constructor takes counts, and one through `lazy` or a transform does not.
 */
export function dependenciesFirst<T extends { readonly cell: Cell }>(items: T[]): T[] {
  const cells = items.map(({ cell }) => cell);
  const below = new Map(cells.map((cell) => [cell, reach([cell], usedNowOrLater)]));
  const left = new Map(cells.map((cell, index) => {
    const needed = reach([cell], (next) => usedBy(next, HARD));
    const comesFirst = (other: Cell) =>
      other !== cell && below.get(cell)!.has(other) &&
      (needed.has(other) || !below.get(other)!.has(cell));
    return [cell, { item: items[index]!, waitsFor: cells.filter(comesFirst) }];
  }));
  return cells.map(() => {
    const all = [...left.values()];
    const next = all.find(({ waitsFor }) => !waitsFor.some((cell) => left.has(cell))) ?? all[0]!;
    left.delete(next.item.cell);
    return next.item;
  });
}

/** Runs the `start` hook, if there is one. A disposal or a release waits for it. */
export async function runStartHook(lifecycle: Lifecycle): Promise<void> {
  const { cell, instance, options: { start }, timeout } = lifecycle;
  const { owner } = cell.container;
  const pending = addPending("start", owner, cell, cell, () => {});
  /** One that succeeds after its limit would otherwise run for ever. */
  function stopLate(): void {
    makeStopDue(lifecycle);
    disposeInBackground(owner, (duty) => duty === lifecycle.stop);
  }
  let failure: Failure | undefined;
  lifecycle.state = "started";
  try {
    if (start !== undefined) {
      const result = start(instance);
      await withTimeLimit(result, timeout, () => {
        Promise.resolve(result).then(stopLate, () => {});
        return failure = timedOut("its start hook", timeout);
      });
    }
    makeStopDue(lifecycle);
  } catch (cause) {
    markSpent(lifecycle);
    failure ??= new Failure("construction-failed", "its start hook threw", seeCause(cause), {
      cause,
    });
    throw toError(withPath(failure, cell), "start");
  } finally {
    settlePending(pending);
  }
}

function isHook(duty: Duty): duty is OwnedInstance | PendingWork {
  return duty.type === "start" || duty.type === "owned" && duty.isStop;
}

/** The `start` hooks that are running and the `stop` hooks that are due, here and in children. */
export function hooksDue(
  owner: Owner,
  { includes, callers }: Teardown,
): (OwnedInstance | PendingWork)[] {
  if (!owner.container.family.hasLifecycles) return [];
  return cellDutiesWithin(owner).filter(isHook)
    .filter((duty) => includes(duty) && !callers.includes(duty as OwnedInstance));
}

/** The `stop` hooks that are due: children's first, and in each the reverse order of starting. */
function inStoppingOrder(owner: Owner, due: Set<Duty>): OwnedInstance[] {
  const stops = dutiesOf(owner, (duty): duty is OwnedInstance => due.has(duty));
  return [
    ...innerOf(owner).flatMap((inner) => inStoppingOrder(inner, due)),
    ...dependenciesFirst(stops.reverse()).reverse(),
  ];
}

/** Lets the hooks that are running finish, and then runs the `stop` hooks one at a time. */
export async function runStopHooks(owner: Owner, teardown: Teardown): Promise<void> {
  for (let due; (due = hooksDue(owner, teardown)).length > 0;) {
    const running = due.find((duty) => duty.type !== "owned" || duty.hasBegun);
    if (running) await (running.type === "owned" ? running.disposal : whenSettled(running));
    else {
      for (const stop of inStoppingOrder(owner, new Set(due))) {
        if (stop.isListed && !stop.hasBegun) runDisposer(stop, false, teardown.errors);
        await stop.disposal;
      }
    }
  }
}
