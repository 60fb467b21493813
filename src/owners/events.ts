// A container's listeners.
import type { Callback } from "../rules/recipe.ts";
import type { Home } from "./records.ts";

/** Adds a listener, and gives the function that removes it. */
export function listen(home: Home, event: string, listener: Callback): () => void {
  const all = home.listeners ??= new Map<string, Set<Callback>>();
  const listeners = all.get(event) ?? new Set();
  // Wrapped, so that adding one function twice makes two subscriptions.
  const subscription: Callback = (...args) => listener(...args);
  all.set(event, listeners.add(subscription));
  if (event === "built") home.isTimed = true;
  return () => {
    listeners.delete(subscription);
    if (event === "built") home.isTimed = listeners.size > 0;
  };
}

export function emit(home: Home, event: string, ...args: unknown[]): void {
  const listeners = home.listeners?.get(event);
  if (listeners) { for (const listener of [...listeners]) listener(...args); }
}
