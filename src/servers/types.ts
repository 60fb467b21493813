import type { Scope } from "../container/types.ts";

/** What {@linkcode withScope} takes. */
export interface WithScopeOptions<Args extends unknown[] = unknown[]> {
  /**
   * Runs each handler, each read of a streamed body and each disposal with its scope as the
   * current one. Usually the `AsyncLocalStorage` that the container's `currentScope` reads.
   */
  readonly storage?: { run(scope: Scope, fn: () => unknown): unknown } | undefined;
  /** Gets a disposal's error if the call cannot reject with it. The default is `console.error`. */
  readonly onError?: ((error: unknown) => void) | undefined;
  /**
   * `false` says that no `Response` needs the scope for its body, so each is left alone.
   *
   * By default, a `Response` with a whole body, such as text, JSON, bytes or a blob, is passed on
   * as the same object, and the scope ends without waiting for the client. One with a streamed body
   * may be replaced by a plain `Response` that has the same status, headers and `url`.
   *
   * A client sees two changes, and `false` avoids both:
   *
   * - On workerd, a compressed response from `fetch` is sent without its `Content-Length`.
   * - On Bun under Hono, the answer to `HEAD` for `Bun.file(path).stream()` gains a `Content-Type`.
   *
   * What counts as whole depends on the runtime:
   *
   * - On workerd, every body of more than 1 MiB counts as streamed.
   * - On Deno and Node, a stream of `type: "bytes"` is passed on as it is, so that files stay fast.
   *   It keeps the scope until it has been sent, but its `pull` does not run in `storage`.
   * - On Bun, a `Bun.file` counts as whole, and so does a fetched body that has all arrived. The
   *   scope ends one turn of the event loop after the handler. If a disposer deletes the file or
   *   aborts the download, no slow middleware may come between the wrapped handler and Bun.
   * - `withScope` reads fields of Deno, workerd and `@hono/node-server` that are not public. Where
   *   they are missing, it looks at a clone, which is slower and may lose a `Content-Length`.
   * - If nobody begins to read a response from `fetch` at once, the scope ends soon after the call.
   */
  readonly streams?: boolean | undefined;
  /**
   * Keeps a platform awake that would stop after the response. It is called before each handler,
   * with a promise that resolves once the scope has been disposed, and with the call's arguments.
   * The default is the `waitUntil` of Cloudflare's `ctx`, a fetch event or Hono's `executionCtx`.
   */
  readonly waitUntil?: ((disposed: Promise<void>, ...args: Args) => unknown) | undefined;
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
  // Without the spread, a hook in the options of a Fastify route would get `never` as `Args`.
) => (
  this: FromHandler<This>,
  ...args: [...Args]
) => FromHandler<Result | Promise<Awaited<Result>>>;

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
