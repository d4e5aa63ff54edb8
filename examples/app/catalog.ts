import type { Config } from './config.js';

export class UnknownItem extends Error {
  constructor(item: string) {
    super(`We don't sell "${item}".`);
  }
}

export class Catalog {
  private readonly prices: Map<string, number>;

  constructor({ config }: { config: Config }) {
    this.prices = new Map(Object.entries(config.prices));
  }

  priceOf(item: string): number {
    const price = this.prices.get(item);
    if (price === undefined) throw new UnknownItem(item);
    return price;
  }
}
