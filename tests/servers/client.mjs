// A client that shows what is on the wire, and can leave at any point.
import { request } from "node:http";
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
      const { statusCode: status, headers, complete } = incoming;
      answer.happen({ status, headers, text, complete });
    });
  });
  outgoing.end(body);
  return { answer, firstChunk, leave: () => outgoing.destroy() };
}
