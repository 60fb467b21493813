// The ways to answer with a web `Response`. `platform` has what differs between runtimes.
import { setCookie } from "hono/cookie";
import { html } from "hono/html";
import { HTTPException } from "hono/http-exception";
import { jsx } from "hono/jsx";
import { renderToReadableStream } from "hono/jsx/streaming";
import { proxy } from "hono/proxy";
import { stream, streamSSE, streamText } from "hono/streaming";
import { withScope } from "@rulewire/inject";
import { encode, sleep, storage } from "./ledger.mjs";

const COOKIES = [["set-cookie", "a=1; Path=/"], ["set-cookie", "b=2; Max-Age=60"]];

/** A stream whose `cancel` waits for the step that `pull` is in. */
function toStream(rows) {
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await rows.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => rows.return(),
  }, { highWaterMark: 0 });
}

/** Its `pull` looks whether it was cancelled during a wait, as the manual asks. */
function byteRows(visit) {
  let [row, cancelled] = [0, false];
  return new ReadableStream({
    type: "bytes",
    async pull(controller) {
      if (++row === 2) await visit.pause("body");
      await sleep(5);
      if (cancelled) return;
      visit.use();
      controller.enqueue(encode(`row ${row}\n`));
      if (row === visit.rowCount) controller.close();
    },
    cancel: () => void (cancelled = true),
  });
}

/** A stream that has ended before anybody reads it. */
function readyStream(...texts) {
  return new ReadableStream({
    start(controller) {
      for (const text of texts) controller.enqueue(encode(text));
      controller.close();
    },
  });
}

async function* failingRows(visit) {
  await sleep(20);
  yield encode("row 1\n");
  await sleep(100);
  visit.use();
  throw new Error("The body failed");
}

class Page extends Response {}

export const responses = (platform) => ({
  "text": () => new Response("hello"),
  "status-text": () => new Response("hello", { status: 202, statusText: "Later" }),
  "subclass": () => new Page("hello"),
  "json": () => Response.json({ hello: "world" }),
  "bytes": () => new Response(encode("hello")),
  "array-buffer": () => new Response(encode("hello").buffer),
  "blob": () => new Response(new Blob(["hel", "lo"], { type: "text/x-greeting" })),
  "form": () => new Response(new URLSearchParams({ hello: "world" })),
  "large-string": () => new Response("x".repeat(300_000)),
  "huge-string": () => new Response("x".repeat(3_000_000)),
  "empty-string": () => new Response(""),
  "empty": () => new Response(null),
  "no-content": () => new Response(null, { status: 204 }),
  "redirect": () => Response.redirect("http://localhost/elsewhere", 307),
  "cookies": () => new Response("hello", { headers: COOKIES }),
  "file": (_visit, request) => platform.file("present.txt", request),
  "file-range": (_visit, request) => platform.file("present.txt", request),
  "file-missing": (_visit, request) => platform.file("missing.txt", request),
  "fetched": (visit) => visit.fetch(`${platform.upstream}/whole`),
  "fetched-large": (visit) => visit.fetch(`${platform.upstream}/large`),
  "fetched-chunks": (visit) => visit.fetch(`${platform.upstream}/chunks`),
  "fetched-gzip": () => fetch(`${platform.upstream}/gzip`),
  "fetched-999": (visit) => visit.fetch(`${platform.upstream}/999`),
  "fetched-body": async (visit) =>
    new Response((await visit.fetch(`${platform.upstream}/large`)).body),
  "blob-stream": () => new Response(new Blob(["hello"]).stream()),
  "rows": (visit) => new Response(toStream(visit.rows()), { status: 202, headers: COOKIES }),
  "rows-from": (visit) => new Response(ReadableStream.from(visit.rows())),
  "rows-with-length": (visit) =>
    new Response(toStream(visit.rows()), { headers: { "content-length": "18" } }),
  "rows-as-bytes": (visit) => new Response(byteRows(visit)),
  "stream-ready": () => new Response(readyStream("hello")),
  "stream-ready-empty": () => new Response(readyStream()),
  "stream-ready-two": () => new Response(readyStream("hel", "lo")),
  "stream-error": (visit) => new Response(toStream(failingRows(visit))),
  "copied": () => {
    const original = new Response("hello");
    return new Response(original.body, original);
  },
  "cloned": () => new Response("hello").clone(),
  "throw": () => {
    throw new Error("The handler failed");
  },
  ...platform.responses,
});

/** The manual's recipe for a callback that outlives its handler. */
function keepingScope(visit, callback) {
  if (!visit.scope) return callback;
  return withScope(() => visit.scope, { storage })((_scope, ...args) => callback(...args));
}

const writeRows = (visit, write) =>
  keepingScope(visit, async (output) => {
    for await (const row of visit.rows()) {
      if (output.aborted) break;
      await write(output, row);
    }
  });

async function Slow() {
  await sleep(5);
  return jsx("p", {}, "hello");
}

/** What Hono's manual adds. These get its context. */
export const honoAnswers = (platform) => ({
  "c.text": (_visit, c) => c.text("hello", 201),
  "c.json": (_visit, c) => c.json({ hello: "world" }),
  "c.html": (_visit, c) => c.html(html`<p>${Promise.resolve("hello")}</p>`),
  "c.render": (_visit, c) => c.render(jsx("p", {}, "hello")),
  "c.body": (_visit, c) => c.body(encode("hello"), 200, { "x-note": "1" }),
  "c.body-null": (_visit, c) => c.body(null, 204),
  "c.body-rows": (visit, c) => c.body(toStream(visit.rows())),
  "c.redirect": (_visit, c) => c.redirect("/elsewhere"),
  "c.notFound": (_visit, c) => c.notFound(),
  "c.res": (_visit, c) => Promise.resolve(void (c.res = new Response("hello"))),
  "setCookie": (_visit, c) => (setCookie(c, "a", "1"), setCookie(c, "b", "2"), c.text("hello")),
  "c.header-rows": (visit, c) => (c.header("x-note", "1"), c.body(toStream(visit.rows()))),
  "c.header-after": (_visit, c) => {
    c.res = c.text("hello");
    c.header("x-note", "1");
    return c.res;
  },
  "HTTPException": () => {
    throw new HTTPException(401, { message: "Who?" });
  },
  "proxy": () => proxy(`${platform.upstream}/whole`),
  "jsx-stream": (_visit, c) => c.body(renderToReadableStream(jsx(Slow, {}))),
  "stream-rows": (visit, c) => stream(c, writeRows(visit, (out, row) => out.write(row))),
  "streamText-rows": (visit, c) => streamText(c, writeRows(visit, (out) => out.writeln("row"))),
  "streamSSE-rows": (visit, c) =>
    streamSSE(c, writeRows(visit, (out) => out.writeSSE({ data: "row" }))),
});
