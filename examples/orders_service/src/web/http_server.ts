import type { FastifyInstance } from "fastify";
import { blame } from "../platform/config.ts";
import type { RunningRequests } from "./running_requests.ts";

/** How long clients get to finish, once the server is closing. */
const GRACE_MS = 10_000;

export class HttpServer {
  #closing = false;

  constructor(
    private readonly app: FastifyInstance,
    private readonly requests: RunningRequests,
    private readonly config: { HOST: string; PORT: number },
  ) {}

  async listen(): Promise<void> {
    // Closing ends only the connections that are idle at that moment, and waits for the rest.
    this.app.addHook("onSend", (_request, reply, _payload, done) => {
      if (this.#closing) reply.header("connection", "close");
      done();
    });
    await this.app.ready();
    await this.app.listen({ host: this.config.HOST, port: this.config.PORT })
      .catch(blame("HOST and PORT"));
  }

  /** Takes no more requests, and waits for those that are under way. */
  async close(): Promise<void> {
    this.#closing = true;
    setTimeout(() => this.app.server.closeAllConnections(), GRACE_MS).unref();
    await this.app.close();
    await this.requests.drain();
    this.app.log.info("server closed");
  }
}
