import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "./logger.ts";

/** Stands in for a connection to a payment provider, which takes a moment over everything. */
export class Gateway {
  /** @param signal Cancels the connecting, and later stops the heartbeat. */
  static async connect(
    name: string,
    heartbeatMs: number,
    logger: Logger,
    signal: AbortSignal,
  ): Promise<Gateway> {
    await sleep(1, undefined, { signal });
    // The timer outlives the request that first needed the gateway, and then logs with no id.
    const timer = setInterval(() => logger.log("heartbeat", { gateway: name }), heartbeatMs);
    signal.addEventListener("abort", () => clearInterval(timer));
    return new Gateway(name, logger);
  }

  private constructor(private readonly name: string, private readonly logger: Logger) {}

  /** Whether the provider accepts the amount. */
  charge(cents: number): Promise<boolean> {
    return sleep(1, cents <= 10_000);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await sleep(1);
    this.logger.log("gateway closed", { gateway: this.name });
  }
}
