// Recognises what another version of the library has made, so that an error can say so.
import { peek } from "./peek.ts";
import { ROLES } from "./role.ts";
import { SYMBOL_PREFIX, VERSION } from "./shared_symbol.ts";

/** The symbols on the object and on its prototypes, where a container has its mark. */
function marksOn(object: object | null): symbol[] {
  if (object === null) return [];
  return [...Object.getOwnPropertySymbols(object), ...marksOn(Object.getPrototypeOf(object))];
}

function isOtherMark(mark: symbol, object: object): boolean {
  const name = Symbol.keyFor(mark);
  // The first release marked its helpers with a symbol that has no name.
  if (mark.description === undefined) return ROLES.some((role) => role === peek(object, mark));
  return !!name?.startsWith(SYMBOL_PREFIX) && !name.startsWith(`${SYMBOL_PREFIX}${VERSION}/`);
}

/** Whether it is a token, helper, kind, scope or container that this version cannot read. */
export function isFromOtherVersion(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  try {
    const marks = marksOn(value);
    if (marks.some((mark) => isOtherMark(mark, value))) return true;
    // The containers and scopes of the first release have no mark.
    const isOurs = marks.some((mark) => Symbol.keyFor(mark)?.startsWith(SYMBOL_PREFIX));
    const methods = Object.getPrototypeOf(value) ?? {};
    return !isOurs && "createScope" in methods && "buildWithConstructor" in methods;
  } catch {
    return false;
  }
}
