// What the arguments of a handler tell about its server. Frameworks are known by their shapes.
import { isNodeResponse, type NodeResponse, onClosed } from "./node_response.ts";
import { isWebRequest } from "./web_platform.ts";

/** The fields that are looked for. Any of them may be missing, or hold something else. */
interface Argument {
  readonly method?: unknown;
  /** The contexts of Koa and Hono. */
  readonly req?: Argument;
  /** A fetch event. */
  readonly request?: Argument;
  /** Fastify's reply, and Hono's request. */
  readonly raw?: unknown;
  /** The contexts of Koa and Hono. */
  res?: unknown;
  /** Koa's context: its own wrapper of `res`. */
  readonly response?: { readonly res?: unknown; body?: unknown };
  /** Hono's context: whether `res` is set. Reading `res` before that would make one up. */
  readonly finalized?: unknown;
  /** Hono's context: the second argument that its server gave. */
  readonly env?: Argument;
  /** Hono's context: the third argument that its server gave. */
  readonly executionCtx?: Argument;
  /** The second argument from `Deno.serve`. */
  readonly completed?: unknown;
  /** The second argument from Hono's server for Node. */
  readonly outgoing?: unknown;
  /** Cloudflare's `ctx`, and a fetch event. */
  readonly waitUntil?: unknown;
}

export type Arguments = readonly (Argument | null | undefined)[];

/** A Node response, with the object through which a framework's handlers give its body. */
export interface NodeTarget {
  readonly response: NodeResponse;
  readonly fastifyReply?: object;
  readonly koaResponse?: { body?: unknown };
}

export function findNodeTarget(args: Arguments): NodeTarget | undefined {
  for (const arg of args) {
    if (!arg || arg.finalized !== undefined) continue;
    if (isNodeResponse(arg)) return { response: arg };
    if (isNodeResponse(arg.raw)) return { response: arg.raw, fastifyReply: arg };
    if (!isNodeResponse(arg.res)) continue;
    if (arg.response?.res === arg.res) return { response: arg.res, koaResponse: arg.response };
    return { response: arg.res };
  }
}

/** A middleware of Hono returns nothing, and leaves the response in its context. */
export function findAnsweredContext(args: Arguments): { res?: unknown } | undefined {
  return args.find((arg) => arg?.finalized === true) ?? undefined;
}

export function isHead(args: Arguments): boolean {
  return args.some((arg) => (arg?.method ?? (arg?.req ?? arg?.request)?.method) === "HEAD");
}

export function hasWebRequest(args: Arguments): boolean {
  return args.some((arg) => [arg, arg?.req?.raw, arg?.request].some(isWebRequest));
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

interface ExecutionContext {
  waitUntil(promise: Promise<void>): unknown;
}

/** What the servers of Deno, Node and Bun give Hono as `env`. They have no execution context. */
const SERVER_FIELDS = ["remoteAddr", "outgoing", "requestIP"];

function honoExecutionContext(context: Argument): Argument | undefined {
  try {
    // Hono's getter throws where there is none, which would slow down every request.
    const { env } = context;
    if (env && SERVER_FIELDS.some((field) => field in env)) return undefined;
    return context.executionCtx;
  } catch {
    return undefined;
  }
}

/** The object with which a platform can be asked to stay awake after the response. */
export function findExecutionContext(args: Arguments): ExecutionContext | undefined {
  for (const arg of args) {
    if (!arg) continue;
    const candidate = typeof arg.waitUntil === "function" ? arg : honoExecutionContext(arg);
    if (typeof candidate?.waitUntil === "function") return candidate as ExecutionContext;
  }
}
