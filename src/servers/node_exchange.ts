// Keeps a scope for a Node response, and for the streams that its body comes from.
import type { NodeTarget } from "./arguments.ts";
import { type ReplyHandler, ReplyWatcher } from "./fastify_reply.ts";
import { intercept } from "./intercept.ts";
import type { Lease } from "./lease.ts";
import { hasClientLeft, isReadable, isUnsharedSource, onClosed } from "./node_response.ts";
import type { NodeStream } from "./node_response.ts";
import { Relay } from "./relay.ts";
import { inNextTurn, isUnlockedStream, isWebResponse } from "./web_platform.ts";

/** One handler's part in a Node response. */
export class NodeExchange implements ReplyHandler {
  readonly #lease: Lease;
  readonly #target: NodeTarget;
  readonly #reply: ReplyWatcher | undefined;
  /** The streams that the body comes from. One that is only piped may serve other responses too. */
  readonly #sources: NodeStream[] = [];
  /** Stops each body that was handed to the framework, and so ends with the response. */
  readonly #stops: (() => void)[] = [];
  /** Fastify passes what a handler returns to `send`, so a body can come by twice. */
  #lastBody: unknown;
  #over = false;

  constructor(lease: Lease, target: NodeTarget) {
    this.#lease = lease;
    this.#target = target;
    const { response, fastifyReply } = target;
    response.on("pipe", (source) => this.#sources.push(source));
    this.#reply = fastifyReply && ReplyWatcher.of(fastifyReply, response);
    this.#reply?.handlerStarted(this);
  }

  /** Gives what the framework should take as the handler's result. */
  handlerReturned(result: unknown): unknown {
    const { koaResponse } = this.#target;
    if (koaResponse) this.#watchKoaBody(koaResponse);
    const isBody = this.#reply !== undefined || isUnsharedSource(result);
    const toSend = isBody ? this.watchBody(result) : result;
    this.handlerEnded();
    return toSend;
  }

  /** Gives the scope up once the response has closed. */
  handlerEnded(): void {
    const { response } = this.#target;
    this.#reply?.handlerSettled(this);
    // What the framework calls next, such as an error handler, must still find the scope open.
    if (hasClientLeft(response)) inNextTurn(() => this.#responseClosed());
    else onClosed(response, () => this.#responseClosed());
  }

  run<T>(action: () => T): T {
    return this.#lease.run(action);
  }

  /** Has a streamed body keep the scope and run in it. Gives the body to send. */
  watchBody(body: unknown): unknown {
    // A hook may return the request's stream, and does not mean it as the body.
    if (this.#over || body === this.#lastBody || body === this.#target.response.req) return body;
    return this.#lastBody = isReadable(body) ? this.#watchReadable(body) : this.#relay(body);
  }

  #watchReadable(body: NodeStream): NodeStream {
    this.#sources.push(body);
    // For `HEAD`, Fastify answers at once and would go on draining the stream.
    this.#stops.push(() => body.destroy());
    for (const name of ["_read", "_destroy"]) {
      intercept(body, name, (original, args) => this.run(() => original(...args)));
    }
    return body;
  }

  /** Gives a stand-in for a web stream or a `Response`, and any other body as it is. */
  #relay(body: unknown): unknown {
    try {
      const stream = isWebResponse(body) && !body.bodyUsed ? body.body : body;
      if (!isUnlockedStream(stream)) return body;
      const relay = new Relay();
      const replacement = isWebResponse(body) ? relay.copyResponse(body) : relay.stream;
      relay.connect(stream, this.#lease.share());
      this.#stops.push(() => relay.abandon());
      return replacement;
    } catch {
      // A response that cannot be copied is sent as it is.
      return body;
    }
  }

  #watchKoaBody(koaResponse: { body?: unknown }): void {
    // Koa has taken the status and headers of a `Response`, and would do so again for a copy.
    const { body } = koaResponse;
    const source = isWebResponse(body) ? body.body : body;
    const replacement = this.watchBody(source);
    if (replacement !== source) koaResponse.body = replacement;
  }

  #responseClosed(): void {
    this.#over = true;
    for (const stop of this.#stops) stop();
    if (this.#sources.length > 0) this.#releaseAfterSources();
    else this.#lease.releaseAndReport();
  }

  /** A destroyed stream closes only when its generator has finished the step that it is in. */
  async #releaseAfterSources(): Promise<void> {
    // The listeners that destroy the piped streams may come after ours.
    await undefined;
    for (const source of this.#sources) {
      if (source.destroyed && source.closed === false) {
        await new Promise((resolve) => source.on("close", resolve));
      }
    }
    this.#lease.releaseAndReport();
  }
}
