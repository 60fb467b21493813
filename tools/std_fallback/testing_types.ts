// Stands in for @std/testing/types where JSR cannot be reached: the names in use.

/** Merges intersections of records, so that `{ a } & { b }` counts as `{ a, b }`. */
type Merged<T> = 0 extends 1 & T ? T
  : T extends Record<PropertyKey, unknown> ? { [K in keyof T]: Merged<T[K]> }
  : T;

/** The compiler relates two deferred conditional types only when their operands are identical. */
type Identical<A, B> = (<U>() => U extends A ? "in" : "out") extends
  (<U>() => U extends B ? "in" : "out") ? true
  : false;

export type IsExact<A, B> = Identical<Merged<A>, Merged<B>>;

export function assertType<Verdict extends boolean>(_verdict: Verdict): void {}
