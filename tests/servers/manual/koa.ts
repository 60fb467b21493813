import { withScope } from "@rulewire/inject";
import Koa, { type Context } from "koa";
import { Readable } from "node:stream";
import { Orders } from "../app.ts";
import { openScope, storage } from "./wiring.ts";

const open = (ctx: Context) => openScope(ctx.get("x-request-id") || undefined);
const inRequest = withScope(open, { storage });

export const app = new Koa();
app.use(inRequest((scope, ctx) => {
  ctx.body = Readable.from(scope.get(Orders).export());
}));
