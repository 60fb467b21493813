// An order service on Hono and SQLite.
//
//   deno run -A examples/http_service/main.ts --port 8000 --db orders.db
//   curl localhost:8000/orders --json '{ "customer": "c-1", "cents": 1200 }'
//   curl localhost:8000/orders/export
import { useInstance } from "@rulewire/inject";
import { parseArgs } from "@std/cli/parse-args";
import { setTimeout as sleep } from "node:timers/promises";
import { Logger } from "./app/logger.ts";
import { createRoutes } from "./routes.ts";
import container, { keys } from "./wiring.ts";

/** How long the requests that are under way get to finish, after a signal. */
const GRACE_MS = 20_000;

const { port = "8000", db } = parseArgs(Deno.args, { string: ["port", "db"] });

if (db) container.apply((rc) => rc.setRule(keys.DatabasePath, useInstance(db)));
await container.start();

const stop = Promise.withResolvers<void>();
for (const signal of ["SIGINT", "SIGTERM"] as const) Deno.addSignalListener(signal, stop.resolve);

const server = Deno.serve({
  hostname: "127.0.0.1",
  port: Number(port),
  onListen: ({ port }) => container.get(Logger).log("listening", { port }),
}, createRoutes(container).fetch);

await stop.promise;
await Promise.race([server.shutdown(), sleep(GRACE_MS)]);
try {
  // A disposer that hangs is given up at the container's time limit, and the rest still run.
  await container.dispose();
} catch (error) {
  console.error(error);
  Deno.exitCode = 1;
}
// What was given up may still hold a socket or a timer, which would keep the process alive.
Deno.exit();
