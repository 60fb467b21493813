import type { ConstructorOverloads, Manifest } from "../keys/types.ts";

/** The same as `unknown`, except that as a constraint it keeps a literal's own type. */
// deno-lint-ignore ban-types -- with null and undefined, `{}` is every value
export type AnyValue = string | number | boolean | {} | null | undefined;

/**
 * What {@linkcode props} gives. Under `exactOptionalPropertyTypes`, where `a?: A` refuses
 * `undefined`, the properties that may be left out are marked as optional. The last
 * line keeps those of names and symbols, whose type is `any`, required. The test asks about
 * `string`, since that takes `undefined` without `strictNullChecks` too, where `V` is right.
 */
export type Props<V> = { a: undefined } extends { a?: string } ? V
  :
    & { [Name in keyof V as undefined extends V[Name] ? never : Name]: V[Name] }
    & { [Name in keyof V]?: Exclude<V[Name], undefined> }
    & { [Name in keyof V as 0 extends 1 & V[Name] ? Name : never]: V[Name] };

/** The lists of dependencies that can start a constructor of the class `C`. */
export type LeadingDependencies<C> = Partial<Manifest<C>>;

/** The parameters `P`, less one from the front for each item of `Leading`. */
export type RemainingParameters<P, Leading> = Leading extends readonly [unknown, ...infer More]
  ? P extends readonly [unknown?, ...infer Rest] ? RemainingParameters<Rest, More> : never
  : P;

/** What {@linkcode useAssistedConstructor} builds: a function of the remaining parameters. */
export type AssistedConstructor<C, Leading, Instance> = (
  ...remaining: Extract<RemainingParameters<ConstructorOverloads<C>, Leading>, unknown[]>
) => Instance;

/** The `AbortSignal` of the project's own declarations, or a likeness of it if they have none. */
export type PlatformAbortSignal = typeof globalThis extends { AbortSignal: { prototype: infer S } }
  ? S
  : { readonly aborted: boolean };

/** What {@linkcode useAsyncPerKey} builds. */
export interface AsyncPerKey<K, T> {
  /** Gives the key's result, and makes it if there is none yet. */
  (key: K): Promise<T>;
  /** Disposes and forgets the key's result. One that is being made is awaited first. */
  release(key: K): Promise<void>;
}
