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
   * The longest wait, in milliseconds, for any one async factory, `initAsync`, `start`, `stop` or
   * disposer. One that takes longer fails as `timed-out`. By default there is no limit.
   *
   * The work goes on after the limit:
   *
   * - An instance that timed out is disposed once, as soon as its own work has settled. A factory's
   *   late result is disposed when it arrives, even without a `dispose` option.
   * - A late result is not disposed if a retry has received that very object. To be sure of that,
   *   have a memoised `connect()` give both calls the same promise. Transients, and retries in
   *   another scope, require it.
   * - If a scope ends while an `initAsync` is still at work, the instance passes to the container.
   * - `container.dispose()` does not wait for timed-out work. It disposes the instances that exist.
   *   What arrives later is disposed on arrival, and errors from that are not reported.
   * - A `start` hook that succeeds after its limit is followed at once by the `stop` hook.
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

/**
 * The arguments that the listeners of each event get.
 *
 * A container reports on itself and its scopes, not on its children. A child that holds nothing to
 * dispose hears nothing of its parent's disposal. What an `applying` or `applied` listener throws
 * reaches the caller unwrapped.
 */
export interface ContainerEvents {
  /** Before the modules of one `apply` run. */
  applying: [modules: readonly Module[]];
  /** After their rules have taken effect. */
  applied: [modules: readonly Module[]];
  /**
   * After a constructor, factory or lambda of this container or its scopes made an instance.
   *
   * The time leaves out listed dependencies, but includes what a lambda asks for.
   */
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
  /**
   * Like `get`, but first builds, side by side, all that is async below the dependency.
   *
   * It returns a promise, so JavaScript unwraps a result that is a thenable. If an async factory
   * calls this itself after its first `await`, a cycle through that call cannot be seen, and ends
   * only at a time limit.
   */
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
   *
   * - It awaits a promise from any disposer, even from `Symbol.dispose`. An instance whose `init`
   *   failed is disposed too.
   * - An alias's `dispose` option runs before its target's option, or in place of the instance's
   *   method. A wrapper is disposed only if what it wraps has no disposer.
   * - A disposer may still call a `lazy` or `provider` that it was given. The keys that those
   *   declare are disposed later, but a lambda or transform that first runs then may get a disposed
   *   instance.
   * - A second call waits for the first. So a disposer that awaits `dispose()` after an `await` of
   *   its own ends only at a time limit.
   * - A container's `AggregateError` also holds the errors of earlier disposals that no caller
   *   waited for.
   * - A container runs its children's `stop` hooks before its own.
   * - A parent remembers a scope or child only while that holds something to dispose. You can drop
   *   the others.
   */
  dispose(): Promise<void>;
  /**
   * Like `dispose`, but throws `async-not-ready` before touching anything that must be awaited.
   *
   * A `stop` hook that is due counts as something to await.
   */
  disposeSync(): void;
}

/** Holds rules and singletons. It can do all that a scope can. */
export interface Container extends Scope {
  /** Runs the modules that it has not run yet. If one throws, none of this call's rules stay. */
  apply(...modules: Module[]): Container;
  /**
   * The same scope for the same object, its one input, until that scope is disposed.
   *
   * It holds the object weakly, unless the scope has something to dispose.
   */
  scopeFor<Input extends object>(
    kind: Advised<
      "scopeFor takes a kind whose one input is an object: write createScope",
      ScopeKind<readonly [Input]>
    >,
    object: NoInfer<Advised<"pass a value for the key that defineScope lists", Input>>,
  ): Scope;
  /**
   * A container that adds and overrides rules, shares this one's singletons and never changes it.
   *
   * - A key belongs to the nearest container that registers it, or else to the nearest whose
   *   general rule matches, or else to the root. A shared singleton keeps the parent's
   *   dependencies.
   * - If the child adds a manifest or a transform for a key, it builds its own instance by that
   *   key's rule. An alias or a `useInstance` still gives the shared object. A `wrapRule` alone
   *   wraps the parent's instance.
   * - If the parent later changes a key that only the child has built, the child builds that key
   *   afresh.
   */
  createChild(...modules: Module[]): Container;
  /** A container with the same rules and no instances, whose overrides reach everything. */
  fork(...modules: Module[]): Container;
  /**
   * Builds every eager key and async singleton, and then runs their `start` hooks one at a time. If
   * anything fails, it stops what it started, disposes what it built, and rejects.
   *
   * - It builds an async singleton whatever `eager` says, and waits for all constructions before it
   *   undoes a failure.
   * - A scoped or transient root is not built, but the singletons that it needs are.
   * - A child also builds the singletons that it shares with its ancestors, but runs only the hooks
   *   of its own instances.
   * - It skips a manifest that only serves another key's `useSoleConstructor` or `useConstructor`.
   *
   * @param roots Builds and starts only these, and the eager and async singletons that they need.
   */
  start(roots?: readonly Dependency[]): Promise<void>;
  /**
   * Stops, disposes and forgets one singleton and all built on it. Its rule may then change.
   *
   * If a release and a disposal overlap, each waits for the other's disposers, so consumers still
   * go first. A scope that holds nothing to dispose lets go of a released instance when it is next
   * used.
   */
  release(key: Key): Promise<void>;
  /** Adds a listener, and gives the function that removes it. */
  on<Event extends keyof ContainerEvents>(
    event: Event,
    listener: (...args: ContainerEvents[Event]) => void,
  ): () => void;
}
