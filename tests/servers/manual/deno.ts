import { withScope } from "@rulewire/inject";
import { Orders } from "../app.ts";
import { openScope, storage } from "./wiring.ts";

const inRequest = withScope((_request: Request) => openScope(), { storage });

// Deno.serve(handler)
export const handler = inRequest((scope) =>
  new Response(ReadableStream.from(scope.get(Orders).export()))
);
