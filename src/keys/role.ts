/** What a helper's result may be used as. A "value" is both a rule and a dependency. */
export type Role =
  | "token"
  | "dependency"
  | "rule"
  | "value"
  | "overloads"
  | "params"
  | "paramName"
  | "paramNames"
  | "generalRule"
  | "generalTransform"
  | "scopeKind";

const ROLE = Symbol();

/** Marks a helper's data with its role. Users see it as `Public`, which exists only as a type. */
export function withRole<Public>(role: Role, data: object): Public {
  return { ...data, [ROLE]: role } as Public;
}

/** The role of a helper's result; `undefined` for anything else. */
export function roleOf(value: unknown): Role | undefined {
  return (value as { [ROLE]?: Role } | undefined)?.[ROLE];
}
