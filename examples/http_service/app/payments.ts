export class Declined extends Error {}

export interface Payments {
  /** Rejects with `Declined` if the customer cannot pay. */
  charge(customer: string, cents: number): Promise<void>;
}

/** Stands in for a payment provider: it takes a moment, and declines large amounts. */
export class SandboxPayments implements Payments {
  constructor(private readonly limit = 10_000) {}

  async charge(_customer: string, cents: number): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve));
    if (cents > this.limit) throw new Declined("The amount is over the limit");
  }
}
