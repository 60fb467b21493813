import { requestAsync } from "../engine/async.ts";
import { dispose, disposeSync } from "../engine/dispose.ts";
import type { Kind, Owner } from "../engine/model.ts";
import { ASYNC_DISPOSE, DISPOSE } from "../engine/ownership.ts";
import { ensureOpen } from "../engine/request.ts";
import type { Dependency } from "../keys/types.ts";
import { checkRole } from "../rules/checks.ts";
import type { Scope } from "./types.ts";
import { planOf, View } from "./view.ts";

export function checkKind(caller: string, kind: unknown): Kind {
  return checkRole(caller, kind, "scopeKind", "defineScope");
}

/** A scope as users see it. */
export class ScopeView extends View implements Scope {
  readonly #owner: Owner;

  constructor(owner: Owner) {
    super(owner);
    this.#owner = owner;
  }

  // deno-lint-ignore require-await -- a bad argument must reject, not throw
  async getAsync(dependency: Dependency): Promise<never> {
    return requestAsync(planOf("getAsync", this.#owner, dependency), this.#owner) as never;
  }

  createScope(kind: unknown, ...inputs: readonly unknown[]): Scope {
    ensureOpen(this.#owner);
    return new ScopeView(checkKind("createScope", kind).open(this.#owner, inputs as unknown[]));
  }

  dispose(): Promise<void> {
    return dispose(this.#owner);
  }

  disposeSync(): void {
    disposeSync(this.#owner);
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }

  [DISPOSE](): void {
    this.disposeSync();
  }
}
