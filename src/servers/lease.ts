// Counts who still needs a scope. The last one to let go disposes it.
import type { Scope } from "../container/types.ts";
import type { WithScopeOptions } from "./types.ts";

declare const console: { error(error: unknown): void };

/**
 * At module level, since handlers from different `withScope` calls can share a scope. An entry
 * concerns its own scope alone.
 */
const leaseCounts = /* @__PURE__ */ new WeakMap<Scope, number>();

/** Keeps a scope open for one call: while its handler runs, and then until its response ends. */
export class Lease {
  readonly scope: Scope;
  readonly #options: WithScopeOptions;
  #released = false;

  constructor(scope: Scope, options: WithScopeOptions) {
    this.scope = scope;
    this.#options = options;
    leaseCounts.set(scope, (leaseCounts.get(scope) ?? 0) + 1);
  }

  /** Calls `action` with the scope as the current one. */
  run<T>(action: () => T): T {
    const { storage } = this.#options;
    return storage ? storage.run(this.scope, action) as T : action();
  }

  /** Gives the scope's disposal if this was its last lease. A second call does nothing. */
  release(): Promise<void> | undefined {
    if (this.#released) return;
    this.#released = true;
    const left = leaseCounts.get(this.scope)! - 1;
    leaseCounts.set(this.scope, left);
    return left === 0 ? this.run(() => this.scope.dispose()) : undefined;
  }

  /** Like `release`, where there is nobody to reject. */
  releaseAndReport(): Promise<void> | undefined {
    return this.release()?.catch((error) => {
      const { onError } = this.#options;
      if (onError) onError(error);
      else console.error(error);
    });
  }
}
