// Runs examples/orders_service as a process, and talks to it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { Agent, request } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { root } from "../../tools/project.mjs";

export const folder = join(root, "examples/orders_service");

/** Loads one of the service's own packages. */
export const requirePackage = createRequire(join(folder, "package.json"));

/** Asks until the answer is truthy, and gives it. */
export async function eventually(what, ask, limitMs = 60_000) {
  for (const end = Date.now() + limitMs; Date.now() < end; await sleep(10)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`Waited in vain for ${what}`);
}

/** One process of the service. */
export class Service {
  /** The lines of standard output, parsed. */
  log = [];
  stderr = "";
  /** `{ code, signal }`, once the process has ended and its output has been read. */
  exit;
  #child;
  #port;
  #agent = new Agent({ keepAlive: true });

  /** Starts it as its start script does, or with `viaNpm` through that script. */
  constructor(settings, { viaNpm = false } = {}) {
    const [command, ...args] = viaNpm
      ? ["npm", "start", "--silent"]
      : [process.execPath, "--import", "tsx", "src/main.ts"];
    const env = { ...withoutSettings(process.env), PORT: "0", POLL_MS: "20", ...settings };
    this.#child = spawn(command, args, { cwd: folder, env, stdio: ["ignore", "pipe", "pipe"] });
    createInterface(this.#child.stdout).on("line", (line) => this.log.push(JSON.parse(line)));
    this.#child.stderr.on("data", (text) => this.stderr += text);
    this.#child.on("close", (code, signal) => this.exit = { code, signal });
  }

  lines(message) {
    return this.log.filter(({ msg }) => msg.startsWith(message));
  }

  /** Waits for a line of the log. */
  logged(message) {
    return eventually(`"${message}" in the log`, () => {
      const [line] = this.lines(message);
      if (!line && this.exit) throw new Error(`It ended before "${message}": ${this.stderr}`);
      return line;
    });
  }

  async listening() {
    const { msg } = await this.logged("Server listening at");
    this.#port = Number(msg.split(":").at(-1));
  }

  signal(name) {
    this.#child.kill(name);
  }

  ended() {
    return eventually("the process to exit", () => this.exit);
  }

  /**
   * Gives `{ status, body }`, or `undefined` if no whole answer came.
   *
   * @param leaveAfterMs When the client closes its connection, counted from when it has sent all.
   */
  async send(method, path, { body, requestId, leaveAfterMs } = {}) {
    const headers = {
      ...body && { "content-type": "application/json" },
      ...requestId && { "x-request-id": requestId },
    };
    const target = { host: "127.0.0.1", port: this.#port, agent: this.#agent };
    const call = request({ ...target, method, path, headers }).on("error", () => {});
    call.end(body && JSON.stringify(body), () => {
      if (leaveAfterMs !== undefined) setTimeout(() => call.destroy(), leaveAfterMs);
    });
    let response;
    let text = "";
    try {
      [response] = await once(call, "response");
      for await (const chunk of response) text += chunk;
    } catch {
      return undefined;
    }
    return response.complete ? { status: response.statusCode, body: JSON.parse(text) } : undefined;
  }

  /** For a test that has failed. A process that has ended is left alone. */
  kill() {
    this.#child.kill("SIGKILL");
    this.#agent.destroy();
  }
}

/** A developer's own DATABASE_URL must not reach a test. */
export function withoutSettings(env) {
  const settings =
    /^(ROLE|HOST|PORT|LOG_LEVEL|(DATABASE|REPLICA)_URL|POOL_SIZE|PGLITE_DIR|POLL_MS)$/;
  return Object.fromEntries(Object.entries(env).filter(([name]) => !settings.test(name)));
}
