import type { Transaction } from "./database.ts";

export interface Order {
  id: number;
  customer: string;
  cents: number;
}

const PAGE = 100;

export class Orders {
  constructor(private readonly transaction: Transaction) {}

  add(customer: string, cents: number): Order {
    const { lastInsertRowid } = this.transaction.sql
      .prepare("INSERT INTO orders (customer, cents) VALUES (?, ?)").run(customer, cents);
    return { id: Number(lastInsertRowid), customer, cents };
  }

  /** The orders after this id, oldest first. A negative limit is none. */
  list(after = 0, limit = -1): Order[] {
    return this.transaction.sql.prepare("SELECT * FROM orders WHERE id > ? ORDER BY id LIMIT ?")
      .all(after, limit)
      .map((row) => ({
        id: Number(row.id),
        customer: String(row.customer),
        cents: Number(row.cents),
      }));
  }

  /** Every order as a line of JSON. Each page is read only when it is asked for. */
  *export(): Generator<string> {
    for (let page = this.list(0, PAGE); page.length > 0; page = this.list(page.at(-1)!.id, PAGE)) {
      yield page.map((order) => `${JSON.stringify(order)}\n`).join("");
    }
  }
}
