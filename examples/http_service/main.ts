// An order service on Hono and SQLite.
//
//   deno run -A examples/http_service/main.ts --port 8000 --db orders.db
//   curl localhost:8000/orders --json '{ "customer": "c-1", "cents": 1200 }'
//   curl localhost:8000/orders/export
import { useInstance } from "@rulewire/inject";
import { parseArgs } from "@std/cli/parse-args";
import container, { keys } from "./wiring.ts";

const { port, db } = parseArgs(Deno.args, { string: ["port", "db"] });
if (port) container.apply((rc) => rc.setRule(keys.Port, useInstance(Number(port))));
if (db) container.apply((rc) => rc.setRule(keys.DatabasePath, useInstance(db)));

const stop = Promise.withResolvers<void>();
for (const signal of ["SIGINT", "SIGTERM"] as const) Deno.addSignalListener(signal, stop.resolve);

await container.start();
await stop.promise;
try {
  // A stop hook or a disposer that hangs is given up at its time limit, and the rest still run.
  await container.dispose();
} catch (error) {
  console.error(error);
  Deno.exitCode = 1;
}
// What was given up may still hold a socket or a timer, which would keep the process alive.
Deno.exit();
