// The services of one request, and the handlers that build them with a container and by hand.
import { buildContainer, defineScope, token, withScope } from "../../dist/esm/mod.js";

export const counts = { opened: 0, closed: 0, lateUses: 0 };

class Database {
  price = (id) => id.length * 100;
}
class Transaction {
  #open = true;
  constructor(database) {
    this.database = database;
    counts.opened++;
  }
  price(id) {
    if (!this.#open) counts.lateUses++;
    return this.database.price(id);
  }
  close() {
    this.#open = false;
    counts.closed++;
  }
}
class Session {
  constructor(request) {
    this.method = request.method;
  }
}
class Orders {
  constructor(transaction) {
    this.transaction = transaction;
  }
  find(id) {
    return Promise.resolve({ id, cents: this.transaction.price(id) });
  }
}
class Page {
  constructor(session, orders) {
    this.session = session;
    this.orders = orders;
  }
  async render() {
    return JSON.stringify({ method: this.session.method, order: await this.orders.find("o-1") });
  }
}

/** Wraps `answer(page, ...args)`, and closes the transaction when that has settled. */
export function byHand(answer) {
  const database = new Database();
  return async (request, second) => {
    const transaction = new Transaction(database);
    try {
      return await answer(new Page(new Session(request), new Orders(transaction)), request, second);
    } finally {
      transaction.close();
    }
  };
}

export function scoped(answer, options) {
  const Incoming = token("Incoming");
  const lifetime = defineScope("request", [Incoming]);
  const container = buildContainer().apply((rc) =>
    rc.setManifest(Transaction, [Database], { lifetime, dispose: (it) => it.close() })
      .setManifest(Session, [Incoming], { lifetime })
      .setManifest(Orders, [Transaction], { lifetime })
      .setManifest(Page, [Session, Orders], { lifetime })
  );
  const inRequest = withScope((request) => container.createScope(lifetime, request), options);
  return inRequest((scope, request, second) => answer(scope.get(Page), request, second));
}
