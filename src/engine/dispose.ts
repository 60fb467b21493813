// Disposes what an owner holds: its inner scopes and children first, then consumers, one at a time.
import { Failure, through, toError } from "../errors/failure.ts";
import { nameOf } from "../keys/key.ts";
import { dropPromise } from "../rules/checks.ts";
import { emit } from "./context.ts";
import { DISPOSED, DISPOSING, HARD, type Owned, type Owner, type Plan, PROVIDED } from "./model.ts";
import { ASYNC_DISPOSE, claims, DISPOSE, drain, innerOf, tidy, withInner } from "./ownership.ts";
import { MAX_DEPTH, usedBy } from "./plan.ts";

/**
 * Sorts instances so that consumers come first. The reverse of construction does that, unless
 * something got a dependency later. A late use that closes a cycle yields to the constructors.
 */
function consumersFirst(owner: Owner, owned: Owned[]): Owned[] {
  if (!owner.context.hasLateUses || owned.length < 2) return owned.reverse();
  const ranks = new Map<Plan, number>();
  const visiting = new Set<Plan>();
  function rank(plan: Plan): boolean {
    const outside = owner.kind && plan.lifetime === "singleton";
    if (outside || ranks.has(plan) || visiting.size > MAX_DEPTH) return true;
    if (visiting.has(plan)) return false;
    visiting.add(plan);
    const ranked = usedBy(plan, HARD).every(rank);
    if (ranked) {
      usedBy(plan, PROVIDED).forEach(rank);
      ranks.set(plan, ranks.size);
    }
    visiting.delete(plan);
    return ranked;
  }
  for (const { plan } of owned) rank(plan);
  return owned.sort((a, b) => ranks.get(a.plan)! - ranks.get(b.plan)!).reverse();
}

/** Takes the chosen instances from their owner, in the order of their disposal. */
export function takeOwned(owner: Owner, chosen: (owned: Owned) => unknown = () => true): Owned[] {
  const { duties } = owner;
  if (!duties) return [];
  const taken = duties.owned.filter(chosen);
  duties.owned = duties.owned.filter((owned) => !chosen(owned));
  return consumersFirst(owner, taken);
}

/** Whether a disposer is on the stack. One that waited for its own disposal would never end. */
let inDisposer = false;

function callDisposer({ instance, dispose }: Owned, sync: boolean): unknown {
  // The claim ends first, because a pool may hand the object to its next owner at once.
  claims.delete(instance as object);
  const outer = inDisposer;
  inDisposer = true;
  try {
    if (dispose) return dispose(instance);
    const [preferred, other] = sync ? [DISPOSE, ASYNC_DISPOSE] : [ASYNC_DISPOSE, DISPOSE];
    const methods = instance as Record<symbol, () => unknown>;
    return (methods[preferred] ?? methods[other])!.call(instance);
  } finally {
    inDisposer = outer;
  }
}

function attempt(errors: unknown[], action: () => void): void {
  try {
    action();
  } catch (error) {
    errors.push(error);
  }
}

export async function disposeEach(owned: Owned[], errors: unknown[]): Promise<void> {
  for (const one of owned) {
    try {
      await callDisposer(one, false);
    } catch (error) {
      errors.push(error);
    }
  }
}

export function throwAll(errors: unknown[]): void {
  if (errors.length) {
    throw new AggregateError(errors, `Disposal ended with ${errors.length} error(s)`);
  }
}

function close(owner: Owner, state: Owner["state"]): void {
  owner.closing = true;
  owner.state = state;
  if (owner.kind && !owner.parent!.kind) owner.context.openScopes--;
}

function begin(owner: Owner, errors: unknown[]): void {
  const { context, kind } = owner;
  owner.closing = true;
  if (!kind) {
    errors.push(...context.unreported ?? []);
    attempt(errors, () => emit(context, "disposing"));
    for (const plan of context.plans.values()) plan.warm = undefined;
  }
  close(owner, DISPOSING);
}

function finish(owner: Owner, errors: unknown[]): void {
  owner.state = DISPOSED;
  tidy(owner);
  if (owner.kind) return;
  owner.slots.length = 0;
  owner.context.plans.clear();
  attempt(errors, () => emit(owner.context, "disposed"));
}

/** Settles when the owner is disposed. Only the call that began it is given the errors. */
function shutDown(owner: Owner, errors: unknown[]): Promise<unknown> | boolean {
  if (owner.closing) return owner.closing;
  begin(owner, errors);
  return owner.closing = drain(owner).then(async () => {
    // A disposer may build one more thing through a `lazy` or a `provider`.
    do {
      for (const inner of innerOf(owner)) await shutDown(inner, errors);
      await disposeEach(takeOwned(owner), errors);
    } while (owner.duties?.owned.length);
    finish(owner, errors);
  });
}

export async function dispose(owner: Owner): Promise<void> {
  // A container's `disposing` listeners may yet build something.
  if (owner.closing ? inDisposer : owner.kind && !owner.duties) return disposeSync(owner);
  const errors: unknown[] = [];
  await shutDown(owner, errors);
  throwAll(errors);
}

function mustAwait(problem: string, plan?: Plan): Error {
  const failure = new Failure("async-not-ready", problem, "Use await dispose(), or await using");
  return toError(plan ? through(failure, plan) : failure, "synchronously dispose");
}

function refuseAsync({ duties, closing }: Owner): void {
  if (closing || duties?.pending.size) throw mustAwait("async work is in flight");
  for (const { dispose, instance, plan } of duties?.owned ?? []) {
    const async = dispose
      ? Reflect.get(dispose, Symbol.toStringTag) === "AsyncFunction"
      : !(instance as Partial<Disposable>)[DISPOSE];
    if (async) throw mustAwait("its disposer is async", plan);
  }
}

function shutDownSync(owner: Owner, errors: unknown[]): void {
  if (owner.closing) return;
  begin(owner, errors);
  do {
    for (const inner of innerOf(owner)) shutDownSync(inner, errors);
    for (const owned of takeOwned(owner)) {
      attempt(errors, () => {
        if (!dropPromise(callDisposer(owned, true))) return;
        throw mustAwait(`the disposer of ${nameOf(owned.plan.key!)} returned a promise`);
      });
    }
  } while (owner.duties?.owned.length);
  finish(owner, errors);
}

export function disposeSync(owner: Owner): void {
  if (owner.closing) return;
  // Most scopes have nothing to dispose.
  if (owner.kind && !owner.duties) return close(owner, DISPOSED);
  if (owner.duties) withInner(owner).forEach(refuseAsync);
  const errors: unknown[] = [];
  shutDownSync(owner, errors);
  throwAll(errors);
}
