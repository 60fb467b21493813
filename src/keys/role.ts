import { peek } from "./peek.ts";
import { sharedSymbol } from "./shared_symbol.ts";

/** What a helper's result may be used as. A "value" is both a rule and a dependency. */
export const ROLES = [
  "token",
  "dependency",
  "rule",
  "value",
  "overloads",
  "params",
  "paramName",
  "paramNames",
  "generalRule",
  "generalTransform",
  "scopeKind",
] as const;
export type Role = typeof ROLES[number];

const ROLE = sharedSymbol("role");

/** Marks a helper's data with its role. Users see it as `Public`, which exists only as a type. */
export function withRole<Public>(role: Role, data: object): Public {
  return { ...data, [ROLE]: role } as Public;
}

/** The role of a helper's result; `undefined` for anything else. */
export function roleOf(value: unknown): Role | undefined {
  const role = peek(value, ROLE);
  // A mock may answer every property with a function.
  return typeof role === "string" ? role as Role : undefined;
}
