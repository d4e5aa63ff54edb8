import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { bundle, launch, startRedis, until } from './support.js';

async function startWorker(t, env) {
  // Registered first, so that the client closes before its server does.
  t.after(() => queue.close().then(() => redis.quit()));
  const { url } = await startRedis(t);
  const redis = new Redis(url);
  const queue = new Queue('invoices', { connection: redis });
  const worker = launch(t, process.execPath, [await bundle(t, 'queue', 'main.ts')], {
    env: { REDIS_URL: url, ...env },
  });
  const add = (customer) => queue.add('invoice', { customer }, { jobId: `job-${customer}` });
  return { redis, worker, add };
}

const reaches = (job, state) => until(async () => (await job.getState()) === state);

test('overlapping jobs have a scope each, and only those that succeed commit', async (t) => {
  const { redis, worker, add } = await startWorker(t);
  await redis.set('hold', 1);
  const [ada, nobody, bob] = [await add('ada'), await add('nobody'), await add('bob')];
  for (const customer of ['ada', 'nobody', 'bob']) await worker.prints(`working on ${customer}`);
  await redis.del('hold');
  await Promise.all([reaches(ada, 'completed'), reaches(nobody, 'failed'), reaches(bob, 'completed')]);
  assert.deepEqual(await redis.hgetall('invoices'), { 'job-ada': 'ada', 'job-bob': 'bob' });
});

test('a failed commit fails the job', async (t) => {
  const { redis, add } = await startWorker(t);
  await redis.set('invoices', 'not a hash');
  await reaches(await add('ada'), 'failed');
  assert.match(await redis.hget('bull:invoices:job-ada', 'failedReason'), /WRONGTYPE/);
});

test('on SIGTERM a running job finishes before Redis is closed', async (t) => {
  const { redis, worker, add } = await startWorker(t);
  await redis.set('hold', 1);
  const job = await add('ada');
  await worker.prints('working on ada');
  worker.signal('SIGTERM');
  assert.equal(await Promise.race([worker.exitCode, sleep(300, 'still running')]), 'still running');
  await redis.del('hold');
  assert.equal(await worker.exitCode, 0, worker.output);
  assert.equal(await job.getState(), 'completed');
  assert.deepEqual(await redis.hgetall('invoices'), { 'job-ada': 'ada' });
});

test('a job that outlasts stopTimeout commits nothing, and stays in the queue', async (t) => {
  const { redis, worker, add } = await startWorker(t, { STOP_TIMEOUT: '200' });
  await redis.set('hold', 1);
  const job = await add('ada');
  await worker.prints('working on ada');
  worker.signal('SIGTERM');
  assert.equal(await worker.exitCode, 1);
  assert.match(worker.output, /"worker"/);
  assert.deepEqual(await redis.hgetall('invoices'), {});
  assert.equal(await job.getState(), 'active');
});
