import type { Container, Scope } from "@rulewire/inject";
import { Hono } from "hono";
import { Checkout } from "./app/checkout.ts";
import { Logger } from "./app/logger.ts";
import { Orders } from "./app/orders.ts";
import { Declined } from "./app/payments.ts";
import { currentRequest, PerRequest } from "./wiring.ts";

type Env = { Variables: { scope: Scope } };

export function createRoutes(container: Container): Hono<Env> {
  const app = new Hono<Env>();

  // Each request gets a scope. Its disposal ends the transaction, whatever the handler did.
  app.use(async (c, next) => {
    const id = c.req.header("x-request-id") ?? crypto.randomUUID();
    const scope = container.createScope(PerRequest, id);
    c.set("scope", scope);
    await currentRequest.run(scope, () => next().finally(() => scope.dispose()));
  });

  app.get("/orders", async (c) => c.json((await c.var.scope.getAsync(Orders)).list()));

  app.post("/orders", async (c) => {
    const { customer, cents } = Object(await c.req.json().catch(() => null));
    if (typeof customer !== "string" || !Number.isSafeInteger(cents) || cents <= 0) {
      return c.json({ error: "Send JSON with a customer and a whole number of cents" }, 400);
    }
    const checkout = await c.var.scope.getAsync(Checkout);
    return c.json(await checkout.placeOrder(customer, cents), 201);
  });

  app.onError((error, c) => {
    container.get(Logger).log("failed", { error: error.message });
    if (error instanceof Declined) return c.json({ error: error.message }, 402);
    return c.json({ error: "Something went wrong" }, 500);
  });

  return app;
}
