// Plain classes, which know neither the container nor the elements.
export class PriceFormat {
  constructor(private readonly currency: string, private readonly rate = 1) {}

  format(cents: number): string {
    const amount = cents * this.rate / 100;
    return amount.toLocaleString("en", { style: "currency", currency: this.currency });
  }
}

export interface Activity {
  note(text: string): void;
}

export class Basket {
  cents = 0;

  constructor(readonly title: string, private readonly activity: Activity) {
    activity.note(`${title} opened`);
  }

  add(cents: number): void {
    this.cents += cents;
  }

  abandon(): void {
    this.activity.note(`${this.title} closed with ${this.cents} cents`);
  }
}
