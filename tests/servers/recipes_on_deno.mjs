import * as app from "./app.ts";
import "./manual/events.ts";
import handler from "./manual/fetch.ts";
import { app as hono } from "./manual/hono.ts";
import { EVENTS, testRecipe } from "./recipes.mjs";

const serving = (fetch) => () => {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, fetch);
  return { port: server.addr.port, close: () => server.shutdown() };
};

testRecipe("Deno.serve", app, serving(handler.fetch));
testRecipe("Hono", app, serving(hono.fetch));
testRecipe("server-sent events", app, serving(hono.fetch), EVENTS);
