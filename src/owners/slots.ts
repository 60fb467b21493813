// An owner keeps its instances in an array. Each singleton or scoped cell has a number there, its
// slot, which is the same in all scopes of a kind. The place after it holds the instance's build
// for as long as that is unfinished.
import { sharedSymbol } from "../keys/shared_symbol.ts";
import {
  type BaseContainerState,
  type Cell,
  type Lifetime,
  OPEN,
  type SlotLayout,
} from "./records.ts";
import type { Owner } from "./records.ts";

/** An empty slot is `undefined`, so that value is stored as this one. */
export const UNDEFINED: symbol = sharedSymbol("undefined");
/** Fills a slot while its instance is unfinished. */
export const BUSY: symbol = sharedSymbol("busy");

/** Whether a slot's content is a finished instance. Asking for its type first saves a call. */
export function isInstance(stored: unknown): boolean {
  return typeof stored === "symbol" ? stored !== BUSY : stored !== undefined;
}

export function createLayout(): SlotLayout {
  return { size: 0, free: [], freedAt: [] };
}

export function layoutOf(
  container: BaseContainerState,
  lifetime: Exclude<Lifetime, "transient">,
): SlotLayout {
  if (lifetime === "singleton") return container.singletons;
  const layouts = container.layouts ??= new Map();
  if (!layouts.has(lifetime)) layouts.set(lifetime, createLayout());
  return layouts.get(lifetime);
}

export function allocateSlot(
  container: BaseContainerState,
  lifetime: Exclude<Lifetime, "transient">,
): number {
  const layout = layoutOf(container, lifetime);
  if (layout.free.length > 0) return layout.free.pop()!;
  // Writing far beyond the end of an array would turn it into a slow dictionary.
  if (lifetime === "singleton") container.owner.slots.push(undefined, undefined);
  layout.size += 2;
  return layout.size - 2;
}

/**
 * Forgets the cell's instances, and lets another cell have its number. A container does not know
 * all its scopes, so each of those drops its instance when it is next used: see {@linkcode
 * dropFreedSlots}.
 */
export function freeSlot(cell: Cell): void {
  const { container, lifetime, slot } = cell;
  if (lifetime === "transient" || !cell.hasSlot) return;
  cell.hasSlot = false;
  cell.cachedSingleton = undefined;
  if (lifetime === "singleton") container.owner.slots.fill(undefined, slot, slot + 2);
  const layout = layoutOf(container, lifetime);
  layout.freedAt[slot] = ++container.slotsFreed;
  // The scopes of a running request still have the old instance there, until the next request.
  if (container.family.running === undefined) layout.free.push(slot);
}

/** Empties the scope's slots that have been freed since this was last called on it. */
export function dropFreedSlots(scope: Owner): void {
  const { container, kind, slots, slotsFreedSeen } = scope;
  scope.slotsFreedSeen = container.slotsFreed;
  if (kind === undefined) return;
  layoutOf(container, kind).freedAt.forEach((freedAt, slot) => {
    if (freedAt > slotsFreedSeen) slots.fill(undefined, slot, slot + 2);
  });
}

/** The same for the owner and the scopes around it. */
export function dropFreedSlotsAround(owner: Owner): void {
  dropFreedSlots(owner);
  if (owner.kind !== undefined) dropFreedSlotsAround(owner.parent!);
}

/** Marks the cell's slot as being filled by this build. */
export function occupySlot(owner: Owner, cell: Cell, build: object): void {
  owner.slots[cell.slot] = BUSY;
  owner.slots[cell.slot + 1] = build;
  cell.instances++;
}

/** The build that occupies the slot. An inlined plan marks its slot, and has no build. */
export function buildInSlot(owner: Owner, cell: Cell): unknown {
  return owner.slots[cell.slot + 1];
}

/** Stores the build's value, unless its slot has been freed in the meantime. */
export function fillSlot(owner: Owner, cell: Cell, build: object, value: unknown): void {
  if (buildInSlot(owner, cell) !== build) return;
  owner.slots[cell.slot] = value === undefined ? UNDEFINED : value;
  owner.slots[cell.slot + 1] = undefined;
}

/** Empties the slot of a build that has failed or is no longer wanted. */
export function vacateSlot(owner: Owner, cell: Cell, build: object): void {
  if (buildInSlot(owner, cell) !== build) return;
  owner.slots[cell.slot] = owner.slots[cell.slot + 1] = undefined;
  cell.instances--;
}

/** Whether the cell holds a finished singleton. */
export function isBuilt({ lifetime, container, slot, hasSlot }: Cell): boolean {
  return hasSlot && typeof lifetime !== "object" && isInstance(container.owner.slots[slot]);
}

/** Lets later requests for a finished singleton skip the engine, until the container closes. */
export function cacheSingleton(cell: Cell): void {
  if (!isBuilt(cell) || cell.container.owner.state !== OPEN) return;
  cell.cachedSingleton = singletonOf(cell);
}

export function clearCachedSingletons(container: BaseContainerState): void {
  for (const cell of container.planner.cellsOf(container)) cell.cachedSingleton = undefined;
}

/** The instance of a cell that {@linkcode isBuilt}. */
export function singletonOf({ container, slot }: Cell): unknown {
  return valueOf(container.owner.slots[slot]);
}

/** The instance that a slot's content stands for. */
export function valueOf(stored: unknown): unknown {
  return typeof stored === "symbol" && stored === UNDEFINED ? undefined : stored;
}
