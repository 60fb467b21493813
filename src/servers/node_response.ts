// Tells when a response of `node:http` or `node:http2` is over.

interface Emitter {
  on(event: string, listener: (source: NodeStream) => void): unknown;
  readonly destroyed?: boolean;
}

export interface NodeStream extends Emitter {
  readonly closed?: boolean;
  destroy(): unknown;
  listenerCount(event: string): number;
}

export interface NodeResponse extends Emitter {
  readonly writableEnded?: boolean;
  readonly socket?: Emitter | null;
  readonly req?: { readonly socket?: Emitter | null };
  /** Only in HTTP/2. */
  readonly stream?: Emitter;
}

function hasMethods(value: unknown, first: string, second: string): boolean {
  const methods = value as Record<string, unknown> | null | undefined;
  return typeof methods?.[first] === "function" && typeof methods[second] === "function";
}

export function isNodeResponse(value: unknown): value is NodeResponse {
  return hasMethods(value, "writeHead", "on");
}

export function isReadable(value: unknown): value is NodeStream {
  return hasMethods(value, "read", "pipe");
}

/** A handler may just happen to return a stream that others use, as `on` and `pipe` give one. */
export function isUnsharedSource(value: unknown): boolean {
  return isReadable(value) && !("write" in value) &&
    ["data", "readable", "end"].every((event) => value.listenerCount(event) === 0);
}

/**
 * The listeners of each connection's queued responses. At module level, so that a connection has
 * one listener of ours however many requests it sends ahead: Node warns of more than ten.
 */
const queues = /* @__PURE__ */ new WeakMap<Emitter, Set<() => void>>();

function queueOf(connection: Emitter): Set<() => void> {
  const known = queues.get(connection);
  if (known) return known;
  const queue = new Set<() => void>();
  queues.set(connection, queue);
  connection.on("close", () => queue.forEach((listener) => listener()));
  return queue;
}

function isClosed({ destroyed, stream, socket, req }: NodeResponse): boolean {
  return Boolean(destroyed || stream?.destroyed || (!socket && req?.socket?.destroyed));
}

export function hasClientLeft(response: NodeResponse): boolean {
  return !response.writableEnded && isClosed(response);
}

/** Calls `listener` when the response has ended or its client has left, which may be at once. */
export function onClosed(response: NodeResponse, listener: () => void): void {
  // A pipelined response has no socket until its turn, and hears nothing if the client leaves.
  const connection = response.socket ? undefined : response.req?.socket;
  if (isClosed(response)) {
    listener();
  } else if (connection) {
    const queue = queueOf(connection);
    const leaveQueue = () => queue.delete(leaveQueue) && listener();
    queue.add(leaveQueue);
    response.on("close", leaveQueue);
  } else {
    // In HTTP/2, the response to `HEAD` has no event of its own unless somebody calls `end`.
    (response.stream ?? response).on("close", listener);
  }
}
