// An owner keeps its instances in an array. Each singleton or scoped cell has a number there, its
// slot, which is the same in all scopes of a kind. The place after it holds the instance's build
// for as long as that is unfinished.
import { sharedSymbol } from "../keys/shared_symbol.ts";
import { type Cell, type Home, type Layout, type Lifetime, OPEN, type Owner } from "./records.ts";

/** An empty slot is `undefined`, so that value is stored as this one. */
export const UNDEFINED: symbol = sharedSymbol("undefined");
/** Fills a slot while its instance is unfinished. */
export const BUSY: symbol = sharedSymbol("busy");

/** Whether a slot's content is a finished instance. Asking for its type first saves a call. */
export function isInstance(stored: unknown): boolean {
  return typeof stored === "symbol" ? stored !== BUSY : stored !== undefined;
}

export function createLayout(): Layout {
  return { size: 0, free: [], freedAt: [] };
}

export function layoutOf(home: Home, lifetime: Exclude<Lifetime, "transient">): Layout {
  if (lifetime === "singleton") return home.singletons;
  const layouts = home.layouts ??= new Map();
  if (!layouts.has(lifetime)) layouts.set(lifetime, createLayout());
  return layouts.get(lifetime);
}

export function allocateSlot(home: Home, lifetime: Exclude<Lifetime, "transient">): number {
  const layout = layoutOf(home, lifetime);
  if (layout.free.length > 0) return layout.free.pop()!;
  // Writing far beyond the end of an array would turn it into a slow dictionary.
  if (lifetime === "singleton") home.owner.slots.push(undefined, undefined);
  layout.size += 2;
  return layout.size - 2;
}

/**
 * Forgets the cell's instances, and lets another cell have its number. A container does not know
 * all its scopes, so each of those drops its instance when it is next used: see {@linkcode sweep}.
 */
export function freeSlot(cell: Cell): void {
  const { home, lifetime, slot } = cell;
  if (lifetime === "transient" || !cell.hasSlot) return;
  cell.hasSlot = false;
  cell.warm = undefined;
  if (lifetime === "singleton") home.owner.slots.fill(undefined, slot, slot + 2);
  const layout = layoutOf(home, lifetime);
  layout.freedAt[slot] = ++home.slotsFreed;
  // The scopes of a request that is running are not swept until the next one.
  if (home.activity.running === undefined) layout.free.push(slot);
}

/** Empties the scope's slots that have been freed since it was last swept. */
export function sweep(scope: Owner): void {
  const { home, kind, slots, sweptAt } = scope;
  scope.sweptAt = home.slotsFreed;
  if (kind === undefined) return;
  layoutOf(home, kind).freedAt.forEach((freedAt, slot) => {
    if (freedAt > sweptAt) slots.fill(undefined, slot, slot + 2);
  });
}

/** Sweeps the owner, and the scopes around it. */
export function sweepAround(owner: Owner): void {
  sweep(owner);
  if (owner.kind !== undefined) sweepAround(owner.parent!);
}

/** Marks the cell's slot as being filled by this build. */
export function occupy(owner: Owner, cell: Cell, build: object): void {
  owner.slots[cell.slot] = BUSY;
  owner.slots[cell.slot + 1] = build;
  cell.instances++;
}

/** The build that occupies the slot. A plain plan marks its slot, and has no build. */
export function occupant(owner: Owner, cell: Cell): unknown {
  return owner.slots[cell.slot + 1];
}

/** Stores the build's value, unless its slot has been freed in the meantime. */
export function fill(owner: Owner, cell: Cell, build: object, value: unknown): void {
  if (occupant(owner, cell) !== build) return;
  owner.slots[cell.slot] = value === undefined ? UNDEFINED : value;
  owner.slots[cell.slot + 1] = undefined;
}

/** Empties the slot of a build that has failed or is no longer wanted. */
export function vacate(owner: Owner, cell: Cell, build: object): void {
  if (occupant(owner, cell) !== build) return;
  owner.slots[cell.slot] = owner.slots[cell.slot + 1] = undefined;
  cell.instances--;
}

/** Whether the cell holds a finished singleton. */
export function isBuilt({ lifetime, home, slot, hasSlot }: Cell): boolean {
  return hasSlot && typeof lifetime !== "object" && isInstance(home.owner.slots[slot]);
}

/** Lets later requests for a finished singleton skip the engine, until the container closes. */
export function keepWarm(cell: Cell): void {
  if (!isBuilt(cell) || cell.home.owner.state !== OPEN) return;
  cell.warm = singletonOf(cell);
}

export function coolDown(home: Home): void {
  for (const cell of home.planner.cellsOf(home)) cell.warm = undefined;
}

/** The instance of a cell that {@linkcode isBuilt}. */
export function singletonOf({ home, slot }: Cell): unknown {
  return valueOf(home.owner.slots[slot]);
}

/** The instance that a slot's content stands for. */
export function valueOf(stored: unknown): unknown {
  return typeof stored === "symbol" && stored === UNDEFINED ? undefined : stored;
}
