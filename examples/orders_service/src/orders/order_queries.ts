import type { Sql } from "../platform/database.ts";
import { NotFound, type Order } from "./order.ts";

export interface OrderView extends Order {
  notices: string[];
}

/** Reads that take one statement, and so need no transaction. */
export class OrderQueries {
  constructor(private readonly sql: Sql) {}

  async find(id: string): Promise<OrderView> {
    const [order] = await this.sql.query<OrderView>(
      `SELECT *, ARRAY(SELECT text FROM notices WHERE order_id = $1 ORDER BY id) AS notices
       FROM orders WHERE id = $1`,
      [id],
    );
    if (!order) throw new NotFound("There is no such order");
    return order;
  }
}
