// The provider and the hooks. Copy this file and lease.ts into your project.
import type { Key, Resolved, Scope, ScopeKind } from "@rulewire/inject";
import {
  createContext,
  type ReactNode,
  use,
  useEffect,
  useInsertionEffect,
  useReducer,
} from "react";
import { leaseOf } from "./lease.ts";

/** How long a failure is kept, for React to render again and pass it to an error boundary. */
export const FAILURE_MS = 1000;

/** Give it the container at the root of the tree, or on a server the request's scope. */
export const ScopeContext = createContext<Scope | undefined>(undefined);

function useScope(): Scope {
  const scope = use(ScopeContext);
  if (!scope) {
    throw new Error("No scope: put <ScopeContext value={container}> above this component");
  }
  return scope;
}

interface ScopeProviderProps<Input> {
  kind: ScopeKind<readonly [Input]>;
  /** Compared by identity. Another input gives another scope. */
  input: NoInfer<Input>;
  children?: ReactNode;
}

/** Gives its children a scope inside the closest one, and disposes it when it unmounts. */
export function ScopeProvider<Input>({ kind, input, children }: ScopeProviderProps<Input>) {
  const lease = leaseOf(useScope(), kind, input);
  const [, renderAgain] = useReducer((count: number) => count + 1, 0);
  // The one kind of effect that stays in place while an Activity is hidden.
  useInsertionEffect(() => lease.hold(), [lease]);
  // This one is cleaned up later, together with the children's effects.
  useEffect(() => {
    // React can commit a render after the scope has stopped waiting for it.
    if (lease.ended) renderAgain();
    return lease.hold();
  }, [lease]);
  return <ScopeContext value={lease.scope}>{children}</ScopeContext>;
}

/** The instance of a singleton or scoped key. */
export function useService<K extends Key>(key: K): Resolved<K> {
  return useScope().get(key);
}

/** `use` needs the same promise in every render, and `getAsync` makes a new one for each call. */
const promises = new WeakMap<Scope, Map<Key, Promise<unknown>>>();

/** Like `useService`, but suspends until all that is async below the key is built. */
export function useAsyncService<K extends Key>(key: K): Awaited<Resolved<K>> {
  const scope = useScope();
  const byKey = promises.get(scope) ?? new Map<Key, Promise<unknown>>();
  promises.set(scope, byKey);
  if (!byKey.has(key)) {
    const promise = scope.getAsync(key);
    promise.catch(() => setTimeout(() => byKey.delete(key), FAILURE_MS));
    byKey.set(key, promise);
  }
  return use(byKey.get(key) as Promise<Awaited<Resolved<K>>>);
}
