import { withScope } from "@rulewire/inject";
import { Orders } from "../app.ts";
import { openScope, storage } from "./wiring.ts";

const inRequest = withScope((_request: Request) => openScope(), { storage });

// Bun serves the default export. Bun.serve takes the same object.
export default {
  fetch: inRequest((scope) => new Response(ReadableStream.from(scope.get(Orders).export()))),
};
