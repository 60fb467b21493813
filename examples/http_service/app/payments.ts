import type { Gateway } from "./gateway.ts";

export class Declined extends Error {}

export interface Payments {
  /** Rejects with `Declined` if the customer cannot pay. */
  charge(customer: string, cents: number): Promise<void>;
}

/** Takes small amounts by card, and large ones through the bank. */
export class SandboxPayments implements Payments {
  constructor(private readonly gatewayFor: (name: string) => Promise<Gateway>) {}

  async charge(_customer: string, cents: number): Promise<void> {
    const gateway = await this.gatewayFor(cents < 5_000 ? "card" : "bank");
    if (!await gateway.charge(cents)) throw new Declined("The amount is over the limit");
  }
}
