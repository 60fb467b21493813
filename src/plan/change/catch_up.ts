// A parent does not know its children, so each catches up with its changes when it is next used.
import type { Cell } from "../../owners/records.ts";
import { markReleased, withConsumers } from "../../owners/disposal/release.ts";
import { hasChanged } from "./compare.ts";
import type { Change, ChangeLog, Context } from "../records.ts";
import { replan, type Succession } from "./replan.ts";

/** Where a new child begins to read its parent's changes. */
export function followChanges(parent: Context): ChangeLog {
  return parent.latestChange ??= { change: { keys: [] }, next: undefined };
}

/** The cells of the plans that are the container's own. */
export function cellsOf(context: Context): Cell[] {
  const own = [...context.plans.values()].filter((plan) => plan.context === context);
  return own.map(({ cell }) => cell);
}

/** Gives new plans, with empty cells, to the keys whose cells are released. */
export function replanReleased(context: Context): void {
  const released = [...context.plans.values()].filter(({ cell }) => cell.isReleased);
  replan(context, { keys: released.map(({ key }) => key!), releases: true });
}

function isOutdated([old, fresh]: Succession): boolean {
  try {
    return hasChanged(old, fresh);
  } catch {
    // A condition threw. The next request for the key reports that.
    return true;
  }
}

function unseenChanges(context: Context): Change {
  const changes = [];
  for (let entry = context.seenChange!.next; entry; entry = entry.next) {
    changes.push(entry.change);
    context.seenChange = entry;
  }
  return {
    keys: changes.flatMap(({ keys }) => [...keys]),
    concernsAllKeys: changes.some(({ concernsAllKeys }) => concernsAllKeys),
    releases: changes.some(({ releases }) => releases),
  };
}

/** Brings the container in step with what its ancestors have applied or released. */
export function catchUp(context: Context): void {
  if (context.parent === undefined) return;
  catchUp(context.parent);
  if (context.seenChange!.next === undefined) return;
  const change = unseenChanges(context);
  if (change.releases) markReleased(withConsumers(cellsOf(context), (cell) => cell.isReleased));
  const released = change.releases ? cellsOf(context).filter((cell) => cell.isReleased) : [];
  // It cannot refuse what an ancestor has applied, so it builds afresh what that has changed.
  let outdated = new Set<Cell>();
  const keys = [...change.keys, ...released.map(({ key }) => key!)];
  replan(context, { ...change, keys }, (successions) => {
    outdated = new Set(successions.filter(isOutdated).map(([old]) => old.cell));
  });
  if (outdated.size === 0) return;
  markReleased(withConsumers([...outdated, ...cellsOf(context)], (cell) => outdated.has(cell)));
  replanReleased(context);
}
