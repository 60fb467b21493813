import type { Dependency, Key, Resolved } from "../keys/types.ts";
import type { Advised, AdvisedRest } from "../rules/advice.ts";
import type { Module, ScopeKind, SimpleContainer } from "../rules/types.ts";

/** What {@linkcode buildContainer} takes. Children and forks inherit it. */
export interface ContainerOptions {
  /** Builds no class without a manifest or rule, and replaces no rule without `override: true`. */
  readonly strict?: boolean | undefined;
  /**
   * Whether to generate a function for each hot transient or scoped key. `true` does so after its
   * first use, and `false` never tries. The default waits until a key is hot, and is `false` in a
   * browser.
   */
  readonly jit?: boolean | undefined;
  /**
   * The longest wait, in milliseconds, for any one async factory, hook or disposer. One that
   * takes longer fails as `timed-out`. By default there is no limit.
   */
  readonly timeout?: number | undefined;
  /** The scope of the running request, which a singleton's `provider(ScopedKey)` then follows. */
  readonly currentScope?: (() => Scope | undefined) | undefined;
}

/** What {@linkcode isolate} takes. */
export interface IsolateOptions {
  /** Makes the stand-in for a key. It is called once per key, when that is first needed. */
  readonly fake: (key: Key) => unknown;
  /** The keys that stay real, besides the unit. */
  readonly keep?: readonly Key[] | undefined;
}

/** The arguments that the listeners of each event get. */
export interface ContainerEvents {
  /** Before the modules of one `apply` run. */
  applying: [modules: readonly Module[]];
  /** After their rules have taken effect. */
  applied: [modules: readonly Module[]];
  /** After a constructor, factory or lambda of this container or its scopes made an instance. */
  built: [key: Key, instance: unknown, milliseconds: number];
  /** When the container's disposal starts. It can still be used. */
  disposing: [];
  /** When the container's disposal has ended. */
  disposed: [];
}

/** Where the instances of one request, job or tab live, until it is disposed. */
export interface Scope extends SimpleContainer, Disposable, AsyncDisposable {
  /** True from the start of its disposal, or of that of a scope or container around it. */
  readonly disposed: boolean;
  /** Gives the value of a string name or a symbol, once all that is async below it is built. */
  getAsync<T = unknown>(name: string | symbol): Promise<NoInfer<T>>;
  /** Like `get`, but first builds, side by side, all that is async below the dependency. */
  getAsync<D extends Dependency>(dependency: D): Promise<Awaited<Resolved<D>>>;
  /** Opens a scope inside this one, with the inputs that its kind lists. */
  createScope<Inputs extends readonly unknown[]>(
    kind: ScopeKind<Inputs>,
    ...inputs: NoInfer<
      AdvisedRest<"pass one value for each key that defineScope lists, in order", Inputs>
    >
  ): Scope;
  /**
   * Disposes the scopes and children inside it, then what it owns, consumers first. If disposers
   * throw, the rest still run, and it rejects with an `AggregateError`. A container runs its
   * `stop` hooks before all that.
   */
  dispose(): Promise<void>;
  /** Like `dispose`, but throws `async-not-ready` before touching anything that must be awaited. */
  disposeSync(): void;
}

/** Holds rules and singletons. It can do all that a scope can. */
export interface Container extends Scope {
  /** Runs the modules that it has not run yet. If one throws, none of this call's rules stay. */
  apply(...modules: Module[]): Container;
  /** The same scope for the same object, its one input, until that scope is disposed. */
  scopeFor<Input extends object>(
    kind: Advised<
      "scopeFor takes a kind whose one input is an object: write createScope",
      ScopeKind<readonly [Input]>
    >,
    object: NoInfer<Advised<"pass a value for the key that defineScope lists", Input>>,
  ): Scope;
  /**
   * A container that adds and overrides rules, shares this one's singletons and never changes it.
   */
  createChild(...modules: Module[]): Container;
  /** A container with the same rules and no instances, whose overrides reach everything. */
  fork(...modules: Module[]): Container;
  /**
   * Builds every eager key and async singleton, and then runs their `start` hooks one at a time. If
   * anything fails, it stops what it started, disposes what it built, and rejects.
   *
   * @param roots Builds and starts only these, and the eager and async singletons that they need.
   */
  start(roots?: readonly Dependency[]): Promise<void>;
  /** Stops, disposes and forgets one singleton and all built on it. Its rule may then change. */
  release(key: Key): Promise<void>;
  /** Adds a listener, and gives the function that removes it. */
  on<Event extends keyof ContainerEvents>(
    event: Event,
    listener: (...args: ContainerEvents[Event]) => void,
  ): () => void;
}
