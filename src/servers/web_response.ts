// Tells when the body of a web `Response` no longer needs its scope.
import { type Arguments, isHead, whenServed } from "./arguments.ts";
import type { Lease } from "./lease.ts";
import type { Body, Chunk, Controller, Reader, WebResponse } from "./web_platform.ts";
import { web } from "./web_platform.ts";

function ignore(): void {}

/** Passes a body on, and releases the lease when it ends, fails or has been cancelled. */
class Relay {
  readonly stream: Body;
  readonly #reader: Reader;
  readonly #lease: Lease;
  #controller!: Controller;
  #over = false;

  /** @param readAhead The reads that were made before, whose chunks go first. */
  constructor(reader: Reader, lease: Lease, readAhead: Promise<Chunk>[]) {
    this.#reader = reader;
    this.#lease = lease;
    this.stream = new web.ReadableStream({
      start: (controller) => void (this.#controller = controller),
      pull: () => this.#pass(readAhead.shift() ?? lease.run(() => reader.read())),
      cancel: (reason) => this.#cancel(reason),
    }, { highWaterMark: 0 });
  }

  /** Stops a body that will not be sent. Whoever still reads it must not take it for whole. */
  abandon(): void {
    if (this.#over) return;
    const reason = new Error("The response ended before its body did");
    this.#cancel(reason).catch(ignore);
    // A server whose client has left gets a turn to cancel the body, or it would log this error.
    web.setTimeout(() => this.#controller.error(reason));
  }

  async #pass(read: Promise<Chunk>): Promise<void> {
    try {
      const { done, value } = await read;
      if (this.#over) return;
      if (!done) return this.#controller.enqueue(value);
      this.#controller.close();
    } catch (error) {
      if (this.#over) return;
      this.#controller.error(error);
    }
    this.#over = true;
    this.#lease.releaseAndReport();
  }

  async #cancel(reason: unknown): Promise<void> {
    if (this.#over) return;
    this.#over = true;
    try {
      // Awaited, since a generator finishes its step and its `finally` with the scope's services.
      await this.#lease.run(() => this.#reader.cancel(reason));
    } finally {
      this.#lease.releaseAndReport();
    }
  }
}

/** Files and fetched bodies are byte streams, and so is a whole body on Node. Generators are not. */
function isByteStream(body: Body): boolean {
  try {
    body.getReader({ mode: "byob" }).releaseLock();
    return true;
  } catch {
    return false;
  }
}

/** Several times what runtimes take to give a body that is in memory, and still no real wait. */
const MICROTASKS = 32;

/** Whether a read gives the end of its stream with no wait for a timer or for input. */
async function endsAtOnce(read: Promise<Chunk>): Promise<boolean> {
  let ended: boolean | undefined;
  read.then(({ done }) => ended = done, () => ended = false);
  for (let turn = 0; turn < MICROTASKS && ended === undefined; turn++) await undefined;
  return ended === true;
}

/**
 * A relay would cost a body that was given whole, as text or bytes, its `Content-Length`. Only
 * reading tells such a body from a streamed one: it has one chunk, and ends at once.
 */
async function relayUnlessWhole(
  lease: Lease,
  response: WebResponse,
  onRelay: (relay: Relay) => void,
): Promise<WebResponse> {
  const reader = response.body!.getReader();
  const [first, second] = lease.run(() => [reader.read(), reader.read()] as const);
  // If it fails, so does the second, and the relay passes that on.
  first.catch(ignore);
  if (await endsAtOnce(second)) {
    lease.releaseAndReport();
    return new web.Response((await first).value ?? new Uint8Array(), response);
  }
  const relay = new Relay(reader, lease, [first, second]);
  onRelay(relay);
  return new web.Response(relay.stream, response);
}

/** Keeps the lease for as long as the body may need the scope, and gives the response to send. */
export function keepForBody(
  lease: Lease,
  response: WebResponse,
  args: Arguments,
): WebResponse | Promise<WebResponse> {
  const body = response.status >= 200 ? response.body : null;
  if (typeof body?.getReader !== "function" || body.locked || response.bodyUsed) {
    lease.releaseAndReport();
    return response;
  }
  // A framework may drop a body without cancelling it: for `HEAD`, or to send another response.
  const served = whenServed(args);
  if (served && isByteStream(body)) {
    // The server has faster ways to send these than a relay, and may know their length.
    served.then(() => body.locked ? undefined : body.cancel().catch(ignore))
      .then(() => lease.releaseAndReport());
    return response;
  }
  return relayUnlessWhole(lease, response, (relay) => {
    if (served) served.then(() => relay.abandon());
    else if (isHead(args)) web.setTimeout(() => relay.stream.locked || relay.abandon());
  });
}
