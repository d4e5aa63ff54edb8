import { AsyncLocalStorage } from 'node:async_hooks';
import { Container } from 'mortise-di';
import { Transaction } from './support/transaction.js';

export const app = new Container({ context: new AsyncLocalStorage() })
  .declareScoped<{ requestId: string }>('requestId')
  .registerScoped('transaction', Transaction, {
    dispose: (transaction, { failed }) => (failed ? transaction.rollback() : transaction.commit()),
  });
