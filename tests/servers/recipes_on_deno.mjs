import * as app from "./app.ts";
import { handler } from "./manual/deno.ts";
import { app as hono } from "./manual/hono.ts";
import { testRecipe } from "./recipes.mjs";

const serving = (fetch) => () => {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, fetch);
  return { port: server.addr.port, close: () => server.shutdown() };
};

testRecipe("Deno.serve", app, serving(handler), /^[\da-f-]{36}$/);
testRecipe("Hono", app, serving(hono.fetch));
