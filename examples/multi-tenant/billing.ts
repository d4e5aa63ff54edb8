import { Container } from 'mortise-di';
import type { Transaction } from './database.js';
import { storage } from './storage.js';

export class InvoiceRepo {
  constructor(private readonly transaction: Transaction) {}

  add(line: string): void {
    this.transaction.insert('invoices', line);
  }

  all(): string[] {
    return this.transaction.select('invoices');
  }
}

export class Invoices {
  constructor(
    private readonly repo: InvoiceRepo,
    private readonly config: { currency: string },
  ) {}

  charge(item: string, price: number): void {
    this.repo.add(`${item}: ${price} ${this.config.currency}`);
  }

  list(): string[] {
    return this.repo.all();
  }
}

// `config` and `repo` are private, so the projects module can use the same names.
export const billing = new Container({ name: 'billing' })
  .strict()
  .import(storage)
  .registerValue('config', { currency: 'EUR' })
  .registerScoped('repo', InvoiceRepo, ['transaction'])
  .registerScoped('invoices', Invoices, ['repo', 'config'])
  .expose('invoices');
