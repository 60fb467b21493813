import { withScope } from "@rulewire/inject";
import { createServer } from "node:http2";
import { pipeline } from "node:stream/promises";
import { Orders } from "../app.ts";
import { openScope, storage } from "./wiring.ts";

const inRequest = withScope(() => openScope(), { storage });

export const server = createServer(inRequest(async (scope, req, res) => {
  if (req.method === "HEAD" || res.stream.destroyed) return void res.end();
  try {
    await pipeline(scope.get(Orders).export(), res.writeHead(200).stream);
  } catch (error) {
    console.error(error);
    if (!res.headersSent) res.writeHead(500).end();
  }
}));
