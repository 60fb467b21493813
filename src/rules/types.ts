// The types of rules and their helpers. The "~" properties exist for the compiler only.
// `NoInfer` goes around the whole of a lambda's type, or the literals that it returns are widened.
import type { Class, Dependency, Key, Manifest, Resolved, Token } from "../keys/types.ts";
import type { Advised, AnyDependency, EntryAdvice, RuleAdvice } from "./advice.ts";

export type * from "./advice.ts";

/** What a lambda rule, a wrapper or a transform can ask. Containers and scopes have it all too. */
export interface SimpleContainer {
  /** Gives the value of a string name or a symbol. Nothing checks `T`, so prefer a token. */
  get<T = unknown>(name: string | symbol): NoInfer<T>;
  /** Gives the value of a key or of any other dependency, building what it takes. */
  get<D extends AnyDependency>(dependency: D): Resolved<D>;
  /**
   * Whether a rule, general rule, token default, manifest or scope supplies the key, which is when
   * `optional(key)` asks for it. It builds nothing.
   */
  hasRule(key: Key): boolean;
  /**
   * Makes a new instance, and does not store it. A class is constructed from its one manifest. A
   * token or an abstract class is made by its rule, following aliases.
   *
   * Transforms and hooks run on the instance. If a rule made it, so do the key's wrappers.   To
   * tell whether a class's lambda or factory gives the shared instance, it gets that instance too.
   */
  build<C extends Class | Token>(key: C, paramNames?: ParamNames): Resolved<C>;
  /** Makes a new instance with the given parameters, and does not store it. */
  buildWithConstructor<C extends Class>(
    type: C,
    params: Params<NoInfer<Manifest<C>>>,
    paramNames?: ParamNames,
  ): Resolved<C>;
}

/** What a condition or a convention can ask: it can look, but not build. */
export interface RuleLookup {
  /** Whether anything supplies the key. General rules do not count for the key under question. */
  hasRule(key: Key): boolean;
  /** The dependency list of each constructor in the key's manifest, if it has one. */
  manifestOf(key: Key): readonly (readonly Dependency[])[] | undefined;
  /** The key's display name. */
  nameOf(key: Key): string;
}

/** A rule that is data, such as `get(key)`, so that its dependencies are known. It builds a `T`. */
export interface RuleHelper<T = unknown> {
  /** For the compiler only. */
  readonly "~builds": T;
}

/** How to build a `T`: a lambda or a helper. */
export type Rule<T = unknown> = ((c: SimpleContainer) => T) | RuleHelper<T>;

/**
 * For the compiler only. Accepts just what `Rule<T>` does, and shows its advice when it refuses.
 */
export type AdvisedRule<_Advice, T, Given> =
  | NoInfer<(c: SimpleContainer) => T>
  | RuleHelper<T>
  // This accepts no more than the line above, but has the compiler infer `Given`.
  | Given & RuleHelper<never>;

/** A rule for many keys, for {@linkcode RuleConfig.setGeneralRule}. */
export interface GeneralRule {
  /** For the compiler only. */
  readonly "~generalRule": true;
}

/** A transform for many keys, for {@linkcode RuleConfig.setGeneralTransformRule}. */
export interface GeneralTransformRule {
  /** For the compiler only. */
  readonly "~generalTransformRule": true;
}

/** The result of {@linkcode overloads}: one dependency list `L` per constructor. */
export interface Overloads<L> {
  /** For the compiler only. */
  readonly "~overloads": L;
  /** For the compiler only. Lets it blame one entry of a plain list, in place of the whole. */
  readonly [index: number]: never;
}

/** The result of {@linkcode withParams}: the dependency list `L`. */
export interface Params<L> {
  /** For the compiler only. */
  readonly "~params": L;
}

/** The result of {@linkcode paramName}. */
export interface ParamName {
  /** For the compiler only. */
  readonly "~paramName": true;
}

/** The result of {@linkcode withParamNames}. */
export interface ParamNames {
  /** For the compiler only. */
  readonly "~paramNames": true;
}

/** A kind of scope, made by {@linkcode defineScope}. Its opener supplies the values `Inputs`. */
export interface ScopeKind<Inputs extends readonly unknown[] = readonly unknown[]> {
  /** The name shown in errors and graphs. */
  readonly name: string;
  /** For the compiler only. */
  readonly "~inputs": Inputs;
}

/** One instance per container, one per request for it, or one per scope of a kind. */
export type Lifetime = "singleton" | "transient" | ScopeKind;

