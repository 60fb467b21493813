// A client that shows what is on the wire, and can leave at any point.
import { request } from "node:http";
import { connect } from "node:http2";
import { occasion } from "./service.mjs";

/** `answer` resolves when the connection is done with, whether or not the body was whole. */
export function send(port, path, { method = "GET", headers, body } = {}) {
  const firstChunk = occasion();
  const answer = occasion();
  const outgoing = request({ host: "127.0.0.1", port, path, method, headers, agent: false });
  outgoing.on("error", () => answer.happen({ complete: false }));
  outgoing.on("response", (incoming) => {
    let text = "";
    incoming.setEncoding("utf8").on("error", () => {}).on("data", (chunk) => {
      text += chunk;
      firstChunk.happen();
    }).on("close", () => {
      const { statusCode: status, statusMessage, headers, complete } = incoming;
      answer.happen({ status, statusMessage, headers, text, complete });
    });
  });
  outgoing.end(body);
  return { answer, firstChunk, leave: () => outgoing.destroy() };
}

/** The same over HTTP/2, where a client leaves by resetting its stream. */
export function sendHttp2(port, path, { method = "GET", headers } = {}) {
  const firstChunk = occasion();
  const answer = occasion();
  const session = connect(`http://127.0.0.1:${port}`).on("error", () => {});
  const stream = session.request({ ":path": path, ":method": method, ...headers });
  const received = { text: "" };
  stream.setEncoding("utf8").on("error", () => {})
    .on("response", (headers) => Object.assign(received, { status: headers[":status"], headers }))
    .on("data", (chunk) => {
      received.text += chunk;
      firstChunk.happen();
    }).on("close", () => {
      session.close();
      answer.happen({ ...received, complete: stream.rstCode === 0 });
    });
  return { answer, firstChunk, leave: () => stream.close(8) };
}
