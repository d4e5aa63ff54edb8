import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as turn } from 'node:timers/promises';
import { ambient, Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';

const TENANTS = 50;
const REQUESTS = 5_000;
const range = (length) => Array.from({ length }, (_, i) => i);

/** Waits 0 to 6 turns of the event loop, so that requests overtake each other the same way on every run. */
async function stagger(id, salt) {
  for (let turns = (id * salt + (id >> 4)) % 7; turns > 0; turns--) await turn();
}

/** Starts every request at once, and calls the root's `dispose()` when `shutDownAfter` of them have ended. */
async function serve(shutDownAfter) {
  const pools = [];
  const transactions = [];

  async function openPool({ tenant }) {
    await stagger(tenant, 3);
    return pools[pools.push({ tenant, closes: 0, inUse: 0, inUseAtClose: 0 }) - 1];
  }
  function closePool(pool) {
    pool.closes++;
    pool.inUseAtClose += pool.inUse;
  }
  function begin({ pool }) {
    pool.inUse++;
    return transactions[transactions.push({ pool, outcomes: [] }) - 1];
  }
  async function end(transaction, { failed }) {
    await turn();
    transaction.pool.inUse--;
    transaction.outcomes.push(failed ? 'rollback' : 'commit');
  }

  // Each tenant's scope registers its own pool.
  const storage = new Container()
    .declareScoped('tenant', 'pool')
    .registerScoped('transaction', begin, { dispose: end })
    .registerSingleton('metrics', (currentPool) => ({ currentPool }), [ambient('pool')]);
  const app = await new Container({ context: new AsyncLocalStorage() }).strict().import(storage).start();
  const scopes = range(TENANTS).map((tenant) =>
    app.createScope({ tenant }).registerSingleton('pool', openPool, { dispose: closePool }),
  );

  let ended = 0;
  let disposal;
  async function handle(scope, id) {
    await stagger(id, 1);
    const { pool } = await scope.resolveAsync('transaction');
    await stagger(id, 2);
    const seen = [pool.tenant, scope.resolve('metrics').currentPool().tenant, pool.closes];
    if (++ended === shutDownAfter) disposal = app.dispose();
    return seen;
  }

  const requests = range(REQUESTS).map((id) => scopes[id % TENANTS].withScope((scope) => handle(scope, id)));
  if (shutDownAfter === 0) disposal = app.dispose();
  const seen = await Promise.all(requests);
  await disposal;
  return { seen, pools, transactions };
}

describe('5,000 concurrent requests over 50 tenants', () => {
  it.each([
    ['before any pool is open', 0],
    ['when half have ended', REQUESTS / 2],
  ])('open and close exactly 50 pools, with a shutdown that begins %s', async (_, shutDownAfter) => {
    const { seen, pools, transactions } = await serve(shutDownAfter);

    // Each request saw its own tenant's pool, directly and through `ambient`, and saw it open.
    expect(seen).toEqual(range(REQUESTS).map((id) => [id % TENANTS, id % TENANTS, 0]));
    expect(pools.sort((a, b) => a.tenant - b.tenant)).toEqual(
      range(TENANTS).map((tenant) => ({ tenant, closes: 1, inUse: 0, inUseAtClose: 0 })),
    );
    expect(transactions.map(({ outcomes }) => outcomes.join())).toEqual(Array(REQUESTS).fill('commit'));
  });
});
