// Records who used what, at the time of building. Release and the disposal order read this, and
// never the plans, which may since have changed.
import { isKey } from "../keys/key.ts";
import type { Key } from "../keys/types.ts";
import type { Need } from "../rules/recipe.ts";
import {
  type Cell,
  HARD,
  type Home,
  LATE,
  type Lifetime,
  PROVIDED,
  type Strength,
} from "./records.ts";
import { allocateSlot } from "./slots.ts";

export function createCell(
  home: Home,
  sort: Cell["sort"],
  key: Key | undefined,
  lifetime: Lifetime,
  isAsync: boolean,
): Cell {
  return {
    home,
    key,
    lifetime,
    sort,
    isAsync,
    slot: lifetime === "transient" ? -1 : allocateSlot(home, lifetime),
    hasSlot: lifetime !== "transient",
    instances: 0,
    warm: undefined,
    needs: undefined,
    uses: undefined,
    promised: undefined,
    lifecycle: undefined,
    isGivenUp: false,
    isReleased: false,
    draining: 0,
  };
}

/** Records the declared dependencies. Those of a later plan are added to the first one's. */
export function recordNeeds(cell: Cell, needs: readonly Cell[]): void {
  if (cell.needs === undefined) cell.needs = needs;
  else for (const need of needs) if (!cell.needs.includes(need)) recordUse(cell, need, HARD);
}

export function recordUse(user: Cell, used: Cell, strength: Strength): void {
  if (strength !== HARD) expectLateUses(user.home);
  const known = user.uses?.get(used);
  if (known !== undefined && known <= strength) return;
  // A parent must not hold on to the cells of a child.
  if (!isSeenFrom(user.home, used.home)) return;
  if (strength === PROVIDED) forgetReleasedUses(user);
  (user.uses ??= new Map()).set(used, strength);
}

/** Records all that a one-off used. Recording the one-off itself would add a cell per request. */
export function recordUsesOf(user: Cell, oneOff: Cell, strength: Strength): void {
  // Keys only, for the same reason: a lambda makes its forms anew each time.
  if (oneOff.promised && oneOff.home === user.home) {
    for (const need of oneOff.promised) if (isKey(need)) recordPromise(user, need);
  }
  for (const used of usedBy(oneOff, LATE)) {
    if (used.sort === "one-off") recordUsesOf(user, used, strength);
    else recordUse(user, used, strength);
  }
}

/** Records that the cell's value can ask for this at any time, even in a disposer. */
export function recordPromise(cell: Cell, need: Need): void {
  (cell.promised ??= new Set()).add(need);
  expectLateUses(cell.home);
}

export function expectLateUses(home: Home): void {
  home.hasLateUses = true;
}

function isSeenFrom(home: Home | undefined, other: Home): boolean {
  return home !== undefined && (home === other || isSeenFrom(home.parent, other));
}

/** What the cell's instances were built on, by uses up to the given strength. */
export function usedBy({ needs = [], uses }: Cell, weakest: Strength): readonly Cell[] {
  if (uses === undefined) return needs;
  return [...needs, ...[...uses.keys()].filter((used) => uses.get(used)! <= weakest)];
}

/** Drops what a `provider` once got and has been released since, or it would pile up. */
function forgetReleasedUses({ uses }: Cell): void {
  for (const [used, strength] of uses ?? []) {
    if (strength > LATE && used.isReleased && used.draining === 0) uses!.delete(used);
  }
}
