import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import {
  advance,
  errorsOf,
  expectEndsAfter,
  expectFulfilled,
  hookLog,
  never,
  plain,
  sleep,
  throwing,
  useFakeClock,
  watch,
} from '../clock.js';

useFakeClock();

const failure = new Error('No tables.');
const failsAfter = (ms) => () => sleep(ms).then(throwing(failure));

it('waits for a stop hook that release() is running before it stops the dependencies', async () => {
  const { log, hooks } = hookLog();
  const app = await new Container()
    .registerSingleton('db', plain, hooks('db', 'stop'))
    .registerSingleton('consumer', ({ db }) => ({}), hooks('consumer', 'stop', { stop: () => sleep(10) }))
    .start();
  const released = watch(app.release('consumer'));
  await advance(1);
  const disposed = watch(app.dispose());
  await advance(8);
  expect(log).toEqual(['stop consumer']);
  await advance(1);
  expect(log).toEqual(['stop consumer', 'stop db']);
  [released, disposed].forEach(expectFulfilled);
});

it("releases a scope's instance while a sibling scope is building the same key", async () => {
  const { log, hooks } = hookLog();
  let builds = 0;
  const app = new Container().registerScoped('conn', () => (builds++ ? never() : {}), hooks('conn', 'dispose'));
  const [holder, waiter] = [app.createScope(), app.createScope()];
  holder.resolve('conn');
  watch(waiter.resolveAsync('conn'));
  await holder.release('conn');
  expect(log).toEqual(['dispose conn']);
});

it("stops a tenant's singleton before the root's under it when the root's start fails", async () => {
  const { log, hooks } = hookLog();
  const app = new Container()
    .registerSingleton('db', plain, hooks('db', 'stop'))
    .registerSingleton('schema', failsAfter(10));
  const tenant = app.createScope().registerSingleton('consumer', ({ db }) => ({}), hooks('consumer', 'stop'));
  const started = watch(app.start());
  await tenant.start({ only: ['consumer'] });
  await advance(10);
  expect(errorsOf(started, 'START_FAILED')).toEqual([failure]);
  expect(log).toEqual(['stop consumer', 'stop db']);
});

it("reports a rollback's later errors from the dispose() whose deadline ended the start", async () => {
  const closing = new Error('Could not close.');
  const app = new Container()
    .registerSingleton('pool', plain, { dispose: throwing(closing) })
    .registerSingleton('repo', ({ pool }) => ({}), { dispose: () => sleep(20) })
    .registerSingleton('schema', async ({ repo }) => Promise.reject(failure));
  const started = watch(app.start());
  await advance(5);
  const disposed = watch(app.dispose({ timeout: 1 }));
  await advance(15);
  expect(errorsOf(started, 'START_FAILED')).toEqual([failure]);
  expect(errorsOf(disposed, 'DISPOSE_FAILED')).toContain(closing);
});

it("reports what a failed build's transients throw after a deadline has ended the start", async () => {
  const closing = new Error('Could not close.');
  const app = new Container()
    .registerTransient('socket', plain, { dispose: throwing(closing) })
    .registerTransient('conn', ({ socket }) => ({}), { dispose: () => sleep(50) })
    .registerSingleton('db', throwing(failure), ['conn']);
  const started = watch(app.start());
  await advance(5);
  const disposed = watch(app.dispose({ timeout: 1 }));
  await advance(45);
  expect(errorsOf(started, 'START_FAILED')).toEqual([failure]);
  expect(errorsOf(disposed, 'DISPOSE_FAILED')).toContain(closing);
});

it('does not let a second dispose() extend the limit of a running disposer', async () => {
  const app = await new Container().registerSingleton('pool', plain, { dispose: never }).start();
  const first = watch(app.dispose({ disposerTimeout: 200 }));
  await advance(180);
  watch(app.dispose({ disposerTimeout: 150 }));
  await expectEndsAfter(20, first);
  expect(errorsOf(first, 'DISPOSE_FAILED')).toEqual(['TIMEOUT pool']);
});

it('ends while a tenant whose stop hook was cut off is still disposing', async () => {
  const app = new Container();
  const tenant = await app
    .createScope()
    .registerSingleton('consumer', plain, { stop: () => sleep(50), dispose: () => sleep(10) })
    .start();
  const calls = [tenant.dispose({ signal: AbortSignal.abort() }), app.dispose({ timeout: 1_000 })].map(watch);
  await advance(50);
  calls.forEach(expectFulfilled);
});

describe('after a start has given up on a build', () => {
  /** The instances of `db` are 1, 2 and so on, and each takes 30 ms to build. */
  function withSlowDb(options) {
    let builds = 0;
    const open = async () => {
      const id = ++builds;
      await sleep(30);
      return id;
    };
    return new Container().registerSingleton('db', open, options);
  }

  it.each([
    ['the root', (app) => app],
    ['a scope', (app) => app.createScope()],
  ])(
    'disposes what the next failed start built, while the late instance of %s is still closing',
    async (_, starter) => {
      const disposed = [];
      let caches = 0;
      const app = withSlowDb({ dispose: (id) => disposed.push(id) && id === 1 && sleep(100) })
        .registerSingleton('cache', () => sleep(30).then(() => ++caches), { dispose: (id) => id === 2 && sleep(200) })
        .registerSingleton('stuck', never);
      watch(starter(app).start({ timeout: 5 }));
      await advance(5);
      const second = watch(app.start({ timeout: 60 }));
      await advance(1_000);
      expect(errorsOf(second, 'START_FAILED')).toEqual(['TIMEOUT stuck']);
      expect(disposed).toEqual([1, 2]);
    },
  );

  it("stops the live instance without waiting for the late one's stop hook", async () => {
    const stopped = [];
    const app = withSlowDb({ stop: (id) => stopped.push(id) && id === 1 && sleep(1_000) });
    watch(app.start({ timeout: 5 }));
    await advance(30);
    watch(app.start());
    await advance(30);
    watch(app.dispose());
    await advance();
    expect(stopped).toEqual([1, 2]);
    await advance(1_000);
  });
});

it("keeps the root's limit on a late build's disposer when a tenant's shutdown ends before it", async () => {
  const app = new Container()
    .registerScoped('tx', () => sleep(20), { dispose: never })
    .registerScoped('cart', () => ({}), { dispose: () => sleep(20) });
  const tenant = app.createScope();
  tenant.resolve('cart');
  watch(tenant.resolveAsync('tx'));
  watch(tenant.dispose({ timeout: 10 }));
  const disposal = watch(app.dispose({ disposerTimeout: 50 }));

  await expectEndsAfter(70, disposal);

  expect(errorsOf(disposal, 'DISPOSE_FAILED')).toEqual(['TIMEOUT tx']);
});
