import assert from 'node:assert/strict';
import { mkdtemp, rm } from 'node:fs/promises';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { it, type TestContext } from 'node:test';
import { z } from 'zod';
import type { NewOrder } from '../src/order-service.js';
import { orderOf } from './support/client.js';
import { createDatabase, engine, readBack, select, storedReferences } from './support/database.js';
import { spawnService } from './support/service-process.js';
import { until } from './support/until.js';

const REQUESTS = 5000;
const CLIENTS = 32;

/** What one request in ten does, by the last digit of its number. The others place a good order. */
const kinds: Record<number, 'duplicate' | 'unknown product' | 'hang-up'> = {
  3: 'duplicate',
  5: 'unknown product',
  7: 'hang-up',
};

function orderFor(number: number): NewOrder {
  const kind = kinds[number % 10];
  // Only COMMIT refuses a duplicate. It alone orders a mallet, so no mallet may ever be stored.
  if (kind === 'duplicate') return orderOf('taken', 'mallet');
  return orderOf(`order${number}`, 'chisel', kind === 'unknown product' ? 'anvil' : 'chisel');
}

type Outcome = number | 'hung up' | 'no reply';

/** Gives the status of a reply that arrived whole. With `hangUpAfter`, it leaves that long after it has sent the order. */
function send(url: string, agent: Agent, order: NewOrder, hangUpAfter?: number): Promise<Outcome> {
  return new Promise((resolve) => {
    const pending = request(`${url}/orders`, {
      method: 'POST',
      agent,
      headers: { 'content-type': 'application/json' },
    });
    let timer: NodeJS.Timeout | undefined;
    const hangUp = () => (resolve('hung up'), pending.destroy());
    pending.on('response', (response) => {
      clearTimeout(timer);
      response.resume().on('close', () => resolve(response.complete ? Number(response.statusCode) : 'no reply'));
    });
    pending.on('error', () => resolve('no reply'));
    pending.end(JSON.stringify(order), () => {
      if (hangUpAfter !== undefined) timer = setTimeout(hangUp, hangUpAfter);
    });
  });
}

async function startService(t: TestContext, env: Record<string, string>) {
  const service = spawnService(t, env);
  return { ...service, url: String((await service.logged('listening')).url) };
}

it(`loses nothing in ${REQUESTS} requests with hang-ups, failing commits and a SIGTERM, on ${engine}`, async (t) => {
  const database = await createDatabase();
  const env = { ...database.env, PGLITE_DIR: await mkdtemp(join(tmpdir(), 'orders-')), SHUTDOWN_TIMEOUT_MS: '60000' };
  const agent = new Agent({ keepAlive: true });
  t.after(() => rm(env.PGLITE_DIR, { recursive: true }));

  const first = await startService(t, env);
  // A deployment: the next process starts once the first has ended.
  let next: ReturnType<typeof startService> | undefined;
  const second = () => (next ??= first.exited.then(() => startService(t, env)));
  assert.equal(await send(first.url, agent, orderOf('taken', 'chisel', 'chisel')), 201);

  const outcomes: Outcome[] = [];
  let sent = 0;
  async function client() {
    let { url } = first;
    while (sent < REQUESTS) {
      const number = sent++;
      if (number === REQUESTS / 2) first.terminate();
      // From at once to after the reply, so that hang-ups meet every step of a request.
      const hangUpAfter = kinds[number % 10] === 'hang-up' ? Math.floor(number / 10) % 50 : undefined;
      const outcome = (outcomes[number] = await send(url, agent, orderFor(number), hangUpAfter));
      if (sent > REQUESTS / 2 && (outcome === 503 || outcome === 'no reply')) ({ url } = await second());
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, client));

  if (engine === 'PostgreSQL') {
    const sql = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND state LIKE 'idle in trans%'";
    await readBack(env, (pool) => until(async () => (await select(pool, sql)).length === 0));
  }
  // A leaked connection would keep the pool from closing, and the exit code would be 1.
  (await second()).terminate();
  for (const service of [first, await second()]) assert.deepEqual(await service.exited, { code: 0, stderr: '' });

  const [references, lines] = await readBack(env, async (pool) => [
    await storedReferences(pool),
    await select(pool, 'SELECT sku, count(*)::int AS count FROM order_lines GROUP BY sku'),
  ]);
  await database.drop();

  const stored = new Set(z.array(z.string()).parse(references));
  const tally: Record<string, number> = {};
  for (const [number, outcome] of outcomes.entries()) {
    tally[outcome] = (tally[outcome] ?? 0) + 1;
    const kind = kinds[number % 10];
    const expected = kind === 'duplicate' ? 409 : kind === 'unknown product' ? 422 : 201;
    assert.ok([expected, 503, 'no reply', 'hung up'].includes(outcome), `request ${number} got ${outcome}`);
    // A client that hangs up during COMMIT can't know the result.
    if (outcome === 'hung up') continue;
    assert.equal(stored.has(`order${number}`), outcome === 201, `request ${number} got ${outcome}`);
  }
  t.diagnostic(JSON.stringify({ ...tally, stored: stored.size }));
  assert.deepEqual(lines, [{ sku: 'chisel', count: 2 * stored.size }], 'every stored order is whole');
  assert.ok(tally['hung up'] > 0 && tally[409] > 0, 'the load held hang-ups and failing commits');
  assert.ok((tally[503] ?? 0) + (tally['no reply'] ?? 0) <= CLIENTS, 'each client was turned away once at most');
});
