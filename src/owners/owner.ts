// Makes owners, and tells how they stand to each other.
import { Failure, toError } from "../errors/failure.ts";
import type { Kind } from "../rules/recipe.ts";
import { lineage } from "../rules/registry.ts";
import {
  ANNOUNCING,
  type BaseContainerState,
  OPEN,
  type Owner,
  type SlotLayout,
} from "./records.ts";
import type { State } from "./records.ts";

export function createOwner(
  container: BaseContainerState,
  parent: Owner | undefined,
  slots: unknown[],
  kind?: Kind,
  inputs?: readonly unknown[],
): Owner {
  return {
    container,
    parent,
    kind,
    inputs,
    publicObject: undefined,
    slots,
    slotsFreedSeen: container.slotsFreed,
    newestDuty: undefined,
    acquired: 0,
    entry: undefined,
    state: OPEN,
    disposal: undefined,
  };
}

export function openScope(
  parent: Owner,
  kind: Kind,
  inputs: readonly unknown[],
  layout: SlotLayout,
): Owner {
  if (parent.kind === undefined) parent.container.openScopes++;
  return createOwner(parent.container, parent, new Array(layout.size), kind, inputs);
}

/** The nearest scope of the kind, from `from` outwards, within its container. */
export function nearestScope(from: Owner, kind: Kind): Owner | undefined {
  for (let scope = from; scope.kind !== undefined; scope = scope.parent!) {
    if (scope.kind === kind) return scope;
  }
}

export function outermost(owner: Owner): Owner {
  return owner.parent ? outermost(owner.parent) : owner;
}

/** Whether `owner` is `outer` or lies inside it. */
export function isWithin(owner: Owner, outer: Owner): boolean {
  for (let at: Owner | undefined = owner; at; at = at.parent) if (at === outer) return true;
  return false;
}

/** The owner, or the nearest one around it, whose disposal has gone beyond this state. */
export function closedAround(owner: Owner, tolerated: State = ANNOUNCING): Owner | undefined {
  for (let at: Owner | undefined = owner; at !== undefined; at = at.parent) {
    if (at.state > tolerated) return at;
  }
}

/** Whether disposal has begun, if only with its announcement, here or around the owner. */
export function isDisposed(owner: Owner): boolean {
  return closedAround(owner, OPEN) !== undefined;
}

/** The owner, or the nearest around it, that is disposed or is running its `stop` hooks. */
export function stoppingAround(owner: Owner): Owner | undefined {
  return lineage(owner).find(({ state, disposal }) => state !== OPEN || disposal !== undefined);
}

export function disposedFailure({ kind }: Owner): Failure {
  const problem = `${kind ? `scope "${kind.name}"` : "the container"} is disposed`;
  return new Failure("disposed", problem, "Finish with it before disposal");
}

/** The error for using `used`, when it or the owner `closed` around it is disposed. */
export function disposedError(closed: Owner, used: Owner): Error {
  return toError(disposedFailure(closed), `use this ${used.kind ? "scope" : "container"}`);
}
