import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { Agent, request } from 'node:http';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, describe, it } from 'node:test';
import { Transaction } from '../src/db/transaction.js';
import { orderOf, post } from './support/client.js';
import { createDatabase, engine, readBack, select, storedReferences } from './support/database.js';
import { spawnService } from './support/service-process.js';
import { until } from './support/until.js';

const database = await createDatabase();
const env = { ...database.env, PGLITE_DIR: await mkdtemp(join(tmpdir(), 'orders-')) };

async function stored(prefix: string): Promise<string[]> {
  return (await readBack(env, storedReferences)).filter((reference) => reference.startsWith(prefix));
}

/** Resolves once the server has accepted the request. Its body is sent by `finish`, which gives the status. */
async function beginPost(url: string, reference: string) {
  const headers = { 'content-type': 'application/json', expect: '100-continue' };
  const pending = request(`${url}/orders`, { method: 'POST', headers, agent: new Agent({ keepAlive: true }) });
  const status = once(pending, 'response').then(([response]) => response.resume().statusCode, String);
  await once(pending, 'continue');
  return {
    status,
    finish() {
      pending.end(JSON.stringify(orderOf(reference, 'chisel')));
      return status;
    },
  };
}

const references = (prefix: string, length: number) => Array.from({ length }, (_, i) => `${prefix}${i}`).sort();

describe(`the process, on ${engine}`, () => {
  after(async () => {
    await rm(env.PGLITE_DIR, { recursive: true });
    await database.drop();
  });

  it('finishes 200 requests that are in flight at SIGTERM, and exits 0', async (t) => {
    const service = spawnService(t, { ...env, SHUTDOWN_TIMEOUT_MS: '60000' });
    const url = String((await service.logged('listening')).url);
    // Shutdown must not wait for a client that has connected and sends nothing.
    connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
    const sent = references('accepted', 200);
    const requests = await Promise.all(sent.map((reference) => beginPost(url, reference)));

    const early = requests.slice(0, 100).map((pending) => pending.finish());
    await Promise.race(early);
    service.terminate();
    await service.logged('shutting down');
    const late = requests.slice(100).map((pending) => pending.finish());

    assert.deepEqual(await Promise.all([...early, ...late]), Array(200).fill(201));
    assert.deepEqual(await service.exited, { code: 0, stderr: '' });
    assert.deepEqual(await stored('accepted'), sent);
  });

  it('stores exactly the orders it acknowledged when 200 requests race SIGTERM', async (t) => {
    const service = spawnService(t, env);
    const url = String((await service.logged('listening')).url);
    const sent = references('racing', 200);
    const statuses = sent.map((reference) => post(url, orderOf(reference, 'chisel')).then((r) => r.status, String));
    await Promise.race(statuses);
    service.terminate();

    const outcomes = await Promise.all(statuses);
    const acknowledged = sent.filter((_, i) => outcomes[i] === 201);
    assert.notEqual(acknowledged.length, 0);
    assert.deepEqual(await service.exited, { code: 0, stderr: '' });
    assert.deepEqual(await stored('racing'), acknowledged);
  });

  it('stops waiting for a stalled client at the shutdown timeout, and says what was still running', async (t) => {
    const service = spawnService(t, { ...env, SHUTDOWN_TIMEOUT_MS: '100' });
    const stalled = await beginPost(String((await service.logged('listening')).url), 'stalled');
    service.terminate();
    assert.match(await stalled.status, /socket hang up|ECONNRESET/);
    const { code, stderr } = await service.exited;
    assert.equal(code, 1);
    assert.match(stderr, /listener/);
  });

  // PGlite has one connection, so nothing there can hold a lock against a request.
  if (engine === 'PostgreSQL') {
    const locks = {
      'an INSERT': 'LOCK TABLE order_lines',
      // The constraint on references is deferred, so COMMIT waits to see what becomes of this row.
      'the COMMIT': "INSERT INTO orders VALUES ('locked')",
    };
    for (const [statement, takeLock] of Object.entries(locks)) {
      it(`ends on time, with nothing committed, at SIGTERM while ${statement} waits for a lock`, async (t) => {
        const service = spawnService(t, { ...env, SHUTDOWN_TIMEOUT_MS: '200' });
        const url = String((await service.logged('listening')).url);
        await readBack(env, async (pool) => {
          const sql = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
          const waitingQueries = async () => (await select(pool, sql)).length;
          const holder = await Transaction.begin(pool);
          try {
            await holder.query(takeLock);
            const status = post(url, orderOf('locked', 'chisel')).then((response) => response.status, String);
            await until(waitingQueries);
            service.terminate();

            // The lock is held until the process has ended, so only the deadline can end it.
            const { code, stderr } = await service.exited;
            assert.equal(code, 1);
            assert.match(stderr, /listener/);
            assert.doesNotMatch(stderr, /"pool"/, 'the pool did not wait for the stuck connection');
            assert.match(String(await status), /fetch failed/);
            await until(async () => (await waitingQueries()) === 0);
          } finally {
            await holder.rollback();
          }
        });
        assert.deepEqual(await stored('locked'), []);
      });
    }
  }

  it('logs each line with the id of its own request, and with none outside a request', async (t) => {
    const service = spawnService(t, env);
    const url = String((await service.logged('listening')).url);
    const sent = references('logged', 20);
    const responses = await Promise.all(sent.map((reference) => post(url, orderOf(reference, 'chisel'))));
    service.terminate();
    await service.exited;

    const ids = responses.map((response) => response.headers.get('x-request-id'));
    assert.equal(new Set(ids).size, 20);
    assert.deepEqual(
      sent.map((reference) => service.logs.find((line) => line.reference === reference)?.requestId),
      ids,
    );
    assert.equal((await service.logged('shutting down')).requestId, undefined);
  });

  it('refuses to start on bad config, naming the variables and not their values', async (t) => {
    const { code, stderr } = await spawnService(t, { PORT: 'eighty', DATABASE_URL: 'hunter2' }).exited;
    assert.equal(code, 1);
    assert.match(stderr, /PORT/);
    assert.match(stderr, /DATABASE_URL/);
    assert.doesNotMatch(stderr, /hunter2/);
  });
});
