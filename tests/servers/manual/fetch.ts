import { withScope } from "@rulewire/inject";
import { Orders } from "../app.ts";
import { openScope, storage } from "./wiring.ts";

const open = (request: Request) => openScope(request.headers.get("x-request-id") ?? undefined);
const inRequest = withScope(open, { storage });

export default {
  fetch: inRequest((scope) => new Response(ReadableStream.from(scope.get(Orders).export()))),
};
