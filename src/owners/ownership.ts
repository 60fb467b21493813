// Decides whether an instance needs disposing, and whose it is.
import { isObject } from "../keys/key.ts";
import { peek } from "../keys/peek.ts";
import { sharedState } from "../keys/shared_symbol.ts";
import { addDuty, addDutyAfter, removeDuty } from "./duties.ts";
import type { BaseContainerState, Cell, Claims, OwnedInstance, Owner } from "./records.ts";

// Where the runtime lacks these symbols, compilers fall back on the registered ones.
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ??
  Symbol.for("Symbol.dispose") as never;
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ??
  Symbol.for("Symbol.asyncDispose") as never;

/**
 * All containers share this, because a lambda can pass on what it got from an unrelated one, and
 * that must not be disposed twice. It says nothing of objects that never pass between them.
 */
export const sharedClaims: () => Claims = sharedState(
  "claims",
  () => ({ owned: new WeakMap(), handedOutAt: new WeakMap(), handOuts: 0 }),
);

function hasMethod(value: unknown, name: symbol): boolean {
  return typeof peek(value, name) === "function";
}

export function isDisposable(value: unknown): value is object {
  return hasMethod(value, DISPOSE) || hasMethod(value, ASYNC_DISPOSE);
}

/** A rougher test, whose inline cache makes it faster for a class that it has seen before. */
export function mayBeDisposable(value: unknown): boolean {
  const object = value as Partial<Disposable & AsyncDisposable> | undefined;
  try {
    return object?.[DISPOSE] !== undefined || object?.[ASYNC_DISPOSE] !== undefined;
  } catch {
    return true;
  }
}

/** Marks a value that the container must not dispose, even if one of its lambdas passes it on. */
export function markExternal(container: BaseContainerState, value: unknown): void {
  if (isDisposable(value)) {
    (container.external ??= { last: new WeakSet(), before: undefined }).last.add(value);
  }
}

export function isExternal(container: BaseContainerState | undefined, value: unknown): boolean {
  for (; container !== undefined; container = container.parent) {
    for (let sets = container.external; sets !== undefined; sets = sets.before) {
      if (sets.last.has(value as object)) return true;
    }
  }
  return false;
}

/** Notes that an external value is handed out, perhaps to the lambda of an unrelated container. */
export function noteHandOut({ family: { claims } }: BaseContainerState, value: object): void {
  claims.handedOutAt.set(value, ++claims.handOuts);
}

/** Whether the value was handed out since the running construction began. */
export function wasHandedOut(
  { family: { claims, handOutsBefore } }: BaseContainerState,
  value: object,
): boolean {
  return claims.handOuts > handOutsBefore && (claims.handedOutAt.get(value) ?? 0) > handOutsBefore;
}

/** Whether an object that a rule gave was someone else's before that. */
export function belongsElsewhere(owner: Owner, value: object): boolean {
  for (let at: Owner | undefined = owner; at !== undefined; at = at.parent) {
    if (at.publicObject === value || at.inputs?.includes(value)) return true;
  }
  return wasHandedOut(owner.container, value) || isExternal(owner.container, value);
}

/** The record by which some owner is to dispose the value, if any is. */
export function claimOn(
  { family }: BaseContainerState,
  value: unknown,
): OwnedInstance | undefined {
  return family.claims.owned.get(value as object);
}

/** Has the owner dispose the instance. An earlier claim on it stands. */
export function addOwnedInstance(
  owner: Owner,
  instance: unknown,
  cell: Cell,
  retainer: Cell | undefined,
  dispose: OwnedInstance["dispose"],
  timeout: number,
  isStop = false,
): OwnedInstance {
  const owned = addDuty<OwnedInstance>({
    type: "owned",
    isStop,
    owner,
    older: undefined,
    newer: undefined,
    isListed: false,
    cell,
    retainer,
    instance,
    dispose,
    timeout,
    mayBeShared: false,
    isAbandoned: false,
    hasBegun: false,
    disposal: undefined,
  });
  const { owned: claims } = owner.container.family.claims;
  if (isObject(instance) && !claims.has(instance)) claims.set(instance, owned);
  return owned;
}

/** Adds an alias's `dispose` option. It replaces the instance's method, or precedes its option. */
export function addDisposer(
  claim: OwnedInstance,
  dispose: OwnedInstance["dispose"],
  timeout: number,
): OwnedInstance {
  if (claim.dispose === undefined) return Object.assign(claim, { dispose, timeout });
  if (claim.dispose === dispose) return claim;
  const { newer } = claim;
  const hasOthers = newer?.type === "owned" && newer.instance === claim.instance;
  if (hasOthers) return addDisposer(newer, dispose, timeout);
  const added = { ...claim, dispose, timeout, older: undefined, newer: undefined };
  addDutyAfter(added, claim);
  return added;
}

/**
 * Renews the claim on a per-key result whose disposal has begun. A factory in flight may be about
 * to pass that result on, and must not have it disposed again.
 */
export function keepClaim(owned: OwnedInstance): void {
  const { owner: { container }, instance } = owned;
  if (!isObject(instance) || claimOn(container, instance)) return;
  container.family.claims.owned.set(instance, owned);
  noteHandOut(container, instance);
}

export function dropClaim(owned: OwnedInstance): void {
  const { owner: { container }, instance } = owned;
  if (claimOn(container, instance) === owned) {
    container.family.claims.owned.delete(instance as object);
  }
}

/** Leaves the instance to the caller who asked for it, or to its next owner. */
export function disown(owned: OwnedInstance): void {
  dropClaim(owned);
  if (!owned.hasBegun) removeDuty(owned);
}
