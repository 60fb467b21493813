// Chooses the cells that a `release`, or a failed `start`, ends.
import { ensureReady } from "../resolve/request.ts";
import { invalid, through, toError } from "../errors/failure.ts";
import type { Key } from "../keys/types.ts";
import { cellDutiesWithin, isPending, withInner } from "../owners/duties.ts";
import { createEnding, end, throwMishaps } from "../owners/disposal/teardown.ts";
import { hooksDue, runStopHooks } from "../owners/disposal/lifecycle.ts";
import type { Cell, CellDuty, Mishap } from "../owners/records.ts";
import { endReleased, withConsumers } from "../owners/disposal/release.ts";
import { catchUp, cellsOf, replanReleased } from "../plan/change/catch_up.ts";
import { type Context, contextOf, type Plan } from "../plan/records.ts";
import { planFor, withAliasTargets } from "../plan/plan.ts";
import { checkKey } from "../rules/checks.ts";
import { entriesOf } from "../rules/registry.ts";

/** The container and the children that it remembers, each in step with its ancestors. */
function caughtUp(context: Context): Context[] {
  const containers = [...new Set(withInner(context.owner).map(contextOf))];
  containers.forEach(catchUp);
  return containers;
}

/** The chosen cells, and all that were built on them or are about to be. */
function cellsToRelease(context: Context, isChosen: (cell: Cell) => boolean): Set<Cell> {
  const containers = caughtUp(context);
  const duties = cellDutiesWithin(context.owner);
  for (const duty of duties) if (isPending(duty)) duty.recordAhead();
  const known = [...containers.flatMap(cellsOf), ...duties.map(({ cell }) => cell)];
  return withConsumers(known, isChosen);
}

/** Stops, disposes and forgets the chosen cells' instances, and all that were built on them. */
export async function releaseCells(
  context: Context,
  isChosen: (cell: Cell) => boolean,
  mishaps: Mishap[],
): Promise<void> {
  let cells = cellsToRelease(context, isChosen);
  const includes = ({ cell, keeper }: CellDuty) => cells.has(cell) || cells.has(keeper!);
  const ending = createEnding(context, includes, end, false, mishaps);
  // The `stop` hooks find everything in place, and may build more on it while they drain.
  while (hooksDue(context.owner, ending).length > 0) {
    const stopping = context.activity.stopping ??= new Set();
    const hooks = runStopHooks(context.owner, ending);
    stopping.add(hooks);
    await hooks;
    stopping.delete(hooks);
    cells = cellsToRelease(context, isChosen);
  }
  await endReleased(context.owner, cells, ending, () => {
    replanReleased(context);
    caughtUp(context);
  });
}

export function isOwnSingleton(context: Context, { lifetime, home }: Cell): boolean {
  return lifetime === "singleton" && home === context;
}

/** The plans of the key and of its entries, and of what those are aliases of. */
function plansToRelease(context: Context, key: Key): Plan[] {
  const plans = [key, ...entriesOf(context.registry, key)].map((need) => planFor(context, need));
  const { fault } = plans[0]!;
  if (fault && plans.length === 1) throw toError(through(fault, plans), "release");
  if (!plans.some(({ cell }) => isOwnSingleton(context, cell))) {
    const cure = "Release a singleton, from the container that owns it";
    throw invalid("release", "it is not a singleton of this container", cure, key);
  }
  return withAliasTargets(plans);
}

export async function release(context: Context, given: unknown): Promise<void> {
  const key = checkKey("release", given);
  ensureReady(context.owner);
  const keys = new Set(plansToRelease(context, key).map(({ key }) => key));
  // Cells go by their key, as an earlier plan's may still hold an adopted value, or be ending.
  const isChosen = (cell: Cell) =>
    isOwnSingleton(context, cell) &&
    (cell.sort === "entry" ? cell.key === key : keys.has(cell.key));
  const mishaps: Mishap[] = [];
  await releaseCells(context, isChosen, mishaps);
  throwMishaps(mishaps);
}
