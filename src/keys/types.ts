// The types of keys and dependencies. The "~" properties exist for the compiler only.

/**
 * A class whose instances are `T`. It may be abstract or have a private constructor.
 *
 * @typeParam T The type of its instances.
 */
export type Class<T = unknown> =
  | (abstract new (...args: never) => T) & { readonly prototype: unknown }
  // A private constructor has no signature to ask for, but its `apply` is not a plain function's.
  | NewableFunction & { readonly prototype: T };

/**
 * A key for an interface or a value, made by {@linkcode token}.
 *
 * @typeParam T The type that it stands for.
 */
export interface Token<T = unknown> {
  /** The name shown in errors and graphs. Two tokens with one name are still two keys. */
  readonly name: string;
  /** For the compiler only. */
  readonly "~token": T;
}

/** What rules are registered under. Keys match by identity. Names and symbols are not checked. */
export type Key<T = unknown> = Class<T> | Token<T> | string | symbol;

/** A dependency that is not a plain key, such as `optional(key)`. It gives a `T`. */
export interface DependencyForm<T = unknown> {
  /** For the compiler only. */
  readonly "~gives": T;
}

/** Anything that can fill a parameter of type `T`. */
export type Dependency<T = unknown> =
  | Key<T>
  | DependencyForm<T>
  | (string extends T ? StringConstructor : never)
  | (number extends T ? NumberConstructor : never)
  | (boolean extends T ? BooleanConstructor : never);

/** What the dependency `D` gives. A string name or a symbol gives `Named`. */
export type Resolved<D, Named = unknown> = D extends string | symbol ? Named
  : D extends Token<infer T> ? T
  : D extends DependencyForm<infer T> ? T
  : D extends StringConstructor ? string
  : D extends NumberConstructor ? number
  : D extends BooleanConstructor ? boolean
  : D extends abstract new (...args: never) => infer T ? T
  : D extends Class<infer T> ? T
  : never;

/** What the dependency `D` gives where a string name or a symbol is taken on trust. */
// deno-lint-ignore no-explicit-any -- a name carries no type, so it must fit any parameter
export type Injected<D> = Resolved<D, any>;

/** What each of a list or record of dependencies gives. */
export type InjectedEach<D> = { -readonly [I in keyof D]: Injected<D[I]> };

/** The dependency lists that fit the parameter lists `P`. */
export type DependenciesFor<P> = { readonly [I in keyof P]: Dependency<P[I]> };

/** The parameter lists of up to eight public constructor overloads; `never` if there is none. */
export type ConstructorOverloads<C> = C extends {
  new (...args: infer P1): unknown;
  new (...args: infer P2): unknown;
  new (...args: infer P3): unknown;
  new (...args: infer P4): unknown;
  new (...args: infer P5): unknown;
  new (...args: infer P6): unknown;
  new (...args: infer P7): unknown;
  new (...args: infer P8): unknown;
} ? P1 | P2 | P3 | P4 | P5 | P6 | P7 | P8
  : never;

/** The dependency lists that fit a constructor of the class `C`. */
export type Manifest<C> = DependenciesFor<ConstructorOverloads<C>>;
