// The ways to answer in the manuals of Node's servers. `fixtures` has a folder and an upstream server.
import express from "express";
import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { encode, sleep } from "./ledger.mjs";

const nodeRows = (visit) => Readable.from(visit.rows());
const webRows = (visit) => ReadableStream.from(visit.rows());
const fail = () => {
  throw new Error("The handler failed");
};

/** These work on HTTP/1 and HTTP/2, and on the Node response of every framework. */
export const rawAnswers = {
  "end": (_visit, res) => void res.end("hello"),
  "end-later": (_visit, res) => void setTimeout(() => res.end("hello"), 5),
  "writeHead": (_visit, res) => void res.writeHead(202, { "x-note": "1" }).end(encode("hello")),
  async "write-rows"(visit, res) {
    for await (const row of visit.rows()) {
      if (res.destroyed || res.stream?.destroyed) break;
      res.write(row);
    }
    res.end();
  },
  "pipe-rows"(visit, res) {
    const body = nodeRows(visit);
    res.on("close", () => body.destroy());
    if (res.req.method === "HEAD") res.end();
    else if (!res.destroyed && !res.stream?.destroyed) body.pipe(res);
  },
};

export const pipelineAnswers = {
  "pipeline-rows": (visit, res) => pipeline(visit.rows(), res).catch(() => res.destroy()),
  "pipeline-stream-rows": (visit, res) => pipeline(nodeRows(visit), res).catch(() => res.destroy()),
};

/** On HTTP/2, `pipeline` into `res` does not settle for `HEAD` or a client that leaves. */
export const http2Answers = {
  "pipeline-rows"(visit, res) {
    if (res.req.method === "HEAD" || res.stream.destroyed) return void res.end();
    return pipeline(visit.rows(), res.writeHead(200).stream).catch(() => {});
  },
};

export const expressAnswers = ({ folder }) => ({
  ...rawAnswers,
  ...pipelineAnswers,
  "send-text": (_visit, res) => res.send("hello"),
  "send-buffer": (_visit, res) => res.send(encode("hello")),
  "send-object": (_visit, res) => res.status(201).send({ hello: "world" }),
  "json": (_visit, res) => res.json({ hello: "world" }),
  "jsonp": (_visit, res) => res.jsonp({ hello: "world" }),
  "sendStatus": (_visit, res) => res.sendStatus(204),
  "redirect": (_visit, res) => res.redirect("/elsewhere"),
  "cookie": (_visit, res) => res.cookie("a", "1").cookie("b", "2").end(),
  "format": (_visit, res) => res.format({ text: () => res.send("hello") }),
  "render": (_visit, res) => res.render("present.txt"),
  "sendFile": (_visit, res) => res.sendFile(`${folder}/present.txt`),
  "sendFile-range": (_visit, res) => res.sendFile(`${folder}/present.txt`),
  "sendFile-missing": (_visit, res) => res.sendFile(`${folder}/missing.txt`),
  "download": (_visit, res) => res.download(`${folder}/present.txt`),
  "static": (_visit, res, next) =>
    express.static(folder)(Object.assign(res.req, { url: "/present.txt" }), res, next),
  "next": (_visit, _res, next) => next(),
  "next-error": (_visit, _res, next) => next(new Error("The handler failed")),
  "throw": fail,
  "throw-later": () => sleep(5).then(fail),
});

const bodies = ({ folder, upstream }) => ({
  "text": () => "hello",
  "object": () => ({ hello: "world" }),
  "bytes": () => Buffer.from("hello"),
  "file": () => createReadStream(`${folder}/present.txt`),
  "file-missing": () => createReadStream(`${folder}/missing.txt`).on("error", () => {}),
  "rows": nodeRows,
  "web-rows": webRows,
  "response": () => new Response("hello", { status: 202, headers: { "x-note": "1" } }),
  "response-rows": (visit) => new Response(webRows(visit)),
  "fetched": (visit) => visit.fetch(`${upstream}/chunks`),
});

/** An answer for each kind of body, under the name `<prefix>-<kind>`. */
function forEachBody(fixtures, prefix, answer) {
  return Object.fromEntries(
    Object.entries(bodies(fixtures)).map((
      [kind, create],
    ) => [`${prefix}-${kind}`, (visit, target) => answer(create(visit), target, visit)]),
  );
}

export const fastifyAnswers = (fixtures) => ({
  ...forEachBody(fixtures, "return", (body) => body),
  ...forEachBody(fixtures, "return-send", async (body, reply) => reply.send(await body)),
  ...forEachBody(fixtures, "await-send", async (body, reply) => void await reply.send(await body)),
  "send": (_visit, reply) => void reply.code(201).send("hello"),
  "send-rows": (visit, reply) => void reply.send(nodeRows(visit)),
  "sync-return-send-rows": (visit, reply) => reply.send(nodeRows(visit)),
  "send-later": (_visit, reply) => (setTimeout(() => reply.send("hello"), 5), reply),
  "send-error": (_visit, reply) => reply.send(new Error("The handler failed")),
  "redirect": (_visit, reply) => reply.redirect("/elsewhere"),
  "callNotFound": (_visit, reply) => (reply.callNotFound(), reply),
  "trailer": (_visit, reply) => reply.trailer("x-sum", () => Promise.resolve("1")).send("hello"),
  "hijack": (visit, reply) => rawAnswers.end(visit, reply.hijack().raw),
  "hijack-rows": (visit, reply) => rawAnswers["write-rows"](visit, reply.hijack().raw),
  "throw": fail,
  "throw-later": () => sleep(5).then(fail),
});

export const koaAnswers = (fixtures) => ({
  ...forEachBody(fixtures, "body", async (body, ctx) => void (ctx.body = await body)),
  "body-blob": (_visit, ctx) => void (ctx.body = new Blob(["hello"], { type: "text/x-greeting" })),
  "body-null": (_visit, ctx) => void (ctx.body = null),
  "no-body": () => {},
  "status": (_visit, ctx) => void (ctx.status = 202),
  "not-modified": (visit, ctx) => void Object.assign(ctx, { body: webRows(visit), status: 304 }),
  "redirect": (_visit, ctx) => ctx.redirect("/elsewhere"),
  "attachment": (_visit, ctx) => (ctx.attachment("a.txt"), ctx.body = "hello"),
  "cookies": (_visit, ctx) => (ctx.cookies.set("a", "1").set("b", "2"), ctx.body = "hello"),
  "respond-rows": (visit, ctx) =>
    rawAnswers["write-rows"](visit, Object.assign(ctx, { respond: false, status: 200 }).res),
  "ctx.throw": (_visit, ctx) => ctx.throw(401),
  "throw": fail,
});
