export interface Item {
  name: string;
  cents: number;
}

export class Menu {
  constructor(private readonly prices: ReadonlyMap<string, number>) {}

  find(name: string): Item {
    const cents = this.prices.get(name);
    if (cents !== undefined) return { name, cents };
    const names = [...this.prices.keys()].join(", ");
    throw new RangeError(`There is no ${JSON.stringify(name)} on the menu: ${names}`);
  }
}
