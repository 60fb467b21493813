// Handlers that give a web `Response`, for any server that takes one.
import { Hono } from "hono";
import { COOKIES } from "./service.mjs";

function toResponse(body) {
  const headers = COOKIES.map((cookie) => ["set-cookie", cookie]);
  if (body === null) return new Response(null, { status: 204, headers });
  const content = typeof body === "string" ? body : ReadableStream.from(body);
  return new Response(content, { status: 202, headers });
}

export function plainHandler(service) {
  const inRequest = service.wrapper((request) => request);
  const route = inRequest(async (scope, request) =>
    toResponse(await service.route(scope, new URL(request.url).pathname))
  );
  const middleware = inRequest((scope, request, info) => {
    service.signIn(scope);
    return route(request, info);
  });
  return (request, info) => (request.url.endsWith("/shared") ? middleware : route)(request, info);
}

/** With `wrapRoutes: false`, one middleware has the scope of every route, and hands it on. */
export function honoHandler(service, { wrapRoutes }) {
  const inRequest = service.wrapper((c) => c.req.raw);
  const route = async (scope, c) => toResponse(await service.route(scope, c.req.path));
  const app = new Hono().onError((_error, c) => c.body(null, 500));
  app.use(
    wrapRoutes ? "/shared" : "*",
    inRequest(async (scope, c, next) => {
      service.signIn(scope);
      c.set("scope", scope);
      await next();
    }),
  );
  app.get("/:route", wrapRoutes ? inRequest(route) : (c) => route(c.var.scope, c));
  return app.fetch;
}
