import type { Menu } from "./menu.ts";
import type { Offer } from "./offers.ts";

export interface Printer {
  print(label: string, cents: number): void;
}

export class ConsolePrinter implements Printer {
  constructor(private readonly currency: string) {}

  print(label: string, cents: number): void {
    const price = (cents / 100).toLocaleString("en", {
      style: "currency",
      currency: this.currency,
    });
    console.log(label.padEnd(26) + price.padStart(8));
  }
}

export class Till {
  constructor(
    private readonly menu: Menu,
    private readonly offers: Offer[],
    private readonly printer: Printer,
  ) {}

  ringUp(order: string[]): void {
    const items = order.map((name) => this.menu.find(name));
    const discounts = this.offers.map((offer) => ({
      name: offer.name,
      cents: -offer.discount(items),
    }));
    const lines = [...items, ...discounts.filter(({ cents }) => cents !== 0)];
    for (const { name, cents } of lines) this.printer.print(name, cents);
    this.printer.print("total", lines.reduce((sum, { cents }) => sum + cents, 0));
  }
}
