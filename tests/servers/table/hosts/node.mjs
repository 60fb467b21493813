// Node has no server for a `Response`, so this is Hono's. By default that replaces the global class.
import { serve } from "@hono/node-server";
import { openAsBlob } from "node:fs";
import process from "node:process";
import { createApp } from "../web_app.mjs";

const [folder, upstream, globals] = process.argv.slice(2);

async function file(name, request) {
  const blob = await openAsBlob(`${folder}/${name}`);
  const first = /bytes=(\d+)-$/.exec(request.headers.get("range"))?.[1];
  if (!first) return new Response(blob);
  const headers = { "content-range": `bytes ${first}-${blob.size - 1}/${blob.size}` };
  return new Response(blob.slice(Number(first)), { status: 206, headers });
}

serve({
  hostname: "127.0.0.1",
  port: 0,
  fetch: createApp({ upstream, file }),
  overrideGlobalObjects: globals !== "own-globals",
}, ({ port }) => console.log(JSON.stringify({ port })));
