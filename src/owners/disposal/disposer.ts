// Calls one instance's disposer.
import { Failure, toError, withPath } from "../../errors/failure.ts";
import { nameOf } from "../../keys/key.ts";
import { isThenable, peek } from "../../keys/peek.ts";
import type { Key } from "../../keys/types.ts";
import { dropPromise } from "../../rules/checks.ts";
import { removeDuty } from "../duties.ts";
import { ASYNC_DISPOSE, DISPOSE, dropClaim } from "../ownership.ts";
import type { DisposalError, OwnedInstance } from "../records.ts";
import { timedOut, withTimeLimit } from "../time_limit.ts";

export function mustAwait(problem: string, key?: Key): Error {
  const failure = new Failure("async-not-ready", problem, "Use await dispose(), or await using");
  return toError(withPath(failure, { key }), "synchronously dispose");
}

/** Like `peek`, with an inline cache, which pays for the few classes that have a disposer. */
function methodOf(instance: unknown, name: symbol): (() => unknown) | undefined {
  try {
    const method = (instance as Record<symbol, unknown>)[name];
    return typeof method === "function" ? method as () => unknown : undefined;
  } catch {
    return undefined;
  }
}

/** Whether it can be told beforehand that the disposer must be awaited. */
export function hasAsyncDisposer({ dispose, instance }: OwnedInstance): boolean {
  if (dispose) return peek(dispose, Symbol.toStringTag) === "AsyncFunction";
  return methodOf(instance, DISPOSE) === undefined;
}

function callDisposer({ instance, dispose }: OwnedInstance, isSync: boolean): unknown {
  if (dispose) return dispose(instance);
  const method = isSync
    ? methodOf(instance, DISPOSE) ?? methodOf(instance, ASYNC_DISPOSE)
    : methodOf(instance, ASYNC_DISPOSE) ?? methodOf(instance, DISPOSE);
  return method!.call(instance);
}

async function awaitDisposer(
  owned: OwnedInstance,
  result: PromiseLike<unknown>,
  errors: DisposalError[],
): Promise<void> {
  const { timeout, cell, isStop } = owned;
  const culprit = isStop ? "its stop hook" : "its disposer";
  const giveUp = () => toError(withPath(timedOut(culprit, timeout), cell), "dispose");
  try {
    await withTimeLimit(result, timeout, giveUp);
  } catch (error) {
    errors.push({ culprit: nameOf(cell.key!), error });
  }
  removeDuty(owned);
}

/**
 * Begins the instance's disposal. If there is more to wait for, `owned.disposal` is set.
 *
 * @param isSync Whether nobody will wait, which makes a promise an error.
 */
export function runDisposer(owned: OwnedInstance, isSync: boolean, errors: DisposalError[]): void {
  const { disposing } = owned.owner.container.family;
  owned.hasBegun = true;
  // The claim ends first, because a pool may hand the object to its next owner at once.
  dropClaim(owned);
  disposing.push(owned);
  try {
    const result = callDisposer(owned, isSync);
    if (!isSync && isThenable(result)) owned.disposal = awaitDisposer(owned, result, errors);
    else if (dropPromise(result)) {
      throw mustAwait(`the disposer of ${nameOf(owned.cell.key!)} returned a promise`);
    }
  } catch (error) {
    errors.push({ culprit: nameOf(owned.cell.key!), error });
  }
  disposing.pop();
  if (owned.disposal === undefined) removeDuty(owned);
}
