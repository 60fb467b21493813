// Decides who disposes an instance, and keeps a parent's list of those with something to dispose.
import { isObject } from "../keys/key.ts";
import type { Duties, Owned, Owner, Plan } from "./model.ts";

// Where the runtime lacks these symbols, compilers fall back on the registered ones.
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ??
  Symbol.for("Symbol.dispose") as never;
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ??
  Symbol.for("Symbol.asyncDispose") as never;

/** Shared by all containers, since a lambda can pass on what another container owns. */
export const claims = new WeakMap<object, Owned>();
/** Disposable objects that are someone else's: `useInstance` values, and wrappers. */
export const borrowed = new WeakSet<object>();

/** `Reflect.get` has no inline cache to fill, which for a new class costs more than it saves. */
export function isDisposable(value: unknown): value is Partial<Disposable & AsyncDisposable> {
  return isObject(value) && (typeof Reflect.get(value, DISPOSE) === "function" ||
    typeof Reflect.get(value, ASYNC_DISPOSE) === "function");
}

/** Whether the plan's result is new, rather than handed through. */
export function makesInstances({ rule }: Plan): boolean {
  return !!(rule.type ?? rule.owns) || rule.kind === "lambda";
}

function isInput(owner: Owner | undefined, value: unknown): boolean {
  return !!owner?.inputs && (owner.inputs.includes(value) || isInput(owner.parent, value));
}

/** The owner's duties. Having any makes its parents remember it. */
export function dutiesOf(owner: Owner): Duties {
  if (!owner.duties && owner.parent) dutiesOf(owner.parent).inner.add(owner);
  return owner.duties ??= { owned: [], inner: new Set(), pending: new Map() };
}

/** The scopes and children that the owner remembers, the newest first. */
export function innerOf({ duties }: Owner): Owner[] {
  return [...duties?.inner ?? []].reverse();
}

/** The owner, and all that it remembers at any depth: the innermost first. */
export function withInner(owner: Owner): Owner[] {
  return [...innerOf(owner).flatMap(withInner), owner];
}

/** Lets the parents forget an owner that has nothing left to dispose or to wait for. */
export function tidy(owner: Owner): void {
  const { duties, parent } = owner;
  if (!duties || duties.owned.length + duties.inner.size + duties.pending.size) return;
  owner.duties = undefined;
  if (parent?.duties?.inner.delete(owner)) tidy(parent);
}

/** Has `owner` dispose the instance, unless it needs no disposal or is someone else's. */
export function own(
  owner: Owner,
  instance: unknown,
  plan: Plan,
  keeper: Plan | undefined,
  dispose?: Owned["dispose"],
): void {
  // A transient that is asked straight from a container is the caller's, if it gets there.
  if (!keeper && !owner.kind && !owner.state) return;
  if (!dispose && (!isDisposable(instance) || borrowed.has(instance) || isInput(owner, instance))) {
    return;
  }
  const claim = claims.get(instance as object);
  if (claim) {
    // A lambda that returns `c.build(Class)` is the same owner, and its own option wins.
    if (dispose && claim.plan.id === undefined && claim.keeper === keeper) claim.dispose = dispose;
    return;
  }
  const owned = { instance, plan, keeper, dispose };
  if (isObject(instance)) claims.set(instance, owned);
  dutiesOf(owner).owned.push(owned);
}

/** Passes what the plan has just made to its owner. */
export function keep(plan: Plan, owner: Owner, keeper: Plan | undefined, instance: unknown): void {
  const { rule, options } = plan;
  // A value was adopted when its rule was applied, unless a general rule came up with it.
  const dispose = rule.kind === "value" && !("general" in rule) ? undefined : options.dispose;
  if (rule.owns !== false && (dispose ?? makesInstances(plan))) {
    own(owner, instance, plan, keeper, dispose);
  }
}

/** Has the owner's disposal wait for a construction in flight. */
export function keepPending(owner: Owner, construction: Promise<unknown>, plan: Plan): void {
  const { pending } = dutiesOf(owner);
  const watched = construction.catch(() => {}).then(() => {
    pending.delete(watched);
    tidy(owner);
  });
  pending.set(watched, plan);
}

/** Waits until no construction of the owner's is in flight. */
export async function drain(owner: Owner): Promise<void> {
  while (owner.duties?.pending.size) await Promise.all(owner.duties.pending.keys());
}
