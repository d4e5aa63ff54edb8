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
  throwing,
  useFakeClock,
  watch,
} from '../clock.js';
import { expectRejection, gate } from '../support.js';

useFakeClock();
const boom = new Error('boom');

it.each([
  ['throws', throwing(boom)],
  ['rejects', async () => Promise.reject(boom)],
])('a hook that %s fails the start, which stops what it started and then disposes what it built', async (_, start) => {
  const { log, hooks } = hookLog();
  const app = new Container()
    .registerSingleton('db', plain, hooks('db', 'start stop dispose'))
    .registerSingleton('consumer', ({ db }) => ({}), hooks('consumer', 'start stop dispose'))
    .registerSingleton('server', ({ consumer }) => ({}), hooks('server', 'start stop dispose', { start }))
    .registerSingleton('probe', ({ server }) => ({}), hooks('probe', 'start stop'));
  const error = await expectRejection(app.start(), 'START_FAILED', ['server']);
  expect([error.cause, error.errors]).toEqual([boom, [boom]]);
  await app.dispose();
  expect(log).toEqual([
    ...['start db', 'start consumer', 'start server', 'stop consumer', 'stop db'],
    ...['dispose server (failed)', 'dispose consumer (failed)', 'dispose db (failed)'],
  ]);
});

it('names the key of each failure in its message', async () => {
  const app = new Container()
    .registerSingleton('db', async () => Promise.reject(new Error('refused')))
    .registerSingleton('cache', async () => Promise.reject(new Error('reset')));
  expect((await expectRejection(app.start(), 'START_FAILED')).message).toMatch(/"db".*refused[^]*"cache".*reset/s);
});

it('stops an instance that it started but did not build, and starts it again at the next try', async () => {
  const { log, hooks } = hookLog();
  let tries = 0;
  const app = new Container()
    .registerSingleton('db', plain, hooks('db', 'start stop'))
    .registerSingleton('server', ({ db }) => ({}), { start: () => ++tries === 1 && Promise.reject(boom) });
  app.resolve('db');
  await expectRejection(app.start(), 'START_FAILED');
  expect(log).toEqual(['start db', 'stop db']);
  await (await app.start()).dispose();
  expect(log).toEqual(['start db', 'stop db', 'start db', 'stop db']);
});

it('leaves running what an earlier start() started', async () => {
  const { log, hooks } = hookLog();
  const app = await new Container().registerSingleton('db', plain, hooks('db', 'start stop dispose')).start();
  await expectRejection(
    app.registerSingleton('server', ({ db }) => ({}), { start: throwing(boom) }).start(),
    'START_FAILED',
  );
  expect(log).toEqual(['start db']);
});

