/** The requests that are still at work. Fastify forgets one as soon as its client leaves. */
export class RunningRequests {
  readonly #ends = new Set<Promise<unknown>>();

  add(end: Promise<unknown>): void {
    const forget = () => this.#ends.delete(end);
    this.#ends.add(end);
    end.then(forget, forget);
  }

  async drain(): Promise<void> {
    await Promise.allSettled(this.#ends);
  }
}
