// server.ts
import { buildContainer, defineScope, type Scope, scopeOpener, token } from "@rulewire/inject";
import { useAsyncFactory, useFactory, withScope } from "@rulewire/inject";
import { once } from "node:events";
import { createServer } from "node:http";
import process from "node:process";

// This stands in for your database's driver.
export class Pool {
  query = (sql: string) => Promise.resolve(console.log(sql));
}

export class Transaction {
  #committed = false;
  constructor(readonly pool: Pool) {}
  static async begin(pool: Pool) {
    await pool.query("BEGIN");
    return new Transaction(pool);
  }
  async commit() {
    await this.pool.query("COMMIT");
    this.#committed = true;
  }
  async [Symbol.asyncDispose]() {
    if (!this.#committed) await this.pool.query("ROLLBACK");
  }
}

export class Api {
  readonly server = createServer();
  readonly #running = new Set<Promise<void>>();

  constructor(openScope: () => Scope, readonly port: number) {
    const inRequest = withScope(() => openScope(), {
      waitUntil: (disposed) => {
        this.#running.add(disposed);
        disposed.then(() => this.#running.delete(disposed));
      },
    });
    this.server.on(
      "request",
      inRequest(async (scope, _req, res) => {
        try {
          const transaction = await scope.getAsync(Transaction);
          await transaction.commit();
        } catch (error) {
          console.error(error);
          res.statusCode = 500;
        }
        if (!this.server.listening) res.setHeader("Connection", "close");
        res.end();
      }),
    );
  }

  async listen() {
    await once(this.server.listen(this.port, "127.0.0.1"), "listening");
  }

  async drain() {
    this.server.close();
    while (this.#running.size > 0) await Promise.all(this.#running);
    this.server.closeAllConnections();
  }
}

function readPort() {
  const { PORT = "8000" } = process.env;
  if (!/^\d+$/.test(PORT)) throw new Error("PORT must be a number");
  return Number(PORT);
}

export const Port = token<number>("Port");
const PerRequest = defineScope("request", []);

export const container = buildContainer({ timeout: 20_000 }).apply((rc) =>
  rc.setRule(Port, useFactory(readPort, []))
    .setManifest(Pool, [], { initAsync: (pool) => pool.query("SELECT 1") })
    .setRule(Transaction, useAsyncFactory(Transaction.begin, [Pool]), { lifetime: PerRequest })
    .setManifest(Api, [scopeOpener(PerRequest), Port], {
      start: (api) => api.listen(),
      stop: (api) => api.drain(),
    })
);
