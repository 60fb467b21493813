import { peek } from "../keys/peek.ts";
import { sharedSymbol } from "../keys/shared_symbol.ts";
import type { Dependency, Key } from "../keys/types.ts";
import { dispose, disposeSync } from "../owners/disposal/dispose.ts";
import { isDisposed } from "../owners/owner.ts";
import { ASYNC_DISPOSE, DISPOSE } from "../owners/ownership.ts";
import type { Owner } from "../owners/records.ts";
import { requestAsync } from "../resolve/async/request.ts";
import { ensureReady, request } from "../resolve/request.ts";
import { open } from "./open_scope.ts";
import { planOf, SimpleView } from "./simple.ts";
import type { Scope } from "./types.ts";

const OWNER = sharedSymbol("owner");

/** The owner behind a scope or a container; `undefined` for anything else. */
export function ownerBehind(value: unknown): Owner | undefined {
  const owner = peek(value, OWNER) as Owner | undefined;
  return owner !== undefined && peek(owner, "publicObject") === value ? owner : undefined;
}

/** A scope as users see it. It has no base class, which would slow down each request. */
export class ScopeView implements Scope {
  readonly #owner: Owner;

  constructor(owner: Owner) {
    this.#owner = owner;
    owner.publicObject = this;
  }

  get [OWNER](): Owner {
    return this.#owner;
  }

  get disposed(): boolean {
    return isDisposed(this.#owner);
  }

  get(dependency: Dependency): never {
    return request(planOf("get", this.#owner, dependency), this.#owner) as never;
  }

  getAsync(dependency: Dependency): Promise<never> {
    try {
      const plan = planOf("getAsync", this.#owner, dependency);
      return requestAsync(plan, this.#owner) as Promise<never>;
    } catch (error) {
      return Promise.reject(error);
    }
  }

  hasRule(key: Key): boolean {
    return new SimpleView(this.#owner).hasRule(key);
  }

  build(type: unknown, names?: unknown): never {
    return new SimpleView(this.#owner).build(type, names);
  }

  buildWithConstructor(type: unknown, params: unknown, names?: unknown): never {
    return new SimpleView(this.#owner).buildWithConstructor(type, params, names);
  }

  createScope(kind: unknown, ...inputs: readonly unknown[]): Scope {
    ensureReady(this.#owner);
    return new ScopeView(open(this.#owner, kind, inputs));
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
