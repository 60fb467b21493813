import type { Sql } from "../platform/database.ts";
import { Conflict, NotFound, type Order } from "./order.ts";

export class Orders {
  constructor(private readonly sql: Sql) {}

  /** Whether it was added. It is not if an order has its id. */
  async addIfNew({ id, customer, sku, quantity, cents, status }: Order): Promise<boolean> {
    const added = await this.sql.query(
      `INSERT INTO orders (id, customer, sku, quantity, cents, status)
       VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (id) DO NOTHING RETURNING id`,
      [id, customer, sku, quantity, cents, status],
    );
    return added.length > 0;
  }

  /** Gives the order, which nobody else can change until the transaction ends. */
  async lock(id: string): Promise<Order> {
    const [order] = await this.sql.query<Order>(
      "SELECT * FROM orders WHERE id = $1 FOR UPDATE",
      [id],
    );
    if (!order) throw new NotFound("There is no such order");
    return order;
  }

  async setStatus(id: string, status: Order["status"]): Promise<void> {
    await this.sql.query("UPDATE orders SET status = $2 WHERE id = $1", [id, status]);
  }
}

export class Inventory {
  constructor(private readonly sql: Sql) {}

  async priceOf(sku: string): Promise<number> {
    const [product] = await this.sql.query<{ cents: number }>(
      "SELECT cents FROM products WHERE sku = $1",
      [sku],
    );
    if (!product) throw new NotFound("There is no such product");
    return product.cents;
  }

  async take(sku: string, quantity: number): Promise<void> {
    const taken = await this.sql.query(
      "UPDATE products SET stock = stock - $2 WHERE sku = $1 AND stock >= $2 RETURNING sku",
      [sku, quantity],
    );
    if (taken.length === 0) throw new Conflict("There is not enough in stock");
  }

  async putBack(sku: string, quantity: number): Promise<void> {
    await this.sql.query("UPDATE products SET stock = stock + $2 WHERE sku = $1", [sku, quantity]);
  }
}

export class Ledger {
  constructor(private readonly sql: Sql) {}

  async record(orderId: string, cents: number): Promise<void> {
    await this.sql.query("INSERT INTO ledger (order_id, cents) VALUES ($1, $2)", [orderId, cents]);
  }
}

/** What a customer is told about an order. */
export class Notices {
  constructor(private readonly sql: Sql) {}

  async add(orderId: string, text: string): Promise<void> {
    await this.sql.query("INSERT INTO notices (order_id, text) VALUES ($1, $2)", [orderId, text]);
  }
}
