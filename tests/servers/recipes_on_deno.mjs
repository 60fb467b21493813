import * as app from "./app.ts";
import { handler } from "./manual/deno.ts";
import "./manual/events.ts";
import { app as hono } from "./manual/hono.ts";
import { EVENTS, RANDOM_ID, testRecipe } from "./recipes.mjs";

const serving = (fetch) => () => {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, fetch);
  return { port: server.addr.port, close: () => server.shutdown() };
};

testRecipe("Deno.serve", app, serving(handler), { id: RANDOM_ID });
testRecipe("Hono", app, serving(hono.fetch));
testRecipe("server-sent events", app, serving(hono.fetch), EVENTS);
