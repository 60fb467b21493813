import { createRegistry, type Registry } from "../rules/registry.ts";
import type { Context, Kind, Owner, Settings } from "./model.ts";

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
    closed: false,
  };
}

export function createContext(settings: Settings, parent?: Context, rules?: Registry): Context {
  const context: Context = {
    parent,
    settings,
    owner: undefined!,
    registry: createRegistry(parent, rules),
    plans: new Map(),
    warm: new Map(),
    memo: undefined,
    version: 0,
    parentVersion: parent?.version ?? 0,
    openScopes: 0,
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

export function hasListener(context: Context, event: string): boolean {
  return !!context.listeners?.get(event)?.size;
}

export function emit(context: Context, event: string, ...args: unknown[]): void {
  for (const listener of [...context.listeners?.get(event) ?? []]) listener(...args);
}
