// Records who used what, at the time of building. Release and the disposal order read this, and
// never the plans, which may since have changed.
import { isKey } from "../keys/key.ts";
import type { Key } from "../keys/types.ts";
import type { Resolvable } from "../rules/recipe.ts";
import { type BaseContainerState, type Cell, HARD, LATE, type Lifetime } from "./records.ts";
import type { Strength } from "./records.ts";
import { allocateSlot } from "./slots.ts";

export function createCell(
  container: BaseContainerState,
  role: Cell["role"],
  key: Key | undefined,
  lifetime: Lifetime,
  isAsync: boolean,
): Cell {
  return {
    container,
    key,
    lifetime,
    role,
    isAsync,
    slot: lifetime === "transient" ? -1 : allocateSlot(container, lifetime),
    hasSlot: lifetime !== "transient",
    instances: 0,
    cachedSingleton: undefined,
    dependencies: undefined,
    uses: undefined,
    lazyDependencies: undefined,
    lifecycle: undefined,
    delivered: undefined,
    isBeingUndone: false,
    isReleased: false,
    draining: 0,
  };
}

/** Records the declared dependencies. Those of a later plan are added to the first one's. */
export function recordDependencies(cell: Cell, dependencies: readonly Cell[]): void {
  if (cell.dependencies === undefined) cell.dependencies = dependencies;
  else {for (const dependency of dependencies) {
      if (!cell.dependencies.includes(dependency)) recordUse(cell, dependency, HARD);
    }}
}

export function recordUse(user: Cell, used: Cell, strength: Strength): void {
  if (strength !== HARD) expectLateUses(user.container);
  const known = user.uses?.get(used);
  if (known !== undefined && known <= strength) return;
  // A parent must not hold on to the cells of a child.
  if (!isSeenFrom(user.container, used.container)) return;
  if (strength > LATE) forgetReleasedUses(user);
  (user.uses ??= new Map()).set(used, strength);
}

/** Records all that a one-off used. Recording the one-off itself would add a cell per request. */
export function recordUsesOf(user: Cell, oneOff: Cell, strength: Strength): void {
  // Keys only, for the same reason: a lambda makes its forms anew each time.
  if (oneOff.lazyDependencies && oneOff.container === user.container) {
    for (const dependency of oneOff.lazyDependencies) {
      if (isKey(dependency)) recordLazyDependency(user, dependency);
    }
  }
  for (const used of usedBy(oneOff, LATE)) {
    if (used.role === "one-off") recordUsesOf(user, used, strength);
    else recordUse(user, used, strength);
  }
}

/** Records that the cell's value can ask for this at any time, even in a disposer. */
export function recordLazyDependency(cell: Cell, dependency: Resolvable): void {
  (cell.lazyDependencies ??= new Set()).add(dependency);
  expectLateUses(cell.container);
}

export function expectLateUses(container: BaseContainerState): void {
  container.hasLateUses = true;
}

function isSeenFrom(container: BaseContainerState | undefined, other: BaseContainerState): boolean {
  return container !== undefined && (container === other || isSeenFrom(container.parent, other));
}

/** What the cell's instances were built on, by uses up to the given strength. */
export function usedBy({ dependencies = [], uses }: Cell, weakest: Strength): readonly Cell[] {
  if (uses === undefined) return dependencies;
  return [...dependencies, ...[...uses.keys()].filter((used) => uses.get(used)! <= weakest)];
}

/** Drops what a `provider` once got and has been released since, or it would pile up. */
function forgetReleasedUses({ uses }: Cell): void {
  for (const [used, strength] of uses ?? []) {
    if (strength > LATE && used.isReleased && used.draining === 0) uses!.delete(used);
  }
}
