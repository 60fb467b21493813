// One `fetch` handler that gives each answer in each wiring, bare and under Hono.
import { Hono } from "hono";
import { answerWith, control, parse, plain, scoped, visitOf } from "./ledger.mjs";
import { honoAnswers, responses } from "./web_answers.mjs";

const failure = () => new Response("failed", { status: 500 });

export function createApp(platform) {
  const bareAnswers = responses(platform);
  const ownAnswers = honoAnswers(platform);
  const bare = (visit, request) =>
    answerWith(bareAnswers[parse(request.url).answer], visit, request);
  function route(visit, c) {
    const own = ownAnswers[c.req.param("answer")];
    return own ? answerWith(own, visit, c) : bare(visit, c.req.raw);
  }

  const ofRequest = (request) => request.url;
  const ofContext = (c) => c.req.url;
  const passOn = async (_visit, _c, next) => void await next();
  const hono = (...handlers) =>
    new Hono().onError((error) => error.getResponse?.() ?? failure())
      .get("/:wiring/:answer", ...handlers).fetch;
  const plainRoute = (c) => route(visitOf(c.req.url), c);

  const handlers = {
    "bare.plain": plain(ofRequest)(bare),
    "bare.scoped": scoped(ofRequest)(bare),
    "bare.unwatched": scoped(ofRequest, { streams: false })(bare),
    "route.plain": hono(plainRoute),
    "route.scoped": hono(scoped(ofContext)(route)),
    "route.unwatched": hono(scoped(ofContext, { streams: false })(route)),
    "middleware.plain": hono(plain(ofContext)(passOn), plainRoute),
    "middleware.scoped": hono(scoped(ofContext)(passOn), plainRoute),
    "middleware.unwatched": hono(scoped(ofContext, { streams: false })(passOn), plainRoute),
    "answers": () => {
      const [names, ownNames] = [Object.keys(bareAnswers), Object.keys(ownAnswers)];
      const all = [...names, ...ownNames];
      return Response.json({ bare: names, route: all, middleware: all });
    },
    "control": (request) => new Response(control(request.url)),
  };
  return (request, ...rest) => {
    try {
      const result = handlers[parse(request.url).wiring](request, ...rest);
      return result instanceof Promise ? result.catch(failure) : result;
    } catch {
      return failure();
    }
  };
}
