import type { Item } from "./menu.ts";

export interface Offer {
  name: string;
  /** How many cents it takes off the order. */
  discount(items: Item[]): number;
}

export interface Clock {
  now(): Date;
}

export class SecondCoffee implements Offer {
  name = "second coffee half price";

  discount(items: Item[]): number {
    const second = items.filter(({ name }) => name === "coffee")[1];
    return Math.floor((second?.cents ?? 0) / 2);
  }
}

export class HappyHour implements Offer {
  name = "happy hour";

  constructor(private readonly clock: Clock, private readonly hour = 16) {}

  discount(items: Item[]): number {
    return this.clock.now().getHours() === this.hour ? 25 * items.length : 0;
  }
}
