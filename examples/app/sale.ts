import type { Catalog } from './catalog.js';
import type { Journal } from './journal.js';

export interface SaleDeps {
  catalog: Catalog;
  journal: Journal;
}

/** Made from two services and one run-time argument, so it comes from a factory. */
export class Sale {
  constructor(
    private readonly deps: SaleDeps,
    private readonly item: string,
  ) {}

  async record(reference: string): Promise<string> {
    const cents = this.deps.catalog.priceOf(this.item);
    const receipt = `${this.item} for ${(cents / 100).toFixed(2)}`;
    await this.deps.journal.append(`${reference} ${receipt}`);
    return receipt;
  }
}
