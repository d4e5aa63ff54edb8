import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import type { Pool, Queryable } from '../src/db/types.js';
import { services } from '../src/services.js';
import { wiring } from '../src/wiring.js';
import { orderOf } from './support/client.js';

const env = { LOG_LEVEL: 'silent', PORT: '0' };

/** Records the first word of each statement, and knows one product. */
function fakePool(failOn?: string) {
  const calls: string[] = [];
  const pool: Pool = {
    end: async () => void calls.push('end'),
    connect: async () => ({
      release: () => void calls.push('release'),
      destroy: () => void calls.push('destroy'),
      async query(sql, params) {
        const [command] = sql.split(' ');
        calls.push(command);
        if (command === failOn) throw new Error(`${command} failed`);
        if (command === 'SELECT') return { command, rows: params?.[0] === 'saw' ? [{ priceCents: 500 }] : [] };
        return { command, rows: [{ id: 'order-1' }] };
      },
    }),
  };
  return { pool, calls };
}

async function place(pool: Pool, sku: string) {
  await using app = await services.fork().override('env', env).override('pool', pool).start();
  return await app.withScope({ requestId: 'test' }, async (scope) => {
    const orders = await scope.resolveAsync('orders');
    return orders.place(orderOf('a', sku));
  });
}

describe('with a fake database', () => {
  it('prices an order and commits', async () => {
    const { pool, calls } = fakePool();
    assert.equal((await place(pool, 'saw')).totalCents, 1000);
    assert.deepEqual(calls, ['BEGIN', 'INSERT', 'SELECT', 'INSERT', 'COMMIT', 'release']);
  });

  it('rolls back when a product is unknown', async () => {
    const { pool, calls } = fakePool();
    await assert.rejects(place(pool, 'anvil'), { statusCode: 422 });
    assert.deepEqual(calls, ['BEGIN', 'INSERT', 'SELECT', 'ROLLBACK', 'release']);
  });

  it('gives the connection back when BEGIN fails', async () => {
    const { pool, calls } = fakePool('BEGIN');
    await assert.rejects(place(pool, 'saw'), /BEGIN failed/);
    assert.deepEqual(calls, ['BEGIN', 'release']);
  });

  it('drops the connection, and sends nothing more, when shutdown runs out of time', async () => {
    const { pool, calls } = fakePool();
    const app = await services.fork().override('env', env).override('pool', pool).start();
    const transaction = await new Promise<Queryable>((resolve) => {
      void app.withScope({ requestId: 'test' }, async (scope) => {
        resolve(await scope.resolveAsync('transaction'));
        await new Promise(() => {});
      });
    });
    await assert.rejects(app.dispose({ timeout: 1 }), { code: 'DISPOSE_FAILED' });
    await assert.rejects(transaction.query('INSERT'), /transaction has ended/);
    assert.deepEqual(calls, ['BEGIN', 'destroy']);
  });

  it('answers 500, and hides the cause, when COMMIT fails', async () => {
    const { pool, calls } = fakePool('COMMIT');
    await using app = await wiring.fork().override('env', env).override('pool', pool).start();
    const response = await app.resolve('server').inject({ method: 'POST', url: '/orders', body: orderOf('a', 'saw') });
    assert.equal(response.statusCode, 500);
    assert.deepEqual(response.json(), { error: 'Internal error.' });
    assert.deepEqual(calls.slice(-2), ['COMMIT', 'release']);
  });
});

describe('the wiring', () => {
  it('has no problems', () => {
    assert.deepEqual(wiring.validate(), []);
  });
});