/** How long the instances of a rule or manifest live, and what runs at their start and end. */
export interface RuleOptions<T = unknown> {
  /** By default that of the rule it replaces, else of its class's manifest, else a singleton. */
  readonly lifetime?: Lifetime | undefined;
  /** Has `container.start()` build this singleton. */
  readonly eager?: boolean | undefined;
  /** Runs after the transforms that are not deferred. It must not return a promise. */
  readonly init?: ((instance: T) => void) | undefined;
  /** Runs after `init` and is awaited, which makes the key async. */
  readonly initAsync?: ((instance: T) => unknown) | undefined;
  /**
   * Runs in `container.start()`, once everything is built, and is awaited. For a singleton only,
   * which it makes eager.
   */
  readonly start?: ((instance: T) => unknown) | undefined;
  /**
   * Runs in `container.dispose()`, before anything is disposed, and is awaited. For a singleton
   * only, which it makes eager.
   */
  readonly stop?: ((instance: T) => unknown) | undefined;
  /** Runs at disposal, in place of the instance's `Symbol.asyncDispose` or `Symbol.dispose`. */
  readonly dispose?: ((instance: T) => unknown) | undefined;
  /** Overrides the container's `timeout` for this key. `Infinity` lifts it. */
  readonly timeout?: number | undefined;
  /**
   * Makes it an error if there is nothing to replace.
   *
   * `setRule` can replace a rule, a manifest, a token's default, or a class that the container
   * builds without a manifest. It also catches a stale key after a test runner's module reset,
   * unless that key is a token with a default.
   */
  readonly override?: boolean | undefined;
}

/** When a transform runs. */
export interface TransformOptions {
  /** Waits until the outermost request has built everything, which closes any cycle. */
  readonly deferred?: boolean | undefined;
}

/** A piece of wiring. It runs at most once per container, and its name appears in errors. */
export type Module =
  | ((rc: RuleConfig) => void)
  | { readonly name?: string | undefined; configure(rc: RuleConfig): void };

/** What a module registers its wiring with. Every method returns the same `RuleConfig`. */
export interface RuleConfig {
  /**
   * Lists what the class's constructor takes. The compiler checks the list against it.
   *
   * The compiler sees up to eight overloads of the constructor. It refuses `optional` for a
   * required parameter, unless `strictNullChecks` is off. Without `strictBindCallApply`, any
   * function passes for a class.
   */
  setManifest<C extends Class, Given = never>(
    type: C,
    deps: NoInfer<Manifest<C> | Overloads<Manifest<C>>> | EntryAdvice<Given> & Overloads<never>,
    options?: RuleOptions<NoInfer<Resolved<C>>>,
  ): RuleConfig;
  /** Says how to build the key. A later rule replaces an earlier one. */
  setRule<K extends Key, Given = unknown>(
    key: K,
    rule: AdvisedRule<RuleAdvice<Given, Resolved<K>>, Resolved<K>, Given>,
    options?: RuleOptions<NoInfer<Resolved<K>>>,
  ): RuleConfig;
  /** Adds one entry to `all(key)`. */
  addRule<K extends Key, Given = unknown>(
    key: K,
    rule: AdvisedRule<RuleAdvice<Given, Resolved<K>>, Resolved<K>, Given>,
    options?: RuleOptions<NoInfer<Resolved<K>>>,
  ): RuleConfig;
  /** Drops the key's rule, wrappers and entries. Its manifest and transforms stay. */
  removeRule(key: Key): RuleConfig;
  /**
   * Hands out a wrapper in place of the key's instance. The first one added is innermost.
   *
   * It also wraps each of the key's entries, and stays after a later `setRule`.
   */
  wrapRule<K extends Key>(
    key: K,
    wrapper: NoInfer<
      (
        c: SimpleContainer,
        inner: Resolved<K>,
      ) => Advised<
        "return the key's type, not a promise of it: await in useAsyncFactory or initAsync",
        Resolved<K>
      >
    >,
  ): RuleConfig;
  /** Adds a rule for keys that have none. They are tried in order, and the first match wins. */
  setGeneralRule(rule: GeneralRule): RuleConfig;
  /** Adds a general rule, or replaces the one of this name in its old place. */
  setGeneralRule(name: string, rule: GeneralRule): RuleConfig;
  /**
   * Runs `transform` on each instance of the key after construction.
   *
   * Its result is ignored, but a promise is an error: use `initAsync`.
   */
  setTransformRule<K extends Key>(
    key: K,
    transform: (c: SimpleContainer, instance: NoInfer<Resolved<K>>) => void,
    options?: TransformOptions,
  ): RuleConfig;
  /** Adds a transform, or replaces the one of this name in its old place. */
  setTransformRule<K extends Key>(
    name: string,
    key: K,
    transform: (c: SimpleContainer, instance: NoInfer<Resolved<K>>) => void,
    options?: TransformOptions,
  ): RuleConfig;
  /** Adds a transform for every instance that meets its condition. */
  setGeneralTransformRule(rule: GeneralTransformRule, options?: TransformOptions): RuleConfig;
  /** Adds a general transform, or replaces the transform of this name in its old place. */
  setGeneralTransformRule(
    name: string,
    rule: GeneralTransformRule,
    options?: TransformOptions,
  ): RuleConfig;
  /**
   * Tells the container of a kind of scope and its inputs, where no `lifetime` names it.
   *
   * The container also learns of a kind from `scopeOpener`, or when a scope is first opened.
   */
  declareScope(kind: ScopeKind): RuleConfig;
  /** Runs other modules as if they were written here. */
  include(...modules: Module[]): RuleConfig;
}
