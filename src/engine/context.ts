import { type Callback, createRegistry, type Registry } from "../rules/registry.ts";
import { type Context, type Kind, OPEN, type Owner, type Settings } from "./model.ts";

export function createOwner(
  context: Context,
  parent: Owner | undefined,
  slots: unknown[],
  kind?: Kind,
  inputs?: unknown[],
): Owner {
  return {
    context,
    parent,
    kind,
    inputs,
    slots,
    builds: undefined,
    unfinished: 0,
    duties: undefined,
    closing: false,
    state: OPEN,
  };
}

export function createContext(settings: Settings, parent?: Context, rules?: Registry): Context {
  const context: Context = {
    parent,
    settings,
    owner: undefined!,
    registry: createRegistry(parent, rules),
    plans: new Map(),
    memo: undefined,
    version: 0,
    parentVersion: parent?.version ?? 0,
    openScopes: 0,
    timed: false,
    lastLayout: undefined,
  };
  context.owner = createOwner(context, parent?.owner, []);
  return context;
}

/** The same rules with no instances, for the container and for each of its ancestors. */
export function forkContext({ parent, registry }: Context, settings: Settings): Context {
  return createContext(settings, parent && forkContext(parent, settings), registry);
}

export function outermost(owner: Owner): Owner {
  return owner.parent ? outermost(owner.parent) : owner;
}

/** Whether `owner` is `outer` or lies inside it. */
export function isWithin(owner: Owner | undefined, outer: Owner): boolean {
  return !!owner && (owner === outer || isWithin(owner.parent, outer));
}

/** Works something out from the rules once, and again when they change. */
export function derive<T>(context: Context, compute: (context: Context) => T): T {
  const memo = context.memo ??= new Map();
  if (!memo.has(compute)) memo.set(compute, compute(context));
  return memo.get(compute);
}

/** Adds a listener, and gives the function that removes it. */
export function listen(context: Context, event: string, listener: Callback): () => void {
  const all = context.listeners ??= new Map<string, Set<Callback>>();
  const listeners = all.get(event) ?? new Set();
  // Wrapped, so that adding one function twice makes two subscriptions.
  const subscription: Callback = (...args) => listener(...args);
  all.set(event, listeners.add(subscription));
  context.timed ||= event === "built";
  return () => {
    listeners.delete(subscription);
    context.timed = !!all.get("built")?.size;
  };
}

export function emit(context: Context, event: string, ...args: unknown[]): void {
  for (const listener of [...context.listeners?.get(event) ?? []]) listener(...args);
}