describe('a failed start that meets a running request', () => {
  /** The server has started and taken a request, when the consumer's hook fails. */
  function serving(work) {
    const { log, hooks } = hookLog();
    const seen = {};
    const serve = () => void (seen.request = watch(app.withScope((scope) => (scope.resolve('tx'), work))));
    const app = new Container()
      .registerSingleton('pool', plain, hooks('pool', 'dispose'))
      .registerScoped('tx', ({ pool }) => ({}), hooks('tx', 'dispose'))
      .registerSingleton('server', plain, hooks('server', 'start stop', { start: serve }))
      .registerSingleton('consumer', ({ server }) => ({}), { start: throwing(boom) });
    return { app, log, seen, started: watch(app.start()) };
  }

  it('stops the server, and disposes nothing until the request has ended', async () => {
    const work = gate();
    const { log, seen, started } = serving(work.promise);
    await advance(4999);
    expect([started.state, log]).toEqual(['pending', ['start server', 'stop server']]);
    work.open();
    await advance();
    expectFulfilled(seen.request);
    expect(errorsOf(started, 'START_FAILED')).toEqual([boom]);
    expect(log.slice(2)).toEqual(['dispose tx', 'dispose pool (failed)']);
  });

  it('waits 5 seconds at most, and disposes what a longer request uses when that ends', async () => {
    const work = gate();
    const { log, started } = serving(work.promise);
    await expectEndsAfter(5000, started);
    expect(log.slice(2)).toEqual([]);
    work.open();
    await advance();
    expect(log.slice(2)).toEqual(['dispose tx', 'dispose pool (failed)']);
  });

  it('disposes everything once and in order, when dispose() is called meanwhile', async () => {
    const work = gate();
    const { app, log, started } = serving(work.promise);
    await advance(1000);
    const disposed = watch(app.dispose());
    await advance(1000);
    work.open();
    await advance();
    expectFulfilled(disposed);
    expect(errorsOf(started, 'START_FAILED')).toEqual([boom]);
    expect(log).toEqual(['start server', 'stop server', 'dispose tx', expect.stringMatching(/^dispose pool/)]);
  });

  it("keeps to that dispose()'s deadline", async () => {
    const { app, log, started } = serving(never());
    await advance(1000);
    await expectEndsAfter(100, watch(app.dispose({ timeout: 100 })));
    expect(errorsOf(started, 'START_FAILED')).toContain(boom);
    expect(log.slice(2)).toEqual(['dispose tx (failed)', expect.stringMatching(/^dispose pool/)]);
  });

  it('does not wait if no hook ran, and disposes what the request uses once it has ended', async () => {
    const { log, hooks } = hookLog();
    const [work, migration] = [gate(), gate()];
    const app = new Container()
      .registerSingleton('pool', plain, hooks('pool', 'dispose'))
      .registerScoped('tx', ({ pool }) => ({}), hooks('tx', 'dispose'))
      .registerSingleton('schema', () => migration.promise);
    const started = watch(app.start());
    watch(app.withScope((scope) => (scope.resolve('tx'), work.promise)));
    migration.fail(boom);
    await advance();
    expect([errorsOf(started, 'START_FAILED'), log]).toEqual([[boom], []]);
    work.open();
    await advance();
    expect(log).toEqual([expect.stringMatching(/^dispose tx/), 'dispose pool (failed)']);
  });

  it('does not wait for the withScope call that it runs in', async () => {
    const tenant = (scope) => scope.registerSingleton('consumer', plain, { start: throwing(boom) }).start();
    const served = watch(new Container().withScope(tenant));
    await advance();
    expect(errorsOf(served, 'START_FAILED')).toEqual([boom]);
  });
});

it("a dispose() with deadlines ends though a failed start's disposer never does", async () => {
  const { log, hooks } = hookLog();
  const app = new Container()
    .registerSingleton('pool', plain, hooks('pool', 'dispose'))
    .registerSingleton('cache', ({ pool }) => ({}), hooks('cache', 'abort dispose', { dispose: never }))
    .registerSingleton('server', ({ cache }) => Promise.reject(boom));
  const started = watch(app.start());
  await advance();
  const disposed = watch(app.dispose({ timeout: 100, disposerTimeout: 100 }));
  await advance(200);
  expect(disposed.state).not.toBe('pending');
  expect(errorsOf(started, 'START_FAILED')).toContain(boom);
  expect(log).toEqual(['dispose cache (failed)', 'abort cache', expect.stringMatching(/^dispose pool/)]);
});

describe("a scope's failed start", () => {
  it("rolls back its own singletons, and leaves its parent's and its siblings'", async () => {
    const { log, hooks } = hookLog();
    const migration = gate();
    const app = new Container().registerSingleton('pool', async () => ({}), hooks('pool', 'dispose'));
    const tenant = (name) => app.createScope().registerSingleton('repo', ({ pool }) => ({}), hooks(name, 'dispose'));
    const failed = watch(
      tenant('bad')
        .registerSingleton('schema', ({ repo }) => migration.promise)
        .start(),
    );
    await tenant('good').start();
    const pool = app.resolve('pool');
    migration.fail(boom);
    await advance();
    expect([errorsOf(failed, 'START_FAILED'), log]).toEqual([[boom], ['dispose bad (failed)']]);
    expect(app.resolve('pool')).toBe(pool);
  });

  it("does not give up on its parent's build, which another tenant waits for", async () => {
    const { log, hooks } = hookLog();
    const connected = gate();
    const app = new Container().registerSingleton('pool', () => connected.promise, hooks('pool', 'dispose'));
    const tenant = () => app.createScope().registerSingleton('repo', ({ pool }) => ({}));
    const [hasty, patient] = [watch(tenant().start({ timeout: 100 })), watch(tenant().start())];
    await advance(100);
    expect(errorsOf(hasty, 'START_FAILED')).toEqual(['TIMEOUT pool']);
    connected.open({});
    await advance();
    expectFulfilled(patient);
    expect(log).toEqual([]);
  });
});
