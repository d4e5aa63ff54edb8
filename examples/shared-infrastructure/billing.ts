import { Container } from 'mortise-di';
import { infrastructure, type Database } from './infrastructure.js';

export class Invoices {
  constructor(private readonly db: Database) {}

  issue(order: number): void {
    this.db.insert(`invoice for order ${order}`);
  }
}

export const billing = new Container().strict().import(infrastructure).registerSingleton('invoices', Invoices, ['db']);
