// An order service on Hono and SQLite.
//
//   deno run -A examples/http_service/main.ts --port 8000 --db orders.db
//   curl localhost:8000/orders --json '{ "customer": "c-1", "cents": 1200 }'
import { useInstance } from "@rulewire/inject";
import { parseArgs } from "@std/cli/parse-args";
import { Logger } from "./app/logger.ts";
import { createRoutes } from "./routes.ts";
import service, { keys } from "./wiring.ts";

const { port = "8000", db } = parseArgs(Deno.args, { string: ["port", "db"] });

await using container = service;
if (db) container.apply((rc) => rc.setRule(keys.DatabasePath, useInstance(db)));
await container.start();

const stop = Promise.withResolvers<void>();
for (const signal of ["SIGINT", "SIGTERM"] as const) Deno.addSignalListener(signal, stop.resolve);

const server = Deno.serve({
  hostname: "127.0.0.1",
  port: Number(port),
  onListen: ({ port }) => container.get(Logger).log("listening", { port }),
}, createRoutes(container).fetch);

// Requests that are under way finish first. Then `await using` disposes the container.
await stop.promise;
await server.shutdown();
