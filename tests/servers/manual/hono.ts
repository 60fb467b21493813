import { type Scope, withScope } from "@rulewire/inject";
import { type Context, Hono } from "hono";
import { Orders } from "../app.ts";
import { openScope, storage } from "./wiring.ts";

const inRequest = withScope((c: Context) => openScope(c.req.header("x-request-id")), { storage });

export const app = new Hono<{ Variables: { scope: Scope } }>();
app.use(inRequest(async (scope, c, next) => {
  c.set("scope", scope);
  await next();
}));
app.get("/orders", (c) => c.body(ReadableStream.from(c.var.scope.get(Orders).export())));
