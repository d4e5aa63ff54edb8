import { Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { Container, type Started } from 'mortise-di';
import { runApp } from 'mortise-di/node';
import { commit, Invoices, type Order } from './invoices';

const services = new Container()
  .strict()
  .registerSingleton('redis', () => new Redis(process.env.REDIS_URL!, { maxRetriesPerRequest: null }), {
    dispose: (redis) => redis.quit(),
  })
  .declareScoped<{ jobId: string }>('jobId')
  .registerScoped('transaction', ({ redis }) => redis.multi(), {
    // ioredis sends nothing before exec(), so a failed job has nothing to roll back.
    dispose: (transaction, { failed }) => (failed ? undefined : commit(transaction)),
  })
  .registerScoped('invoices', Invoices, ['redis', 'transaction', 'jobId']);

function createWorker({ container, redis }: { container: Started<typeof services>; redis: Redis }) {
  return new Worker<Order>(
    'invoices',
    (job) => container.withScope({ jobId: job.id! }, (scope) => scope.resolve('invoices').write(job.data)),
    { connection: redis, concurrency: 10, autorun: false },
  );
}

const wiring = services.fork().registerSingleton('worker', createWorker, {
  start: (worker) => void worker.run(), // run() resolves only when the worker closes, so don't return it.
  stop: (worker) => worker.close(), // Takes no more jobs, and waits for those that are running.
});

await runApp(wiring, { stopTimeout: Number(process.env.STOP_TIMEOUT ?? 20_000) });
