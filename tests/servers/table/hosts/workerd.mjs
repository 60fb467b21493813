import { createApp } from "../web_app.mjs";

let files;

const app = createApp({
  // The worker's configuration sends every `fetch` to the test's upstream server.
  upstream: "http://localhost",
  file: (name, { headers }) => files.fetch(`http://localhost/${name}`, { headers }),
  responses: {
    "fixed-length": () =>
      new Response(new Response("hello").body.pipeThrough(new FixedLengthStream(5))),
  },
});

export default {
  fetch(request, env, ctx) {
    files = env.FILES;
    return app(request, env, ctx);
  },
};
