import { type Scope, withScope } from "@rulewire/inject";
import { type Context, Hono } from "hono";
import { AsyncLocalStorage } from "node:async_hooks";
import { Checkout } from "./app/checkout.ts";
import type { Logger } from "./app/logger.ts";
import { Orders } from "./app/orders.ts";
import { Declined } from "./app/payments.ts";

type Env = { Variables: { scope: Scope } };
export type Routes = Hono<Env>;

export const currentRequest = new AsyncLocalStorage<Scope>();

export function createRoutes(openScope: (requestId: string) => Scope, logger: Logger): Routes {
  const app = new Hono<Env>();

  // Each request gets a scope. Its disposal ends the transaction, once the response is over.
  const inRequest = withScope(
    (c: Context) => openScope(c.req.header("x-request-id") ?? crypto.randomUUID()),
    { storage: currentRequest },
  );
  app.use(inRequest(async (scope, c, next) => {
    c.set("scope", scope);
    await next();
  }));

  app.get("/orders", async (c) => c.json((await c.var.scope.getAsync(Orders)).list()));

  // The body is read from the request's transaction, so other requests wait for a slow client.
  app.get("/orders/export", async (c) => {
    const orders = await c.var.scope.getAsync(Orders);
    const lines = ReadableStream.from(orders.export()).pipeThrough(new TextEncoderStream());
    return c.body(lines, 200, { "content-type": "application/x-ndjson" });
  });

  app.post("/orders", async (c) => {
    const { customer, cents } = Object(await c.req.json().catch(() => null));
    if (typeof customer !== "string" || !Number.isSafeInteger(cents) || cents <= 0) {
      return c.json({ error: "Send JSON with a customer and a whole number of cents" }, 400);
    }
    const checkout = await c.var.scope.getAsync(Checkout);
    return c.json(await checkout.placeOrder(customer, cents), 201);
  });

  app.onError((error, c) => {
    // A request that outlasts the server's time to drain loses its scope, or gets none.
    if (!c.var.scope || c.var.scope.disposed) {
      return c.json({ error: "The service is shutting down" }, 503);
    }
    logger.log("failed", { error: error.message });
    if (error instanceof Declined) return c.json({ error: error.message }, 402);
    return c.json({ error: "Something went wrong" }, 500);
  });

  return app;
}
