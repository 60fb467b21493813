// The order of disposal: consumers before what they use.
import { addTo } from "../../rules/registry.ts";
import { usedBy } from "../cell.ts";
import { components } from "../graph.ts";
import { type Cell, INDIRECT, type OwnedInstance, type Owner, PROVIDED } from "../records.ts";

function used(cell: Cell): readonly Cell[] {
  return usedBy(cell, PROVIDED);
}

/** A `lazy` or a `provider` that was never called may yet be, by a disposer. */
export function usedNowOrLater(cell: Cell): readonly Cell[] {
  const { container, lazyDependencies = [] } = cell;
  return [
    ...used(cell),
    ...[...lazyDependencies].flatMap((
      dependency,
    ) => [...container.planner.lookAhead(container, dependency)]),
  ];
}

/** Orders the cells on a cycle by fewer of their uses, which may leave smaller cycles. */
function splitCycle(group: Cell[], next: (cell: Cell) => readonly Cell[]): Cell[][] {
  if (group.length === 1) return [group];
  const members = new Set(group);
  return components(group, (cell) => next(cell).filter((other) => members.has(other)));
}

/**
 * Sorts instances, which come newest first, so that consumers come first. They are in that order
 * already, unless something gets a dependency after its construction. Where such uses form a
 * cycle, indirect uses are ignored first, then a `lazy` that was never called, and in the end the
 * order of construction decides.
 */
export function consumersFirst(owner: Owner, newestFirst: OwnedInstance[]): OwnedInstance[] {
  if (!owner.container.hasLateUses || newestFirst.length < 2) return newestFirst;
  // Nothing that outlives the owner can lead back to what it holds.
  const isInside = (cell: Cell) =>
    cell.container === owner.container && !(owner.kind && cell.lifetime === "singleton");
  const oldestFirst = newestFirst.map(({ cell }) => cell).reverse();
  // No cell records a one-off, such as what `c.build` made, but its retainer counts as its user.
  const oneOffs = new Map<Cell | undefined, Set<Cell>>();
  for (const { cell, retainer } of newestFirst.toReversed()) {
    if (cell.role === "one-off") addTo(oneOffs, retainer, cell);
  }
  const below = (cell: Cell) => [...oneOffs.get(cell) ?? [], ...usedNowOrLater(cell)];
  const withIndirect = (cell: Cell) => [...below(cell), ...usedBy(cell, INDIRECT)];
  const groups = components(oldestFirst, (cell) => withIndirect(cell).filter(isInside))
    .flatMap((group) => splitCycle(group, below)).flatMap((group) => splitCycle(group, used));
  const ranks = new Map(groups.flatMap((group, rank) => group.map((cell) => [cell, rank])));
  return newestFirst.sort((a, b) => ranks.get(b.cell)! - ranks.get(a.cell)!);
}
