// Ends some of a container's instances while the rest live on.
import { addTo } from "../rules/registry.ts";
import { forgetReleasedUses, usedBy } from "./cell.ts";
import { withInner } from "./duties.ts";
import { abortSignals, createEnding, drive, end } from "./ending.ts";
import { reach } from "./graph.ts";
import { type Cell, type CellDuty, LATE, type Mishap, type Owner } from "./records.ts";
import { freeSlot, sweep } from "./slots.ts";

/**
 * Marks as released the cells that meet the condition, and all that were built on one of those.
 *
 * @param known The cells to look among, with all that they were built on.
 */
export function markReleased(known: Iterable<Cell>, isChosen: (cell: Cell) => boolean): Set<Cell> {
  const users = new Map<Cell, Set<Cell>>();
  const all = reach(known, (user) => {
    forgetReleasedUses(user);
    const used = usedBy(user, LATE);
    for (const cell of used) addTo(users, cell, user);
    return used;
  });
  const released = reach([...all].filter(isChosen), (cell) => users.get(cell));
  for (const cell of released) cell.isReleased = true;
  return released;
}

/**
 * Disposes the instances of released cells, in the container and all inside it. The requests that
 * are in flight on them finish first, and still find them in their slots.
 *
 * @param replan Gives the keys new cells, so that no later request joins the old ones.
 */
export async function endReleased(
  container: Owner,
  cells: Set<Cell>,
  replan: () => void,
  mishaps: Mishap[],
): Promise<void> {
  const includes = ({ cell, keeper }: CellDuty) => cells.has(cell) || cells.has(keeper!);
  const ending = createEnding(container.home, includes, end, false, mishaps);
  for (const cell of cells) cell.draining++;
  replan();
  const owners = withInner(container);
  for (const owner of owners) abortSignals(owner, includes);
  // If a constructor has called `release`, this lets its request finish.
  if (container.home.activity.running) await undefined;
  await drive(end(container, ending));
  for (const cell of cells) if (--cell.draining === 0) freeSlot(cell);
  owners.forEach(sweep);
}
