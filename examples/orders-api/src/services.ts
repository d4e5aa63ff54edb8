import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, optional } from 'mortise-di';
import { configSchema } from './config.js';
import { migrate } from './db/migrate.js';
import { openPool } from './db/pool.js';
import { Transaction } from './db/transaction.js';
import { createLogger } from './logger.js';
import { OrderService } from './order-service.js';
import { OrderStore } from './order-store.js';

/** Everything but HTTP. It builds nothing, so tests can fork it. */
export const services = new Container({ context: new AsyncLocalStorage() })
  .strict()
  .registerValue('env', process.env)
  .registerSingleton('config', ({ env }) => env, { schema: configSchema })
  .declareScoped<{ requestId: string }>('requestId')
  .registerSingleton('logger', createLogger, ['config', ambient(optional('requestId'))])
  .registerSingleton('pool', openPool, { init: migrate, dispose: (pool) => pool.end() })
  .registerScoped('transaction', ({ pool }) => Transaction.begin(pool), {
    dispose: (transaction, { failed }) => (failed ? transaction.rollback() : transaction.commit()),
    abort: (transaction) => transaction.abort(),
  })
  .registerScoped('store', OrderStore, ['transaction'])
  .registerScoped('orders', OrderService);
