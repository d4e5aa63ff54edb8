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

export const billing = new Container()
  .strict()
  .import(storage)
  .registerValue('billingConfig', { currency: 'EUR' })
  .registerScoped('invoiceRepo', InvoiceRepo, ['transaction'])
  .registerScoped('invoices', Invoices, ['invoiceRepo', 'billingConfig']);
