// A handler's arguments need no annotations. tests/servers/types.ts has the frameworks of Node.
import { assertType, type IsExact } from "@std/testing/types";
import { type Context, Hono, type Next } from "hono";
import { AsyncLocalStorage } from "node:async_hooks";
import { type Container, defineScope, type Scope, scopeOpener, withScope } from "../../mod.ts";
import type { WithScopeOptions } from "../../mod.ts";

export type { ScopeWrapper, WithScopeOptions } from "../../mod.ts";

declare const opened: Scope;

export function onDeno(): void {
  const inRequest = withScope((_request: Request) => opened, {
    storage: new AsyncLocalStorage<Scope>(),
  });
  Deno.serve(inRequest((scope, request, info) => {
    assertType<IsExact<typeof scope, Scope>>(true);
    assertType<IsExact<typeof request, Request>>(true);
    assertType<IsExact<typeof info.remoteAddr.port, number>>(true);
    return new Response();
  }));
  Deno.serve({ port: 0 }, inRequest(async (_, request) => new Response(await request.text())));
  // @ts-expect-error: a handler must give a Response
  Deno.serve(inRequest(() => "text"));
}

export function onHono(): void {
  const inRequest = withScope((_c: Context) => opened);
  const app = new Hono<{ Variables: { user: string } }>();
  app.use(inRequest(async (_, c, next) => {
    assertType<IsExact<typeof c.var.user, string>>(true);
    assertType<IsExact<typeof next, Next>>(true);
    await next();
  }));
  app.get(
    "/orders/:id",
    inRequest((_, c) => {
      const id = c.req.param("id");
      assertType<IsExact<typeof id, string>>(true);
      assertType<IsExact<typeof c.var.user, string>>(true);
      return c.json({ id });
    }),
  );
  app.post("/", inRequest(async (_, c) => c.json(await c.req.json(), 201)));
}

export function withAnOpener(container: Container): void {
  const inRequest = withScope(container.get(scopeOpener(defineScope("request", [Request]))));
  Deno.serve(inRequest((_, request, info) => {
    assertType<IsExact<typeof request, Request>>(true);
    return new Response(info.remoteAddr.hostname);
  }));
  // @ts-expect-error: the scope needs a request
  inRequest(() => {})("text");
}

export function keptAwake(): void {
  withScope((_request: Request, _platform: { defer(work: Promise<void>): void }) => opened, {
    waitUntil(disposed, request, platform) {
      assertType<IsExact<[typeof disposed, typeof request], [Promise<void>, Request]>>(true);
      platform.defer(disposed);
    },
  });
  withScope(() => opened, { waitUntil: (disposed) => disposed });
  withScope((_request: Request) => opened, { waitUntil: (disposed) => disposed });
  const shared: WithScopeOptions = { waitUntil: (disposed) => disposed };
  withScope((_request: Request) => opened, shared);
  // @ts-expect-error: it is a function
  withScope(() => opened, { waitUntil: true });
}

export async function inJobs(): Promise<void> {
  const inJob = withScope((_job: { id: number }) => opened);
  const run = inJob(async (_, job) => await job.id);
  assertType<IsExact<ReturnType<typeof run>, Promise<number>>>(true);
  // @ts-expect-error: `open` needs the job
  await run();

  const retry = inJob((_, job, attempt: number) => job.id + attempt);
  assertType<IsExact<Awaited<ReturnType<typeof retry>>, number>>(true);
  await retry({ id: 1 }, 2);
  // @ts-expect-error: the handler needs a number
  await retry({ id: 1 }, "2");

  const short = inJob((scope: Scope) => scope);
  await short({ id: 1 });
  // @ts-expect-error: `open` cannot be async
  withScope(() => Promise.resolve(opened));
}
