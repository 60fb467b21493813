// A stream that stands in for a body, since a stream tells only its reader when it has ended.
import type { Lease } from "./lease.ts";
import type { Body, Controller, Reader, WebResponse } from "./web_platform.ts";
import { ignore, inNextTurn, web } from "./web_platform.ts";

/** Passes a body on, and holds a lease until it has ended, failed or been cancelled. */
export class Relay {
  readonly stream: Body;
  #reader!: Reader;
  #lease!: Lease;
  #controller!: Controller;
  #over = false;

  constructor(expectedLength?: bigint) {
    this.stream = new web.ReadableStream({
      expectedLength,
      start: (controller) => void (this.#controller = controller),
      pull: () => this.#pull(),
      cancel: (reason) => this.#cancel(reason),
    }, { highWaterMark: 0 });
  }

  /** Locks `source`. This is a step of its own, so that all that can fail may come before it. */
  connect(source: Body, lease: Lease): void {
    this.#reader = source.getReader();
    this.#lease = lease;
  }

  /** A response like `original`, with this stream as its body. Throws for a status such as 999. */
  copyResponse(original: Partial<WebResponse>): WebResponse {
    const { url, redirected } = original;
    const copy = new web.Response(this.stream, original);
    if (!url) return copy;
    return Object.defineProperties(copy, {
      url: { value: url },
      redirected: { value: redirected },
    });
  }

  /** Stops a body that will not be sent. Whoever still reads it must not take it for whole. */
  abandon(): void {
    if (this.#over) return;
    const reason = new Error("The response ended before its body did");
    this.#cancel(reason).catch(ignore);
    // A server whose client has left gets a turn to cancel the body, or it would log this error.
    inNextTurn(() => this.#controller.error(reason));
  }

  async #pull(): Promise<void> {
    try {
      const { done, value } = await this.#lease.run(() => this.#reader.read());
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
