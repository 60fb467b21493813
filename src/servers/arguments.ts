// What the arguments of a handler tell about its response. Frameworks are known by their shapes.
import { isNodeResponse, type NodeResponse, onClosed } from "./node_response.ts";

/** The fields that are looked for. Any of them may be missing, or hold something else. */
interface Argument {
  readonly method?: unknown;
  readonly req?: Argument;
  /** Fastify's reply. */
  readonly raw?: unknown;
  /** The contexts of Koa and Hono. */
  res?: unknown;
  /** Hono's context: whether `res` is set. Reading `res` before that would make one up. */
  readonly finalized?: unknown;
  /** Hono's context: the second argument that its server gave. */
  readonly env?: Argument;
  /** The second argument from `Deno.serve`. */
  readonly completed?: unknown;
  /** The second argument from Hono's server for Node. */
  readonly outgoing?: unknown;
}

export type Arguments = readonly (Argument | null | undefined)[];

export function findNodeResponse(args: Arguments): NodeResponse | undefined {
  for (const arg of args) {
    if (!arg || arg.finalized !== undefined) continue;
    if (isNodeResponse(arg)) return arg;
    if (isNodeResponse(arg.raw)) return arg.raw;
    if (isNodeResponse(arg.res)) return arg.res;
  }
}

/** A middleware of Hono returns nothing, and leaves the response in its context. */
export function findAnsweredContext(args: Arguments): { res?: unknown } | undefined {
  return args.find((arg) => arg?.finalized === true) ?? undefined;
}

export function isHead(args: Arguments): boolean {
  return args.some((arg) => (arg?.method ?? arg?.req?.method) === "HEAD");
}

/** Resolves when the server is done with the response, if the server is one that tells. */
export function whenServed(args: Arguments): Promise<void> | undefined {
  for (const arg of args) {
    const { completed, outgoing } = arg?.env ?? arg ?? {};
    // It rejects if the response could not be sent.
    if (completed instanceof Promise) return completed.catch(() => {});
    if (isNodeResponse(outgoing)) return new Promise((resolve) => onClosed(outgoing, resolve));
  }
}
