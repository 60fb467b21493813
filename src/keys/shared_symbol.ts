// A test runner that resets its modules loads the library twice. Copies of one version work
// together, because the marks that they put on their objects are registered symbols.

/** The version in deno.json. Other versions may lay out their objects differently. */
export const VERSION = "0.1.0";

export const SYMBOL_PREFIX = "@rulewire/inject@";

/** The same symbol in every copy of this version of the library. */
export function sharedSymbol(name: string): symbol {
  return Symbol.for(`${SYMBOL_PREFIX}${VERSION}/${name}`);
}
