// A container's listeners.
import type { Callback } from "../rules/recipe.ts";
import type { BaseContainerState } from "./records.ts";

/** Adds a listener, and gives the function that removes it. */
export function listen(
  container: BaseContainerState,
  event: string,
  listener: Callback,
): () => void {
  const all = container.listeners ??= new Map<string, Set<Callback>>();
  const listeners = all.get(event) ?? new Set();
  // Wrapped, so that adding one function twice makes two subscriptions.
  const subscription: Callback = (...args) => listener(...args);
  all.set(event, listeners.add(subscription));
  if (event === "built") container.isTimed = true;
  return () => {
    listeners.delete(subscription);
    if (event === "built") container.isTimed = listeners.size > 0;
  };
}

export function emit(container: BaseContainerState, event: string, ...args: unknown[]): void {
  const listeners = container.listeners?.get(event);
  if (listeners) { for (const listener of [...listeners]) listener(...args); }
}
