// A string among the dependencies is a name. One that nothing supplies may be a value that was
// written in place of useInstance(value), and so may be a secret.

/** What messages, paths and graphs show in place of such a string. */
export const HIDDEN_VALUE = "(a value)";

const SHAPES = [
  // A URL, an e-mail address, or a login with its host.
  /:\/\/|^(data|mailto|jdbc|file|sqlite):|^[^\s@]+@[^\s@]+$/,
  // A path.
  /^(\.{0,2}|~)\/|^(\w:|\\)\\/,
  // A number, a date or an IP address, and a host with its port.
  /^[+-]?\d[\d\s.,:+-]*$|^[\w.-]+:\d{2,5}(\/|$)/,
  // Settings, a query, JSON, or the padding of base 64.
  /^[\w .+/-]+=|[?&]\w+=|^\s*[{[]\s*["{]/,
  // Keys and tokens that say what they are.
  /-----BEGIN |^(Bearer|Basic) \S{8,}$|^eyJ[\w-]{8}|^A[KS]IA[A-Z\d]{16}$/,
  /^([spr]k_(live|test)_|sk-|whsec_|gh[opsu]_|github_pat_|glpat-|xox[a-z]-|AIza)/,
  // A hash or a UUID.
  /[\da-f]{20}|[\da-f]{8}(-[\da-f]{4}){3}/i,
];

/** Longer than any name that a person would write. */
const LONGEST_NAME = 100;

/** Names have words and a number or two. Random text changes between those all the time. */
function isRandom(word: string): boolean {
  const pieces = word.match(/\d+|[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g)!;
  return pieces.length * 3 > word.length;
}

/** Goes by shape alone: a plain word, such as a weak password, cannot be told from a name. */
export function looksLikeValue(key: unknown): boolean {
  if (typeof key !== "string") return false;
  return key.length > LONGEST_NAME || SHAPES.some((shape) => shape.test(key)) ||
    (key.match(/[A-Za-z\d]{16,}/g) ?? []).some(isRandom);
}
