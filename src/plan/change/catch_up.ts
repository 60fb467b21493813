// A parent does not know its children, so each catches up with its changes when it is next used.
import { markReleased, withConsumers } from "../../owners/disposal/release.ts";
import type { Cell } from "../../owners/records.ts";
import type { Change, ChangeLog, ContainerState } from "../records.ts";
import { hasChanged } from "./compare.ts";
import { replan, type Succession } from "./replan.ts";

/** Where a new child begins to read its parent's changes. */
export function followChanges(parent: ContainerState): ChangeLog {
  return parent.latestChange ??= { change: { keys: [] }, next: undefined };
}

/** The cells of the plans that are the container's own. */
export function cellsOf(container: ContainerState): Cell[] {
  const own = [...container.plans.values()].filter((plan) => plan.container === container);
  return own.map(({ cell }) => cell);
}

/** Gives new plans, with empty cells, to the keys whose cells are released. */
export function replanReleased(container: ContainerState): void {
  const released = [...container.plans.values()].filter(({ cell }) => cell.isReleased);
  replan(container, { keys: released.map(({ key }) => key!), releases: true });
}

function isOutdated([old, fresh]: Succession): boolean {
  try {
    return hasChanged(old, fresh);
  } catch {
    // A condition threw. The next request for the key reports that.
    return true;
  }
}

function unseenChanges(container: ContainerState): Change {
  const changes = [];
  for (let entry = container.seenChange!.next; entry; entry = entry.next) {
    changes.push(entry.change);
    container.seenChange = entry;
  }
  return {
    keys: changes.flatMap(({ keys }) => [...keys]),
    concernsAllKeys: changes.some(({ concernsAllKeys }) => concernsAllKeys),
    releases: changes.some(({ releases }) => releases),
  };
}

/** Brings the container in step with what its ancestors have applied or released. */
export function catchUp(container: ContainerState): void {
  if (container.parent === undefined) return;
  catchUp(container.parent);
  if (container.seenChange!.next === undefined) return;
  const change = unseenChanges(container);
  if (change.releases) markReleased(withConsumers(cellsOf(container), (cell) => cell.isReleased));
  const released = change.releases ? cellsOf(container).filter((cell) => cell.isReleased) : [];
  // It cannot refuse what an ancestor has applied, so it builds afresh what that has changed.
  let outdated = new Set<Cell>();
  const keys = [...change.keys, ...released.map(({ key }) => key!)];
  replan(container, { ...change, keys }, (successions) => {
    outdated = new Set(successions.filter(isOutdated).map(([old]) => old.cell));
  });
  if (outdated.size === 0) return;
  markReleased(withConsumers([...outdated, ...cellsOf(container)], (cell) => outdated.has(cell)));
  replanReleased(container);
}
