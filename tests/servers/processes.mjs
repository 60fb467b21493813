// Starts a server in a process of its own, on the loopback address, until the test ends.
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { denoScript } from "../../tools/project.mjs";
import { currentNode, installed, WORKERD_DATE } from "../runtimes/binaries.mjs";

/** The script that starts Deno would pass no signal on, so the binary is run by its own path. */
const denoBinary = () =>
  execFileSync(process.execPath, [denoScript, "eval", "console.log(Deno.execPath())"]).toString()
    .trim();

export const COMMANDS = {
  "Node": () => [process.execPath],
  "current Node": () => [currentNode()],
  "Deno": () => [denoBinary(), "run", "-A", "--no-config", "--node-modules-dir=manual"],
  "Bun": () => [installed("bun")],
};

export function temporaryFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), "rulewire-servers-"));
  t.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** The program must first print `{ "port": ... }`. `output` emits its lines after that. */
export async function startProcess(t, [program, ...args], { portFrom = 1 } = {}) {
  const child = spawn(program, args, {
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  t.after(() => child.kill("SIGKILL"));
  const errors = [];
  const output = createInterface({ input: child.stdout });
  createInterface({ input: child.stderr }).on("line", (line) => errors.push(line));
  const first = await new Promise((resolve, reject) => {
    (portFrom === 1 ? output : createInterface({ input: child.stdio[portFrom] }))
      .once("line", resolve);
    child.on("error", reject).on("close", () => reject(new Error(errors.join("\n"))));
  });
  return { ...JSON.parse(first), output, errors };
}

/** Bundles a worker, and serves it with the newest compatibility date that this workerd knows. */
export function startWorker(t, entry, { files, upstreamPort } = {}) {
  const folder = temporaryFolder(t);
  execFileSync(installed("esbuild"), [
    entry,
    "--bundle",
    "--format=esm",
    "--conditions=workerd",
    "--external:node:*",
    "--log-level=error",
    "--tsconfig-raw={}",
    `--outfile=${join(folder, "worker.js")}`,
  ]);
  const outbound = upstreamPort
    ? `external = (address = "127.0.0.1:${upstreamPort}", http = ())`
    : "network = (allow = [])";
  writeFileSync(
    join(folder, "config.capnp"),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [
        (name = "main", worker = (
          compatibilityDate = "${WORKERD_DATE}",
          modules = [(name = "worker.js", esModule = embed "worker.js")],
          bindings = [(name = "FILES", service = "files")],
          globalOutbound = "outbound",
        )),
        (name = "files", disk = (path = ${JSON.stringify(files ?? folder)})),
        (name = "outbound", ${outbound}),
      ],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
    );`,
  );
  const command = [installed("workerd"), "serve", join(folder, "config.capnp"), "--control-fd=3"];
  return startProcess(t, command, { portFrom: 3 });
}
