export interface NewOrder {
  /** The client chooses it, so that it can safely send an order again. */
  id: string;
  customer: string;
  sku: string;
  quantity: number;
}

export interface Order extends NewOrder {
  cents: number;
  status: "placed" | "cancelled";
}

export class NotFound extends Error {}

export class Conflict extends Error {}
