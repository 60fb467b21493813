import type { Scope } from "../container/types.ts";

/** What {@linkcode withScope} takes. */
export interface WithScopeOptions {
  /**
   * Runs each handler, each read of a streamed `Response` and each disposal with its scope as the
   * current one. Usually the `AsyncLocalStorage` that the container's `currentScope` reads.
   */
  readonly storage?: { run(scope: Scope, fn: () => unknown): unknown } | undefined;
  /** Gets what a disposal throws once there is nobody to reject. The default is `console.error`. */
  readonly onError?: ((error: unknown) => void) | undefined;
  /** `false` says that no `Response` needs the scope for its body, so each is left alone. */
  readonly streams?: boolean | undefined;
}

/**
 * Wraps a handler, which then gets a scope before its own arguments. Their types come from the
 * place where the wrapped handler is used, such as a route, or else from `open`.
 */
export type ScopeWrapper<OpenArgs extends unknown[]> = <
  Args extends [...OpenArgs, ...unknown[]],
  Result,
  This,
>(
  handler: ScopedHandler<This, Args, Result>,
) => (this: FromHandler<This>, ...args: Args) => FromHandler<Result | Promise<Awaited<Result>>>;

/**
 * The compiler takes parameter types from a generic route, such as `app.get(path, ...)`, only into
 * a conditional type, and only while it has inferred nothing else from that route. Hence the
 * condition that always holds, and `FromHandler`. As a method, the handler may take fewer arguments
 * than `open` and still have the route's narrower types.
 */
export type ScopedHandler<This, Args extends unknown[], Result> = Args extends unknown
  ? { handle(this: This, scope: Scope, ...args: Args): Result }["handle"]
  : never;

/** Like `NoInfer`, but it leaves no trace in the type that the user gets. */
export type FromHandler<T> = [T] extends [infer Same] ? Same : never;
