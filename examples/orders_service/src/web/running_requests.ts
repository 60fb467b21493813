/** The requests that are still at work. Fastify forgets one as soon as its client leaves. */
export class RunningRequests {
  readonly #ends = new Set<Promise<unknown>>();

  track<T>(end: Promise<T>): Promise<T> {
    const forget = () => this.#ends.delete(end);
    this.#ends.add(end);
    end.then(forget, forget);
    return end;
  }

  async drain(): Promise<void> {
    await Promise.allSettled(this.#ends);
  }
}
