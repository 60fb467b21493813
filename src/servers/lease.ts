// Counts who still needs a scope. The last one to let go disposes it.
import type { Scope } from "../container/types.ts";
import { sharedState } from "../keys/shared_symbol.ts";
import type { WithScopeOptions } from "./types.ts";

declare const console: { error(error: unknown): void };

/**
 * Handlers share a scope across `withScope` calls, and across copies of the library. A count is
 * deleted with its last lease, which spares the garbage collector.
 */
const shared = /* @__PURE__ */ sharedState("leases", () => ({
  counts: new WeakMap<Scope, number>(),
  /** Called when the scope's disposal has ended, in success or failure. */
  waiters: new WeakMap<Scope, (() => void)[]>(),
}));

type LeaseOptions = Pick<WithScopeOptions, "storage" | "onError">;

/** Keeps a scope open for a handler that is running, or for a response that is being sent. */
export class Lease {
  readonly scope: Scope;
  readonly #options: LeaseOptions;
  #released = false;

  constructor(scope: Scope, options: LeaseOptions) {
    this.scope = scope;
    this.#options = options;
    const { counts } = shared();
    counts.set(scope, (counts.get(scope) ?? 0) + 1);
  }

  /** Another lease of the same scope, which is released by itself. */
  share(): Lease {
    return new Lease(this.scope, this.#options);
  }

  /** Calls `action` with the scope as the current one. */
  run<T>(action: () => T): T {
    const { storage } = this.#options;
    return storage ? storage.run(this.scope, action) as T : action();
  }

  /** Resolves once the scope has been disposed, whichever lease was its last. Never rejects. */
  whenDisposed(): Promise<void> {
    const { waiters } = shared();
    return new Promise((resolve) => {
      waiters.set(this.scope, [...waiters.get(this.scope) ?? [], resolve]);
    });
  }

  /** Gives the scope's disposal if this was its last lease. A second call does nothing. */
  release(): Promise<void> | undefined {
    return this.#release(undefined);
  }

  /** Like `release`, where there is nobody to reject. */
  releaseAndReport(): Promise<void> | undefined {
    return this.#release((error) => {
      const { onError } = this.#options;
      if (onError) onError(error);
      else console.error(error);
    });
  }

  #release(report: ((error: unknown) => void) | undefined): Promise<void> | undefined {
    if (this.#released) return;
    this.#released = true;
    const { counts, waiters } = shared();
    const left = counts.get(this.scope)! - 1;
    if (left > 0) return void counts.set(this.scope, left);
    counts.delete(this.scope);
    const disposal = this.run(() => this.scope.dispose()).catch(report);
    // The waiters come after the report, which a platform that goes to sleep would lose.
    const waiting = waiters.get(this.scope)?.splice(0);
    return waiting ? disposal.finally(() => waiting.forEach((resolve) => resolve())) : disposal;
  }
}
