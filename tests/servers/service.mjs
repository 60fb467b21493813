// The service that every server runs. It records what happens to each request's scope.
import { AsyncLocalStorage } from "node:async_hooks";
import { buildContainer, defineScope, provider, token, withScope } from "../../dist/esm/mod.js";

/** Something that happens once, and that either side of a test can wait for. */
export function occasion() {
  let happen;
  const promise = new Promise((resolve) => happen = resolve);
  return Object.assign(promise, { happen });
}

/** What a test knows of one request. */
export class Visit {
  opened = 0;
  closed = 0;
  lateUses = 0;
  failsToClose = false;
  /** The handler or the body has come to the point where it waits for `resume`. */
  paused = occasion();
  resume = occasion();
  /** The server has seen the connection close. */
  left = occasion();
  ended = occasion();

  constructor(id) {
    this.id = id;
  }

  async pause() {
    this.paused.happen();
    await this.resume;
  }
}

class Transaction {
  user = "nobody";

  constructor(visit) {
    this.visit = visit;
    visit.opened++;
  }

  use() {
    if (this.visit.closed) this.visit.lateUses++;
    return this.visit.id;
  }

  close() {
    this.visit.closed++;
    this.visit.ended.happen();
    if (this.visit.failsToClose) throw new Error(`Cannot close ${this.visit.id}`);
  }
}

/** A singleton that follows the running request. */
class Logger {
  constructor(transaction) {
    this.transaction = transaction;
  }
}

const encode = (text) => new TextEncoder().encode(text);

async function* rows(transaction, { pause = false, fail = false } = {}) {
  try {
    for (const row of [1, 2, 3]) {
      if (row === 2 && pause) await transaction.visit.pause();
      if (row === 2 && fail) throw new Error("The body failed");
      await new Promise((resolve) => setTimeout(resolve));
      yield encode(`${transaction.use()}:${row}\n`);
    }
  } finally {
    transaction.use();
  }
}

/** Each gives the body: text, `null`, or an async iterable to stream. */
const ROUTES = {
  "/text": (transaction) => transaction.use(),
  "/empty": () => null,
  "/throw": () => {
    throw new Error("The handler failed");
  },
  "/paused-text": async (transaction, logger) => {
    await transaction.visit.pause();
    return `${transaction.use()} ${logger.transaction().use()}`;
  },
  "/paused-then-stream": async (transaction) => {
    await transaction.visit.pause();
    transaction.use();
    return rows(transaction);
  },
  "/stream": (transaction) => rows(transaction),
  "/paused-stream": (transaction) => rows(transaction, { pause: true }),
  "/failing-stream": (transaction) => rows(transaction, { pause: true, fail: true }),
  "/shared": async function* (transaction) {
    yield encode(`${transaction.user}\n`);
    yield* rows(transaction);
  },
};

export const COOKIES = ["a=1; Path=/", "b=2; Expires=Thu, 01 Jan 2099 00:00:00 GMT"];

export function createService() {
  const visits = new Map();
  const reported = [];
  const storage = new AsyncLocalStorage();
  const Incoming = token("Incoming");
  const PerRequest = defineScope("request", [Incoming]);
  const visitOf = ({ headers }) => visits.get(headers.get?.("x-visit") ?? headers["x-visit"]);
  const container = buildContainer({ currentScope: () => storage.getStore() }).apply((rc) =>
    rc.setRule(Visit, (c) => visitOf(c.get(Incoming)), { lifetime: PerRequest })
      .setManifest(Transaction, [Visit], { lifetime: PerRequest, dispose: (it) => it.close() })
      .setManifest(Logger, [provider(Transaction)])
  );

  return {
    container,
    visits,
    reported,
    visitOf,
    /** `requestOf` picks the request from a handler's arguments. */
    wrapper: (requestOf) =>
      withScope((first) => container.scopeFor(PerRequest, requestOf(first)), {
        storage,
        onError: (error) => reported.push(error),
      }),
    signIn: (scope) => scope.get(Transaction).user = "root",
    route: (scope, path) => ROUTES[path](scope.get(Transaction), scope.get(Logger)),
  };
}
