import { withScope } from "@rulewire/inject";
import { streamSSE } from "hono/streaming";
import { Orders } from "../app.ts";
import { app } from "./hono.ts";
import { storage } from "./wiring.ts";

app.get("/events", (c) => {
  const inSameScope = withScope(() => c.var.scope, { storage });
  return streamSSE(
    c,
    inSameScope(async (scope, stream) => {
      for await (const row of scope.get(Orders).export()) {
        if (stream.aborted) break;
        await stream.writeSSE({ data: new TextDecoder().decode(row).trim() });
      }
    }),
  );
});
