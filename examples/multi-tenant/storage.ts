import { Container } from 'mortise-di';
import { type DatabaseServer, type Pool, Transaction } from './database.js';

function openPool(database: DatabaseServer, tenant: string): Promise<Pool> {
  return database.connect(tenant);
}

// The pool is private, so the features can reach a tenant's data only through the request's transaction.
export const storage = new Container({ name: 'storage' })
  .strict()
  .declareScoped<{ tenant: string }>('tenant')
  .registerScoped('pool', openPool, { inject: ['database', 'tenant'], per: 'tenant', dispose: (pool) => pool.end() })
  .registerScoped('transaction', Transaction, {
    inject: ['pool'],
    dispose: (transaction, { failed }) => (failed ? transaction.rollback() : transaction.commit()),
  })
  .expose('transaction');
