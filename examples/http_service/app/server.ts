import type { Logger } from "./logger.ts";

export class Server {
  #server: Deno.HttpServer | undefined;

  constructor(
    private readonly routes: { fetch: Deno.ServeHandler },
    private readonly port: number,
    private readonly logger: Logger,
  ) {}

  listen(): void {
    this.#server = Deno.serve({
      hostname: "127.0.0.1",
      port: this.port,
      onListen: ({ port }) => this.logger.log("listening", { port }),
    }, this.routes.fetch);
  }

  /** Takes no more requests, and waits for those that are under way. */
  async drain(): Promise<void> {
    await this.#server?.shutdown();
  }
}
