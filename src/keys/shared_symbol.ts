// A test runner that resets its modules loads the library twice. Copies of one version work
// together, because the marks that they put on their objects are registered symbols.

/** The version in deno.json. Other versions may lay out their objects differently. */
export const VERSION = "0.2.0";

export const SYMBOL_PREFIX = "@rulewire/inject@";

/** The same symbol in every copy of this version of the library. */
export function sharedSymbol(name: string): symbol {
  return Symbol.for(`${SYMBOL_PREFIX}${VERSION}/${name}`);
}

/**
 * Gives a function for state that all copies of this version have in common. The first to ask
 * leaves its own on the global object. Where that is frozen, each copy keeps its own.
 */
export function sharedState<T extends object>(name: string, create: () => T): () => T {
  let state: T | undefined;
  return () => {
    if (state !== undefined) return state;
    const symbol = sharedSymbol(name);
    const value: T = Reflect.get(globalThis, symbol) ?? create();
    Reflect.defineProperty(globalThis, symbol, { value });
    return state = value;
  };
}
