import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";

/** Runs one job under this id, and tells whether it found a message. */
export type RunJob = (requestId: string) => Promise<boolean>;

export class OutboxWorker {
  #loop: Promise<void> | undefined;

  /** @param stopping Once it has aborted, no further job begins. */
  constructor(
    private readonly runJob: RunJob,
    private readonly config: { POLL_MS: number },
    private readonly log: Logger,
    private readonly stopping: AbortSignal,
  ) {}

  begin(): void {
    this.log.info("worker started");
    this.#loop = this.#poll();
  }

  /** Waits for the job that is running. */
  async drain(): Promise<void> {
    await this.#loop;
    this.log.info("worker stopped");
  }

  async #poll(): Promise<void> {
    while (!this.stopping.aborted) {
      const requestId = randomUUID();
      const found = await this.runJob(requestId).catch((err) => {
        this.log.error({ requestId, err }, "job failed");
        return false;
      });
      // Even with more to do it waits for a timer, or PGlite would give requests no turn.
      const pause = found ? 0 : this.config.POLL_MS;
      await sleep(pause, undefined, { signal: this.stopping }).catch(() => {});
    }
  }
}
