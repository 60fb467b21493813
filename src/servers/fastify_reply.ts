// Fastify's reply is a thenable that never settles if its client leaves, so a handler that returns
// or awaits it stands still for ever. Settling it would be wrong: after a hook that has refused the
// request, Fastify would go on to the route. Such a handler counts as finished instead.
import { intercept } from "./intercept.ts";
import { type NodeResponse, onClosed } from "./node_response.ts";
import { inNextTurn } from "./web_platform.ts";

export interface ReplyHandler {
  /** Gets each body that is sent, and gives the body to send in its place. */
  watchBody(body: unknown): unknown;
  /** Runs `action` with the handler's scope as the current one. */
  run<T>(action: () => T): T;
  /** Called here for a handler that waits for the reply, and so will never settle. */
  handlerEnded(): void;
}

const watchers = /* @__PURE__ */ new WeakMap<object, ReplyWatcher>();

/** Follows one reply for all the hooks and handlers that are called with it. */
export class ReplyWatcher {
  readonly #response: NodeResponse;
  /** The latest comes first. */
  readonly #handlers: ReplyHandler[] = [];
  /** The handlers that have not settled, and for each whether it is an error handler. */
  readonly #running = new Map<ReplyHandler, boolean>();
  /** The calls of the reply's `then` that have had no answer. */
  #waits = 0;
  #sending = false;
  #state: "unwatched" | "open" | "closed" = "unwatched";

  static of(reply: object, response: NodeResponse): ReplyWatcher {
    let watcher = watchers.get(reply);
    if (!watcher) watchers.set(reply, watcher = new ReplyWatcher(reply, response));
    return watcher;
  }

  private constructor(reply: object, response: NodeResponse) {
    this.#response = response;
    // Every body goes through `send`, and so does every error, on its way to the error handler.
    intercept(reply, "send", (send, [body]) => {
      const wasSending = this.#sending;
      this.#sending = true;
      try {
        const watched = this.#handlers.reduce((it, handler) => handler.watchBody(it), body);
        return this.#handlers[0]!.run(() => send(watched));
      } finally {
        this.#sending = wasSending;
      }
    });
    intercept(reply, "then", (then, callbacks) => {
      this.#waits++;
      const result = then(...callbacks.map((callback) => this.#endingWait(callback)));
      this.#lookForStall();
      return result;
    });
  }

  handlerStarted(handler: ReplyHandler): void {
    this.#handlers.unshift(handler);
    this.#running.set(handler, this.#sending);
  }

  handlerSettled(handler: ReplyHandler): void {
    this.#running.delete(handler);
    this.#lookForStall();
  }

  #endingWait(callback: unknown): unknown {
    if (typeof callback !== "function") return callback;
    return (value: unknown) => {
      this.#waits--;
      return callback(value);
    };
  }

  #lookForStall(): void {
    if (this.#waits === 0 || this.#state === "open") return;
    // A reply that was sent answers its waits when the response closes, which may be after this.
    if (this.#state === "closed") return inNextTurn(() => this.#finishStalled());
    this.#state = "open";
    onClosed(this.#response, () => {
      this.#state = "closed";
      this.#lookForStall();
    });
  }

  /**
   * `then` does not tell who waits. Handlers that call each other stall on a single wait. An error
   * handler runs beside the handler that sent the error, so it needs a wait of its own.
   */
  #finishStalled(): void {
    const errorHandlers = [...this.#running.values()].filter(Boolean).length;
    const chains = errorHandlers + (this.#running.size > errorHandlers ? 1 : 0);
    if (this.#waits < chains) return;
    for (const handler of [...this.#running.keys()]) handler.handlerEnded();
  }
}
