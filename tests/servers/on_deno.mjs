import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { testServer } from "./scenarios.mjs";
import { createService, Visit } from "./service.mjs";
import { honoHandler, plainHandler } from "./web_handlers.mjs";

function serve(handler) {
  const onError = () => new Response(null, { status: 500 });
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {}, onError }, handler);
  return { port: server.addr.port, close: () => server.shutdown() };
}

/** With `tellsTheEnd: false` it is like a server that has nothing such as Deno's `completed`. */
const denoServe = (createHandler, { tellsTheEnd = true, ...options } = {}) => (service) => {
  const handler = createHandler(service, options);
  return serve((request, info) => {
    request.signal.addEventListener("abort", service.visitOf(request).left.happen);
    return handler(request, tellsTheEnd ? info : undefined);
  });
};

testServer("Deno.serve", denoServe(plainHandler));
testServer("Deno.serve, request alone", denoServe(plainHandler, { tellsTheEnd: false }));
testServer("Hono", denoServe(honoHandler, { wrapRoutes: true }));
testServer("Hono, request alone", denoServe(honoHandler, { wrapRoutes: true, tellsTheEnd: false }));
testServer("Hono with a middleware alone", denoServe(honoHandler, { wrapRoutes: false }));

test("Deno.serve: a WebSocket upgrade works, and ends the scope", { timeout: 30_000 }, async () => {
  const service = createService();
  const visit = new Visit("socket");
  service.visits.set(visit.id, visit);
  const inRequest = service.wrapper((request) => request);
  const { port, close } = serve(inRequest((scope, request) => {
    const user = service.signIn(scope);
    const { socket, response } = Deno.upgradeWebSocket(request);
    socket.onmessage = ({ data }) => socket.send(`${user}: ${data}`);
    return response;
  }));

  const socket = new WebSocket(`ws://127.0.0.1:${port}`, { headers: { "x-visit": visit.id } });
  await Promise.all([once(socket, "open"), visit.ended]);
  socket.send("hello");
  assert.equal((await once(socket, "message"))[0].data, "root: hello");
  socket.close();
  await once(socket, "close");
  await close();
  assert.deepEqual([visit.closed, service.reported], [1, []]);
});
