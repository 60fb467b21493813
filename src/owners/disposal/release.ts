// Ends some of a container's instances while the rest live on.
import { addTo } from "../../rules/registry.ts";
import { usedBy } from "../cell.ts";
import { withInner } from "../duties.ts";
import { reach } from "../graph.ts";
import { type Cell, LATE, type Owner } from "../records.ts";
import { dropFreedSlots, freeSlot } from "../slots.ts";
import { abortSignals, disposeInOrder, runTeardown, type Teardown } from "./teardown.ts";

/**
 * The cells that meet the condition, and all that were built on one of those.
 *
 * @param known The cells to look among, with all that they were built on.
 */
export function withConsumers(known: Iterable<Cell>, isChosen: (cell: Cell) => boolean): Set<Cell> {
  const users = new Map<Cell, Set<Cell>>();
  const all = reach(known, (user) => {
    const used = usedBy(user, LATE);
    for (const cell of used) addTo(users, cell, user);
    return used;
  });
  return reach([...all].filter(isChosen), (cell) => users.get(cell));
}

export function markReleased(cells: Set<Cell>): void {
  for (const cell of cells) cell.isReleased = true;
}

/**
 * Disposes the instances of released cells, in the container and all inside it. The requests that
 * are in flight on them finish first, and still find them in their slots.
 *
 * @param replan Gives the keys new cells, so that no later request joins the old ones.
 */
export async function disposeReleased(
  top: Owner,
  cells: Set<Cell>,
  teardown: Teardown,
  replan: () => void,
): Promise<void> {
  markReleased(cells);
  for (const cell of cells) cell.draining++;
  replan();
  const owners = withInner(top);
  for (const owner of owners) abortSignals(owner, teardown.includes);
  // If a constructor has called `release`, this lets its request finish.
  if (top.container.family.running) await undefined;
  await runTeardown(disposeInOrder(top, teardown));
  for (const cell of cells) if (--cell.draining === 0) freeSlot(cell);
  owners.forEach(dropFreedSlots);
}
