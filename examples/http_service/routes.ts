import { type Container, type Scope, withScope } from "@rulewire/inject";
import { type Context, Hono } from "hono";
import { Checkout } from "./app/checkout.ts";
import { Logger } from "./app/logger.ts";
import { Orders } from "./app/orders.ts";
import { Declined } from "./app/payments.ts";
import { currentRequest, PerRequest } from "./wiring.ts";

type Env = { Variables: { scope: Scope } };

export function createRoutes(container: Container): Hono<Env> {
  const app = new Hono<Env>();
  const logger = container.get(Logger);

  // Each request gets a scope. Its disposal ends the transaction, once the response is over.
  const inRequest = withScope(
    (c: Context) =>
      container.createScope(PerRequest, c.req.header("x-request-id") ?? crypto.randomUUID()),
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
    if (container.disposed) return c.json({ error: "The service is shutting down" }, 503);
    logger.log("failed", { error: error.message });
    if (error instanceof Declined) return c.json({ error: error.message }, 402);
    return c.json({ error: "Something went wrong" }, 500);
  });

  return app;
}
