import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bundle, freePort, launch, startRedis, until } from './support.js';

test('health and readiness checks', async (t) => {
  const redis = await startRedis(t);
  const PORT = await freePort();
  const env = { REDIS_URL: redis.url, HOST: '127.0.0.1', PORT, DRAIN_MS: 3_000 };
  const app = launch(t, process.execPath, [await bundle(t, 'health', 'main.ts')], { env });
  async function probe(path) {
    const response = await fetch(`http://127.0.0.1:${PORT}${path}`);
    return `${response.status} ${await response.text()}`.trim();
  }
  const readiness = (expected) => until(async () => (await probe('/ready')) === expected);

  await t.test('is ready once it has started', () => readiness('200'));

  await t.test('is alive but not ready while Redis hangs, and then recovers', async () => {
    redis.signal('SIGSTOP');
    await readiness('503 redis');
    assert.equal(await probe('/live'), '200');
    redis.signal('SIGCONT');
    await readiness('200');
  });

  await t.test('on SIGTERM, stops being ready while it still answers, then exits with 0', async () => {
    app.signal('SIGTERM');
    await readiness('503 not taking traffic');
    assert.equal(await probe('/live'), '200');
    assert.equal(await app.exitCode, 0, app.output);
  });
});
