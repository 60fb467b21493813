import { type Scope, scopeOpener, withScope } from "@rulewire/inject";
import { once } from "node:events";
import { createServer } from "node:http";
import process from "node:process";
import { pipeline } from "node:stream/promises";
import { Orders } from "../app.ts";
import { container, PerRequest, storage } from "./wiring.ts";

class Api {
  readonly server = createServer();
  readonly #running = new Set<Promise<void>>();

  constructor(openScope: (id: string) => Scope) {
    const inRequest = withScope(() => openScope(crypto.randomUUID()), {
      storage,
      waitUntil: (disposed) => {
        this.#running.add(disposed);
        disposed.then(() => this.#running.delete(disposed));
      },
    });
    this.server.on(
      "request",
      inRequest((scope, _req, res) =>
        pipeline(scope.get(Orders).export(), res).catch(console.error)
      ),
    );
  }

  async listen() {
    await once(this.server.listen(Number(process.env.PORT ?? 8000), "127.0.0.1"), "listening");
  }

  async drain() {
    await once(this.server.close(), "close");
    await Promise.all(this.#running);
  }
}

container.apply((rc) =>
  rc.setManifest(Api, [scopeOpener(PerRequest)], {
    start: (api) => api.listen(),
    stop: (api) => api.drain(),
    timeout: 20_000,
  })
);

const terminated = once(process, "SIGTERM");
await container.start();
await terminated;
try {
  await container.dispose();
} catch (error) {
  console.error(error);
  process.exitCode = 1;
}
process.exit();
