import { Container } from 'mortise-di';
import { infrastructure, type Database } from './infrastructure.js';

export class Parcels {
  constructor(private readonly db: Database) {}

  send(order: number): void {
    this.db.insert(`parcel for order ${order}`);
  }
}

export const shipping = new Container().strict().import(infrastructure).registerSingleton('parcels', Parcels, ['db']);
