// Tells when a response of `node:http` or `node:http2` is over.
import type { Lease } from "./lease.ts";

interface Emitter {
  on(event: string, listener: (source: NodeStream) => void): unknown;
  readonly destroyed?: boolean;
}

interface NodeStream extends Emitter {
  readonly closed?: boolean;
  destroy(): unknown;
}

export interface NodeResponse extends Emitter {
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

function isReadable(value: unknown): value is NodeStream {
  return hasMethods(value, "read", "pipe");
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

/** Calls `listener` when the response has ended or its client has left, which may be at once. */
export function onClosed(response: NodeResponse, listener: () => void): void {
  // A pipelined response has no socket until its turn, and hears nothing if the client leaves.
  const connection = response.socket ? undefined : response.req?.socket;
  if (response.destroyed || response.stream?.destroyed || connection?.destroyed) {
    listener();
  } else if (connection) {
    const queue = queueOf(connection);
    const leaveQueue = () => queue.delete(leaveQueue) && listener();
    queue.add(leaveQueue);
    response.on("close", leaveQueue);
  } else {
    response.on("close", listener);
  }
}

/** A response that a handler is answering, with the streams that its body comes from. */
export class NodeAnswer {
  readonly #response: NodeResponse;
  readonly #sources: NodeStream[] = [];

  constructor(response: NodeResponse) {
    this.#response = response;
    response.on("pipe", (source) => this.#sources.push(source));
  }

  /** Keeps the lease until the response is over. `result` is what the handler gave. */
  keep(lease: Lease, result: unknown): void {
    onClosed(this.#response, () => {
      if (isReadable(result)) {
        // For `HEAD`, Fastify answers at once and goes on draining the stream that it was given.
        this.#sources.push(result);
        result.destroy();
      }
      if (this.#sources.length > 0) this.#releaseAfterSources(lease);
      else lease.releaseAndReport();
    });
  }

  /** A destroyed stream closes only when its generator has finished the step that it is in. */
  async #releaseAfterSources(lease: Lease): Promise<void> {
    // The listeners that destroy the sources may come after ours.
    await undefined;
    for (const source of this.#sources) {
      if (source.destroyed && source.closed === false) {
        await new Promise((resolve) => source.on("close", resolve));
      }
    }
    lease.releaseAndReport();
  }
}
