import type { Scope } from "../container/types.ts";
import { badArgument, checkFunction, checkOptions, dropPromise } from "../rules/checks.ts";
import { type Arguments, findAnsweredContext, findExecutionContext } from "./arguments.ts";
import { findNodeTarget, type NodeTarget } from "./arguments.ts";
import { Lease } from "./lease.ts";
import { NodeExchange } from "./node_exchange.ts";
import type { ScopeWrapper, WithScopeOptions } from "./types.ts";
import { isWebResponse, type WebResponse } from "./web_platform.ts";
import { keepForBody } from "./web_response.ts";

export type * from "./types.ts";

const CALLER = "withScope";
const OPTIONS = { storage: "", onError: "function", streams: "boolean", waitUntil: "function" };

/** One call of a wrapped handler. */
interface Call {
  readonly args: Arguments;
  readonly streams: boolean;
  /** Opens the scope. */
  open(): Lease;
  /** Runs the handler. */
  handle(lease: Lease): unknown;
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null)?.then === "function";
}

/**
 * Hands on the handler's outcome, without a promise unless it made one: frameworks can tell.
 * `onFailure` also gets what `onResult` throws, as when a getter of the result does.
 */
function afterHandler(
  call: Call,
  lease: Lease,
  onResult: (result: unknown) => unknown,
  onFailure: (error: unknown) => unknown,
): unknown {
  function passOn(result: unknown): unknown {
    try {
      return onResult(result);
    } catch (error) {
      return onFailure(error);
    }
  }
  let result: unknown;
  try {
    result = call.handle(lease);
    if (isThenable(result)) return Promise.resolve(result).then(passOn, onFailure);
  } catch (error) {
    return onFailure(error);
  }
  return passOn(result);
}

function callWithNodeResponse(call: Call, target: NodeTarget): unknown {
  const lease = call.open();
  const exchange = new NodeExchange(lease, target);
  return afterHandler(call, lease, (result) => exchange.handlerReturned(result), (error) => {
    exchange.handlerEnded();
    throw error;
  });
}

/** Only the handler's result shows whether this is a request with a web `Response`, or a job. */
function callForResult(call: Call): unknown {
  let lease: Lease;
  try {
    lease = call.open();
  } catch (error) {
    return Promise.reject(error);
  }
  return afterHandler(call, lease, (result) => passResult(call, lease, result), async (error) => {
    await lease.releaseAndReport();
    throw error;
  });
}

function passResult(call: Call, lease: Lease, result: unknown): unknown {
  if (isWebResponse(result)) return passResponse(call, lease, result);
  const context = findAnsweredContext(call.args);
  const response = context?.res;
  if (!context || !isWebResponse(response)) {
    return Promise.resolve(lease.release()).then(() => result);
  }
  const toSend = passResponse(call, lease, response);
  if (toSend === response) return result;
  return Promise.resolve(toSend).then((replacement) => {
    if (replacement === response) return result;
    // While it has a response, Hono's setter would make yet another copy, to merge the headers.
    context.res = undefined;
    context.res = replacement;
    return result;
  });
}

function passResponse({ args, streams }: Call, lease: Lease, response: WebResponse): unknown {
  if (streams) return keepForBody(lease, response, args);
  lease.releaseAndReport();
  return response;
}

function checkScope(opened: unknown): Scope {
  if (typeof (opened as Partial<Scope> | null)?.dispose === "function") return opened as Scope;
  const expected = dropPromise(opened)
    ? "a function that is not async. Await in the handler, and open a nested scope there"
    : "a function that returns a scope";
  throw badArgument(CALLER, "the result of open", opened, expected);
}

/**
 * Gives a function that wraps the handlers of requests or jobs. Each call of a wrapped handler opens
 * a scope, which lives until the handler has settled and its response has ended or its client has
 * left. With no response, the call settles after the scope's disposal.
 *
 * @param open Gets the arguments of the call. Handlers for which it gives the same scope, as
 * `scopeFor` does, share that scope until the last of them is done.
 *
 * @example
 * ```ts
 * import { buildContainer, defineScope, withScope } from "@rulewire/inject";
 * import { assertEquals } from "@std/assert";
 *
 * class Page {
 *   constructor(readonly request: Request) {}
 *   render() {
 *     return new Response(new URL(this.request.url).pathname);
 *   }
 * }
 * const PerRequest = defineScope("request", [Request]);
 * const container = buildContainer()
 *   .apply((rc) => rc.setManifest(Page, [Request], { lifetime: PerRequest }));
 *
 * const inRequest = withScope((request: Request) => container.createScope(PerRequest, request));
 * const handler = inRequest((scope) => scope.get(Page).render());
 *
 * const response = await handler(new Request("http://localhost/about"));
 * assertEquals(await response.text(), "/about");
 * ```
 */
export function withScope<OpenArgs extends unknown[]>(
  open: (...args: OpenArgs) => Scope,
  options?: NoInfer<WithScopeOptions<OpenArgs>>,
): ScopeWrapper<OpenArgs> {
  const openScope = checkFunction(CALLER, "open", open);
  const checked = checkOptions(CALLER, options as WithScopeOptions | undefined, OPTIONS);
  const { storage, streams = true, waitUntil } = checked;
  if (storage !== undefined && typeof storage?.run !== "function") {
    throw badArgument(CALLER, `option "storage"`, storage, "an object with run(scope, fn)");
  }

  return (handler) => {
    const handle = checkFunction(CALLER, "the handler", handler);
    function wrapped(this: unknown, ...args: Arguments): unknown {
      const target = findNodeTarget(args);
      const call: Call = {
        args,
        streams,
        open: () => new Lease(checkScope(openScope(...args)), checked),
        handle: (lease) => {
          if (waitUntil) waitUntil(lease.whenDisposed(), ...args);
          else if (!target) findExecutionContext(args)?.waitUntil(lease.whenDisposed());
          return lease.run(() => handle.call(this, lease.scope, ...args));
        },
      };
      return target ? callWithNodeResponse(call, target) : callForResult(call);
    }
    // Express knows an error handler by its length, and Deno gives no request to a length of 0.
    const length = Math.max(open.length, handler.length - 1);
    Object.defineProperties(wrapped, { length: { value: length }, name: { value: handler.name } });
    // The types of the arguments and the result exist for the compiler only.
    return wrapped as never;
  };
}
