// A scope that is opened while React renders. React may repeat a render or throw it away, and
// tells nobody, so the scope is kept outside the component until something holds it.
import type { Scope, ScopeKind } from "@rulewire/inject";

/** How long a scope waits for its first holder, before its render counts as thrown away. */
export const GRACE_MS = 30_000;

/** The open leases, by parent scope, kind and input. */
const leases = new WeakMap<Scope, Map<object, Map<unknown, Lease>>>();

export class Lease {
  ended = false;
  #holders = 0;
  readonly #forget: () => void;
  readonly #timer?: ReturnType<typeof setTimeout>;

  constructor(readonly scope: Scope, forget: () => void) {
    this.#forget = forget;
    // A server runs no effects, so nothing ever holds it. There it ends with its parent.
    if ("document" in globalThis) this.#timer = setTimeout(() => this.#endIfFree(), GRACE_MS);
  }

  /** Keeps the scope open until the result is called. */
  hold(): () => void {
    clearTimeout(this.#timer);
    this.#holders++;
    return () => {
      this.#holders--;
      // React cleans up a parent before its children, which may still use their services.
      queueMicrotask(() => this.#endIfFree());
    };
  }

  #endIfFree(): void {
    if (this.#holders > 0 || this.ended) return;
    this.ended = true;
    this.#forget();
    this.scope.dispose().catch(console.error);
  }
}

/** Gives the same lease for the same arguments, until that lease has ended. */
export function leaseOf<Input>(
  parent: Scope,
  kind: ScopeKind<readonly [Input]>,
  input: Input,
): Lease {
  const byKind = leases.get(parent) ?? new Map<object, Map<unknown, Lease>>();
  const byInput = byKind.get(kind) ?? new Map<unknown, Lease>();
  leases.set(parent, byKind.set(kind, byInput));
  if (!byInput.has(input)) {
    byInput.set(input, new Lease(parent.createScope(kind, input), () => byInput.delete(input)));
  }
  return byInput.get(input)!;
}
