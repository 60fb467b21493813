// Asks a server for each of its answers with and without withScope, and finds what is wrong.
import { createHash } from "node:crypto";
import { Agent, get } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import process from "node:process";
import { send } from "../client.mjs";

const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 20_000);
/** Time for a scope to end wrongly, or for a body to use it late. More would only find more. */
const GRACE_MS = 40;
const AT_A_TIME = 12;

const agent = new Agent({ keepAlive: true });
let nextId = 0;

function getJson(port, path) {
  return new Promise((resolve, reject) =>
    get({ host: "127.0.0.1", port, path, agent }, (it) => resolve(json(it))).on("error", reject)
  );
}

/** One request, and the server's record of it. */
class Exchange {
  #id = nextId++;
  #port;

  constructor({ port, client = send, clientPort = port }, wiring, answer, { method, pause = "" }) {
    this.#port = port;
    const headers = {
      "accept-encoding": "gzip",
      ...answer.endsWith("range") && { range: "bytes=10-" },
    };
    const path = `/${wiring}/${answer}?id=${this.#id}&pause=${pause}`;
    Object.assign(this, client(clientPort, path, { method, headers }));
  }

  control(action) {
    return getJson(this.#port, `/control/${action}?id=${this.#id}`);
  }

  async until(field) {
    const deadline = Date.now() + PATIENCE_MS;
    while (Date.now() < deadline) {
      if ((await this.control("record"))[field]) return;
      await sleep(15);
    }
    throw new Error(`never ${field}`);
  }

  /** What the client got, less what differs between any two responses. */
  async received() {
    const timeout = sleep(PATIENCE_MS, { complete: "no answer" }, { ref: false });
    const { text = "", headers, ...rest } = await Promise.race([this.answer, timeout]);
    const body = text.length > 200 ? createHash("sha1").update(text).digest("hex") : text;
    return { ...rest, ...headers, date: undefined, body };
  }

  async checkScope() {
    await this.until("closed");
    await sleep(GRACE_MS);
    const { opened, closing, closed, faults } = await this.control("record");
    if (faults.length > 0) throw new Error(faults[0]);
    if (opened !== 1 || closing !== 1 || closed !== 1) {
      throw new Error(`opened ${opened} times, and closed ${closing} times`);
    }
  }
}

function differences(expected, actual) {
  return Object.keys({ ...expected, ...actual })
    .filter((name) => !isDeepStrictEqual(expected[name], actual[name]))
    .map((name) => `${name}: ${expected[name]} became ${actual[name]}`);
}

async function compare(server, wiring, answer, method) {
  const ask = (variant) => new Exchange(server, `${wiring}.${variant}`, answer, { method });
  const scoped = ask("scoped");
  const [expected, actual] = await Promise.all([ask("plain").received(), scoped.received()]);
  await scoped.checkScope();
  const mayFail = server.failing?.test(`${wiring} ${answer} ${method}`);
  if (!mayFail && (expected.complete !== true || expected.status === 500)) {
    throw new Error(`fails without withScope too: ${expected.status} ${expected.body}`);
  }
  if (answer.endsWith("range") && method === "GET" && expected.status !== 206) {
    throw new Error(`gives no range without withScope: ${expected.status}`);
  }
  let changes = differences(expected, actual);
  const admitted = server.admitted?.[`${answer} ${method}`];
  if (admitted) {
    changes = changes.filter((change) => !admitted.test(change));
    changes.push(...differences(expected, await ask("unwatched").received()));
  }
  if (changes.length > 0) throw new Error(changes.join("; "));
}

/** With `pause`, the server goes on only after the client has left. */
async function leave(server, wiring, answer, pause) {
  const exchange = new Exchange(server, `${wiring}.scoped`, answer, { pause });
  if (pause !== "handler") await Promise.race([exchange.firstChunk, exchange.answer]);
  if (pause) await exchange.until("paused");
  exchange.leave();
  if (pause) {
    await sleep(GRACE_MS);
    await exchange.control("resume");
  }
  await exchange.checkScope();
}

const CASES = {
  "GET": (...args) => compare(...args, "GET"),
  "HEAD": (...args) => compare(...args, "HEAD"),
  "left before the response": (...args) => leave(...args, "handler"),
  "left during the body": (server, wiring, answer) =>
    leave(server, wiring, answer, answer.includes("rows") ? "body" : undefined),
};

/**
 * Gives the number of cases, and a line for each that went wrong.
 *
 * @param server Its `port`. `failing` matches the answers that fail without withScope too.
 * `admitted` has the changes that the manual names, which `streams: false` must avoid.
 */
export async function runTable(server) {
  const queue = [];
  for (const [wiring, answers] of Object.entries(await getJson(server.port, "/answers"))) {
    for (const answer of answers) {
      queue.push(...Object.keys(CASES).map((name) => [wiring, answer, name]));
    }
  }
  const [cases, problems] = [queue.length, []];
  await Promise.all(Array.from({ length: AT_A_TIME }, async () => {
    while (queue.length > 0) {
      const [wiring, answer, name] = queue.shift();
      await CASES[name](server, wiring, answer)
        .catch(({ message }) => problems.push(`${wiring} ${answer} ${name}: ${message}`));
    }
  }));
  return { cases, problems: problems.sort() };
}
