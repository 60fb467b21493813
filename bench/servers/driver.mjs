// Starts the servers and sends them requests, all on the loopback address.
import { spawn } from "node:child_process";
import { connect } from "node:net";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { denoFolder, denoScript, install, root, run } from "../../tools/project.mjs";

const CONNECTIONS = 32;
const SILENCE_MS = 30_000;

export const SERVERS = {
  "Deno.serve": [denoScript, "run", "-A", "--no-config", "--v8-flags=--expose-gc"],
  "node:http": ["--expose-gc"],
};

export function build() {
  install(denoFolder);
  run(process.execPath, [join(root, "tools/build.mjs")]);
}

/** The server ends with `stop`, or with this process. */
export async function start(name, wiring, body) {
  const args = [...SERVERS[name], join(root, "bench/servers/server.mjs"), wiring, body];
  const child = spawn(process.execPath, args, { stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const read = async () => JSON.parse((await lines.next()).value);
  return {
    port: await read(),
    figures({ collect = false } = {}) {
      child.stdin.write(collect ? "collect\n" : "\n");
      return read();
    },
    stop: () => child.stdin.end(),
  };
}

/** A body is either one JSON object, or chunks up to the empty one. */
function isWhole(received) {
  return received.endsWith(/transfer-encoding/i.test(received) ? "\r\n0\r\n\r\n" : "}}");
}

/**
 * Sends requests over one connection until `nextPath` gives none, or until one for "/leave" has had
 * its first row. It is a bare socket, since a client of `node:http` is slower than these servers.
 */
function converse(port, nextPath) {
  return new Promise((resolve, reject) => {
    const socket = connect({ port, host: "127.0.0.1", noDelay: true, timeout: SILENCE_MS });
    let path, received;
    function send() {
      [path, received] = [nextPath(), ""];
      if (path) socket.write(`GET ${path} HTTP/1.1\r\nHost: bench\r\n\r\n`);
      else socket.destroy();
    }
    socket.setEncoding("latin1").on("connect", send).on("close", resolve).on("error", reject)
      .on("timeout", () => reject(new Error("The server does not answer")))
      .on("end", () => reject(new Error("The server hung up")))
      .on("data", (chunk) => {
        received += chunk;
        if (!received.startsWith("HTTP/1.1 200")) reject(new Error(received));
        else if (path === "/leave" && received.includes(`"cents":300`)) socket.resetAndDestroy();
        else if (isWhole(received)) send();
      });
  });
}

/** Sends `count` requests. The client of every `leaveEvery`th one leaves during the body. */
export async function load(port, count, leaveEvery = Infinity) {
  let sent = 0;
  function nextPath() {
    if (sent < count) return ++sent % leaveEvery === 0 ? "/leave" : "/";
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, async () => {
    while (sent < count) await converse(port, nextPath);
  }));
}
