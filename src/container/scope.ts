import { requestAsync } from "../engine/async.ts";
import { dispose, disposeSync } from "../engine/dispose.ts";
import type { Kind, Owner } from "../engine/model.ts";
import { ASYNC_DISPOSE, DISPOSE } from "../engine/ownership.ts";
import { ensureOpen, request } from "../engine/request.ts";
import { isObject } from "../keys/key.ts";
import type { Dependency, Key } from "../keys/types.ts";
import { checkRole } from "../rules/checks.ts";
import { planOf, SimpleView } from "./simple.ts";
import type { Scope } from "./types.ts";

export function checkKind(caller: string, kind: unknown): Kind {
  return checkRole(caller, kind, "scopeKind", "defineScope");
}

/** A scope as users see it. It has no base class, which would slow down each request. */
export class ScopeView implements Scope {
  readonly #owner: Owner;

  constructor(owner: Owner) {
    this.#owner = owner;
  }

  /** The owner behind a scope or a container; `undefined` for anything else. */
  static ownerOf(value: unknown): Owner | undefined {
    return isObject(value) && #owner in value ? value.#owner : undefined;
  }

  get(dependency: Dependency): never {
    return request(planOf("get", this.#owner, dependency), this.#owner) as never;
  }

  // deno-lint-ignore require-await -- a bad argument must reject, not throw
  async getAsync(dependency: Dependency): Promise<never> {
    return requestAsync(planOf("getAsync", this.#owner, dependency), this.#owner) as never;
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
