// Serves one of Node's servers. The test's controls have a port of their own, which is not HTTP/2.
import express from "express";
import Fastify from "fastify";
import Koa from "koa";
import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createHttp2Server } from "node:http2";
import process from "node:process";
import { answerWith, control, parse, plain, scoped, sleep } from "../ledger.mjs";
import { expressAnswers, fastifyAnswers, koaAnswers } from "../node_answers.mjs";
import { http2Answers, pipelineAnswers, rawAnswers } from "../node_answers.mjs";

const [folder, upstream, name] = process.argv.slice(2);
const fixtures = { folder, upstream };

const urlOf = (first, second) => (first instanceof Error ? second : first).url;
const WRAPPERS = Object.entries({ plain: plain(urlOf), scoped: scoped(urlOf) });

const routeFor = (answers) => (visit, request, ...rest) =>
  answerWith(answers[parse(request.url).answer], visit, ...rest);

function onRawServer(create, answers) {
  const routes = Object.fromEntries(
    WRAPPERS.map(([variant, wrap]) => [`route.${variant}`, wrap(routeFor(answers))]),
  );
  const server = create((req, res) => routes[parse(req.url).wiring](req, res));
  return { server, wirings: { route: Object.keys(answers) } };
}

/** In the wiring "shared", a middleware, the route and the error handler are all wrapped. */
function onExpress() {
  const answers = expressAnswers(fixtures);
  const app = express().set("views", folder).set("env", "test");
  app.engine("txt", (_path, _options, done) => setTimeout(done, 5, null, "hello"));
  for (const [variant, wrap] of WRAPPERS) {
    const route = wrap(routeFor(answers));
    const onError = wrap((visit, _error, _req, res, _next) => {
      visit.use();
      res.status(500).end();
    });
    Object.defineProperty(onError, "length", { value: 4 });
    app.get(`/route.${variant}/:answer`, route);
    app.get(
      `/shared.${variant}/:answer`,
      wrap((_visit, _req, _res, next) => next()),
      route,
      onError,
    );
  }
  app.use((_req, res) => res.sendStatus(404));
  app.use((_error, _req, res, _next) => res.status(500).end());
  const names = Object.keys(answers);
  return { server: createServer(app), wirings: { route: names, shared: names } };
}

async function onFastify() {
  const answers = fastifyAnswers(fixtures);
  const app = Fastify().setNotFoundHandler((_request, reply) => reply.code(404).send("none"));
  for (const [variant, wrap] of WRAPPERS) {
    const route = wrap(routeFor(answers));
    const preHandler = wrap((_visit, _request, _reply, done) => done());
    const errorHandler = wrap(async (visit, _error, _request, reply) => {
      await sleep(5);
      visit.use();
      return reply.code(500).send("failed");
    });
    const onSend = wrap((_visit, _request, _reply, payload) => Promise.resolve(payload));
    app.get(`/route.${variant}/:answer`, route);
    app.get(`/shared.${variant}/:answer`, { preHandler, errorHandler }, route);
    app.get(`/onSend.${variant}/:answer`, { onSend }, route);
  }
  await app.ready();
  const names = Object.keys(answers);
  // A timer that sends after its client has left has outlived the scope, and so has the hook then.
  const onSend = names.filter((name) => name !== "send-later");
  return { server: app.server, wirings: { route: names, shared: names, onSend } };
}

/** In the wiring "middleware", the route is not wrapped. */
function onKoa() {
  const answers = koaAnswers(fixtures);
  const app = Object.assign(new Koa(), { silent: true });
  const route = (visit, ctx) => answerWith(answers[parse(ctx.url).answer], visit, ctx);
  for (const [variant, wrap] of WRAPPERS) {
    const wirings = {
      [`route.${variant}`]: wrap(route),
      [`middleware.${variant}`]: wrap((_visit, _ctx, next) => next()),
    };
    app.use((ctx, next) => (wirings[parse(ctx.url).wiring] ?? next)(ctx, next));
  }
  app.use(plain(urlOf)(route));
  const names = Object.keys(answers);
  return { server: createServer(app.callback()), wirings: { route: names, middleware: names } };
}

const { server, wirings } = await {
  http: () => onRawServer(createServer, { ...rawAnswers, ...pipelineAnswers }),
  http2: () => onRawServer(createHttp2Server, { ...rawAnswers, ...http2Answers }),
  express: onExpress,
  fastify: onFastify,
  koa: onKoa,
}[name]();
const controls = createServer(({ url }, res) =>
  res.end(url === "/answers" ? JSON.stringify(wirings) : control(url))
);
controls.keepAliveTimeout = 0;
const [clientPort, port] = await Promise.all([server, controls].map(async (it) => {
  await once(it.listen(0, "127.0.0.1"), "listening");
  return it.address().port;
}));
console.log(JSON.stringify({ port, clientPort }));
