// Runs inside each server under test, and records what happens to each request's scope. The test
// reads the records, and lets a paused request go on, through `control`.
import { AsyncLocalStorage } from "node:async_hooks";
import { buildContainer, defineScope, token, withScope } from "@rulewire/inject";

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const encode = (text) => new TextEncoder().encode(text);

export const storage = new AsyncLocalStorage();
const visits = new Map();

/** One request, which also plays its transaction. Its URL is `/<wiring>/<answer>?id=&pause=`. */
class Visit {
  record = { opened: 0, closing: 0, closed: 0, paused: false, faults: [] };
  resumed = false;
  scope;
  #ended = new AbortController();

  constructor(pausesAt) {
    this.pausesAt = pausesAt;
    // For a client that is to leave, the rows outlast the test's patience unless they are stopped.
    this.rowCount = pausesAt ? 10_000 : 3;
  }

  use() {
    if (this.record.closing) this.record.faults.push("used after its end");
  }

  /** Like `use`, in code that must also have the scope as the current one. */
  useAsCurrent() {
    this.use();
    if (storage.getStore() !== this.scope) this.record.faults.push("not the current scope");
  }

  atEnd(action) {
    this.#ended.signal.addEventListener("abort", action);
  }

  /** A download that the end of the scope would cut off, as with `abortSignal()`. */
  fetch(url) {
    return fetch(url, { signal: this.#ended.signal });
  }

  /** It polls, since workerd does not let one request settle the promise of another. */
  async pause(point) {
    if (point !== this.pausesAt) return;
    this.record.paused = true;
    for (let turn = 0; turn < 3000 && !this.resumed; turn++) await sleep(10);
  }

  async *rows() {
    try {
      for (let row = 1; row <= this.rowCount; row++) {
        if (row === 2) await this.pause("body");
        await sleep(5);
        this.useAsCurrent();
        yield encode(`row ${row}\n`);
      }
    } finally {
      this.use();
    }
  }

  async close() {
    this.record.closing++;
    this.#ended.abort();
    await sleep(10);
    this.record.closed++;
  }
}

export function parse(url) {
  const { pathname, searchParams } = new URL(url, "http://localhost");
  const [, wiring, answer] = pathname.split("/");
  return { wiring, answer, id: searchParams.get("id"), pause: searchParams.get("pause") };
}

export function visitOf(url) {
  const { id, pause } = parse(url);
  if (!visits.has(id)) visits.set(id, new Visit(pause));
  return visits.get(id);
}

/** Answers `/control/record?id=` and `/control/resume?id=`. */
export function control(url) {
  const { answer, id } = parse(url);
  const visit = visits.get(id);
  if (answer === "resume") visit.resumed = true;
  return JSON.stringify(visit?.record ?? {});
}

const Incoming = token("Incoming");
const PerRequest = defineScope("request", [Incoming]);
const container = buildContainer().apply((rc) =>
  rc.setRule("transaction", (c) => {
    const visit = c.get(Incoming);
    visit.record.opened++;
    return { close: () => visit.close() };
  }, { lifetime: PerRequest, dispose: (it) => it.close() })
);

/** A `withScope` whose handlers get the request's visit in place of its scope. */
export function scoped(urlOf, options) {
  const inRequest = withScope((...args) => {
    const visit = visitOf(urlOf(...args));
    visit.scope = container.scopeFor(PerRequest, visit);
    visit.scope.get("transaction");
    return visit.scope;
  }, { storage, ...options });
  return (handler) => inRequest((scope, ...args) => handler(scope.get(Incoming), ...args));
}

/** The same without `withScope`, to compare with. */
export function plain(urlOf) {
  return (handler) => (...args) => handler(visitOf(urlOf(...args)), ...args);
}

/** An answer is given at once, unless its client is to leave before it. */
export function answerWith(answer, visit, ...args) {
  const give = () => (visit.use(), answer(visit, ...args));
  return visit.pausesAt === "handler" ? visit.pause("handler").then(give) : give();
}
