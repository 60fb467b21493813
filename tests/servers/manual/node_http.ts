import { withScope } from "@rulewire/inject";
import { createServer } from "node:http";
import { pipeline } from "node:stream/promises";
import { Orders } from "../app.ts";
import { openScope, storage } from "./wiring.ts";

const inRequest = withScope(() => openScope(), { storage });

export const server = createServer(inRequest(async (scope, _req, res) => {
  try {
    await pipeline(scope.get(Orders).export(), res);
  } catch (error) {
    console.error(error); // node:http catches nothing, and a client that leaves is an error here
    res.destroy();
  }
}));
