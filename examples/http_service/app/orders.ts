import type { Transaction } from "./database.ts";

export interface Order {
  id: number;
  customer: string;
  cents: number;
}

export class Orders {
  constructor(private readonly transaction: Transaction) {}

  add(customer: string, cents: number): Order {
    const { lastInsertRowid } = this.transaction.sql
      .prepare("INSERT INTO orders (customer, cents) VALUES (?, ?)").run(customer, cents);
    return { id: Number(lastInsertRowid), customer, cents };
  }

  list(): Order[] {
    return this.transaction.sql.prepare("SELECT * FROM orders ORDER BY id").all().map((row) => ({
      id: Number(row.id),
      customer: String(row.customer),
      cents: Number(row.cents),
    }));
  }
}
