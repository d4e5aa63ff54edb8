import { Container } from 'mortise-di';
import { type Pool, Transaction } from './database.js';

// The app has no pool of its own. Each tenant's scope registers one, in tenants.ts.
export const storage = new Container()
  .strict()
  .declareScoped<{ pool: Pool }>('pool')
  .registerScoped('transaction', Transaction, {
    inject: ['pool'],
    dispose: (transaction, { failed }) => (failed ? transaction.rollback() : transaction.commit()),
  });
