import assert from 'node:assert/strict';
import { after, afterEach, describe, it } from 'node:test';
import { z } from 'zod';
import type { Connection, Pool } from '../src/db/types.js';
import { wiring } from '../src/wiring.js';
import { orderOf, post } from './support/client.js';
import { createDatabase, engine, select, storedReferences } from './support/database.js';
import { until } from './support/until.js';

const POOL_SIZE = 3;
const capacity = engine === 'PGlite' ? 1 : POOL_SIZE;

let waiting = 0;
let inUse = 0;
let beforeStatement: ((sql: string, connection: Connection) => unknown) | undefined;

/** The real pool, with its connections counted and a way to step in before a statement. */
function watch(pool: Pool): Pool {
  return {
    end: () => pool.end(),
    async connect() {
      waiting++;
      const connection = await pool.connect();
      waiting--;
      inUse++;
      return {
        async query(sql, params) {
          await beforeStatement?.(sql, connection);
          return connection.query(sql, params);
        },
        release() {
          inUse--;
          connection.release();
        },
        destroy() {
          inUse--;
          connection.destroy();
        },
      };
    },
  };
}

const database = await createDatabase();
const env = { ...database.env, LOG_LEVEL: 'silent', PORT: '0', POOL_SIZE: String(POOL_SIZE) };
const app = await wiring.fork().override('env', env).decorate('pool', watch).start();
const { pool, server } = app.export();
const url = server.listeningOrigin;

describe(`requests, on ${engine}`, () => {
  afterEach(async () => {
    beforeStatement = undefined;
    await select(pool, 'TRUNCATE orders, order_lines');
  });

  after(async () => {
    await app.dispose();
    await database.drop();
  });

  it('stores an order and reads it back', async () => {
    const created = await post(url, orderOf('a', 'chisel', 'mallet'));
    assert.equal(created.status, 201);
    const order = z.looseObject({ id: z.uuid(), totalCents: z.literal(8400) }).parse(await created.json());
    assert.deepEqual(await (await fetch(`${url}/orders/${order.id}`)).json(), order);
  });

  it('refuses a bad order, bad JSON and an unknown id', async () => {
    assert.equal((await post(url, { reference: 'a', lines: [] })).status, 400);
    assert.equal((await post(url, undefined)).status, 400);
    assert.equal((await fetch(`${url}/orders/${crypto.randomUUID()}`)).status, 404);
  });

  it('leaves no row when a request fails halfway', async () => {
    const inserts: string[] = [];
    beforeStatement = (sql) => sql.startsWith('INSERT') && inserts.push(sql);
    assert.equal((await post(url, orderOf('a', 'chisel', 'anvil'))).status, 422);
    assert.equal(inserts.length, 2);
    assert.deepEqual(await storedReferences(pool), []);
    assert.deepEqual(await select(pool, 'SELECT * FROM order_lines'), []);
  });

  it('keeps the transactions of concurrent requests apart', async () => {
    const orders = Array.from({ length: 40 }, (_, i) => orderOf(`r${i}`, 'chisel', i % 2 ? 'anvil' : 'mallet'));
    const statuses = await Promise.all(orders.map(async (order) => (await post(url, order)).status));
    assert.deepEqual(
      statuses,
      orders.map((_, i) => (i % 2 ? 422 : 201)),
    );
    const good = orders.filter((_, i) => i % 2 === 0).map((order) => order.reference);
    assert.deepEqual(await storedReferences(pool), good.sort());
  });

  it('gives no success when the database refuses the commit', async () => {
    let commits = 0;
    beforeStatement = (sql) => sql === 'COMMIT' && commits++;
    assert.equal((await post(url, orderOf('a', 'chisel'))).status, 201);
    assert.equal((await post(url, orderOf('a', 'mallet'))).status, 409);
    assert.equal(commits, 2);
    assert.deepEqual(await select(pool, 'SELECT sku FROM order_lines'), [{ sku: 'chisel' }]);
  });

  it('gives no success when the commit quietly turns into a rollback', async () => {
    beforeStatement = (sql, connection) => sql === 'COMMIT' && connection.query('SELECT 1 / 0').catch(() => {});
    assert.equal((await post(url, orderOf('a', 'chisel'))).status, 500);
    assert.deepEqual(await storedReferences(pool), []);
  });

  it('refuses a query that comes after its transaction has ended', async () => {
    let late: Promise<unknown> | undefined;
    const work = app.withScope({ requestId: 'test' }, async (scope) => {
      const store = await scope.resolveAsync('store');
      late = until(() => inUse === 0).then(() => store.addOrder('late'));
      await Promise.all([Promise.reject(new Error('The other branch failed.')), late]);
    });
    await assert.rejects(work, /other branch/);
    await assert.rejects(Promise.resolve(late), /transaction has ended/);
    assert.deepEqual(await storedReferences(pool), []);
  });

  // PGlite runs in this process, so it has no connection to lose.
  if (engine === 'PostgreSQL') {
    it('gives no success, and goes on serving, when the connection is lost before the commit', async () => {
      beforeStatement = (sql, connection) =>
        sql === 'COMMIT' && connection.query('SELECT pg_terminate_backend(pg_backend_pid())').catch(() => {});
      assert.equal((await post(url, orderOf('lost', 'chisel'))).status, 500);
      beforeStatement = undefined;
      assert.equal((await post(url, orderOf('next', 'chisel'))).status, 201);
      assert.deepEqual(await storedReferences(pool), ['next']);
    });
  }

  it('leaks no connection when clients hang up, in a transaction or in the queue for one', async () => {
    let paused = true;
    let hungUp = 0;
    beforeStatement = (sql) => sql.startsWith('INSERT INTO order_lines') && until(() => !paused);
    server.server.on('request', (_request, response) => response.on('close', () => hungUp++));

    const clients = new AbortController();
    const requests = Array.from({ length: 8 }, (_, i) => post(url, orderOf(`gone${i}`, 'chisel'), clients.signal));
    await until(() => inUse === capacity && waiting === 8 - capacity);
    clients.abort();
    await Promise.allSettled(requests);
    await until(() => hungUp === 8);
    assert.equal(inUse, capacity, 'a handler that is still running keeps its connection');

    paused = false;
    await until(() => inUse === 0 && waiting === 0);
    const all = await Promise.all(Array.from({ length: capacity }, () => pool.connect()));
    for (const connection of all) connection.release();
    assert.deepEqual(await storedReferences(pool), []);
  });
});
