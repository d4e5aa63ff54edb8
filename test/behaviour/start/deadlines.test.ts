import { getEventListeners } from 'node:events';
import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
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
import { expectRejection, gate } from '../support.js';

useFakeClock();
const boom = new Error('boom');
const failing = async () => Promise.reject(boom);

describe('start({ timeout })', () => {
  it('names each build that was still running, and disposes what was built', async () => {
    const { log, hooks } = hookLog();
    const started = watch(
      new Container()
        .registerSingleton('cache', plain, hooks('cache', 'start stop dispose'))
        .registerSingleton('db', never)
        .registerSingleton('queue', plain, { init: never })
        .registerSingleton('repo', ({ db }) => ({}))
        .start({ timeout: 100 }),
    );
    await expectEndsAfter(100, started);
    expect(errorsOf(started, 'START_FAILED')).toEqual(['TIMEOUT db', 'TIMEOUT queue']);
    expect(started.error.message).toMatch(/"db"[^]*"queue"/);
    expect(log).toEqual(['dispose cache (failed)']);
  });

  it('names the transient that a singleton waits for', async () => {
    const app = new Container().registerTransient('socket', never).registerSingleton('client', ({ socket }) => ({}));
    const started = watch(app.start({ timeout: 100 }));
    await advance(100);
    expect(errorsOf(started, 'START_FAILED')).toEqual(['TIMEOUT socket']);
  });

  it('names a build that it joined', async () => {
    const app = new Container().registerSingleton('db', never);
    watch(app.resolveAsync('db'));
    const started = watch(app.start({ timeout: 100 }));
    await advance(100);
    expect(errorsOf(started, 'START_FAILED')).toEqual(['TIMEOUT db']);
  });

  it('names each hook that was still running, and stops those that had started', async () => {
    const { log, hooks } = hookLog();
    const started = watch(
      new Container()
        .registerSingleton('db', plain, hooks('db', 'start stop'))
        .registerSingleton('consumer', plain, hooks('consumer', 'start stop', { start: never }))
        .registerSingleton('server', ({ consumer }) => ({}), hooks('server', 'start stop'))
        .start({ timeout: 100 }),
    );
    await expectEndsAfter(100, started);
    expect(errorsOf(started, 'START_FAILED')).toEqual(['TIMEOUT consumer']);
    expect(log).toEqual(['start db', 'start consumer', 'stop db']);
  });

  it('covers builds and hooks together', async () => {
    const app = new Container().registerSingleton('db', () => sleep(60), { start: never });
    await expectEndsAfter(100, watch(app.start({ timeout: 100 })));
  });

  it('lists every real failure before the timeouts', async () => {
    const other = new Error('other');
    const started = watch(
      new Container()
        .registerSingleton('db', never)
        .registerSingleton('mailer', failing)
        .registerSingleton('queue', () => sleep(50).then(throwing(other)))
        .start({ timeout: 100 }),
    );
    await expectEndsAfter(100, started);
    expect(errorsOf(started, 'START_FAILED')).toEqual([boom, other, 'TIMEOUT db']);
    expect([started.error.key, started.error.cause]).toEqual(['mailer', boom]);
  });

  it('holds for a call that waits behind another with no deadline', async () => {
    const app = new Container().registerSingleton('db', never);
    watch(app.start());
    const second = watch(app.start({ timeout: 100 }));
    await expectEndsAfter(100, second);
    expect(errorsOf(second, 'START_FAILED')).toEqual(['TIMEOUT db']);
  });

  it.each([Infinity, 2 ** 31, 2 ** 53])('of %d does not fire early', async (timeout) => {
    const started = watch(new Container().registerSingleton('db', () => sleep(1e9)).start({ timeout }));
    await advance(1e9);
    expectFulfilled(started);
  });

  it('of 0 lets a synchronous wiring start', async () => {
    await new Container().registerSingleton('db', plain, { start() {} }).start({ timeout: 0 });
    expect(vi.getTimerCount()).toBe(0);
  });

  it('leaves no timer after an invalid graph', async () => {
    await expectRejection(
      new Container().registerSingleton('a', ({ b }) => b).start({ timeout: 100 }),
      'INVALID_GRAPH',
    );
  });
});

describe('start({ signal })', () => {
  it('ends the waiting as a timeout does', async () => {
    const controller = new AbortController();
    const started = watch(new Container().registerSingleton('db', never).start({ signal: controller.signal }));
    await advance(1e6);
    expect(started.state).toBe('pending');
    controller.abort();
    await advance();
    expect(errorsOf(started, 'START_FAILED')).toEqual(['TIMEOUT db']);
  });

  it('fails, and starts nothing, if it is aborted already', async () => {
    const { log, hooks } = hookLog();
    const app = new Container().registerSingleton('server', plain, hooks('server', 'start'));
    await expectRejection(app.start({ signal: AbortSignal.abort() }), 'START_FAILED');
    expect(log).toEqual([]);
  });

  it.each([plain, failing])('leaves no listener on the signal', async (provider) => {
    const { signal } = new AbortController();
    await new Container().registerSingleton('db', provider).start({ signal }).catch(plain);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});

describe.each([
  ['a timeout', () => ({ timeout: 60_000 })],
  ['a signal', () => ({ signal: new AbortController().signal })],
])('after a failure, with %s', (_, options) => {
  it('the other builds get 5 seconds', async () => {
    const started = watch(
      new Container().registerSingleton('db', never).registerSingleton('mailer', failing).start(options()),
    );
    await expectEndsAfter(5000, started);
    expect(errorsOf(started, 'START_FAILED')).toEqual([boom, 'TIMEOUT db']);
  });

  it('the other hooks get 5 seconds', async () => {
    const app = new Container()
      .registerSingleton('a', plain, { start: never })
      .registerSingleton('b', plain, { start: failing });
    const started = watch(app.start(options()));
    await expectEndsAfter(5000, started);
    expect(errorsOf(started, 'START_FAILED')).toEqual([boom, 'TIMEOUT a']);
  });

  it.each(['stop', 'dispose'])('each %s hook gets 5 seconds', async (phase) => {
    const { log, hooks } = hookLog();
    const started = watch(
      new Container()
        .registerSingleton('pool', plain, hooks('pool', 'dispose'))
        .registerSingleton('a', ({ pool }) => ({}), { [phase]: never })
        .registerSingleton('b', ({ a }) => ({}), { [phase]: never })
        .registerSingleton('mailer', ({ b }) => failing())
        .start(options()),
    );
    await expectEndsAfter(10_000, started);
    expect(errorsOf(started, 'START_FAILED')).toEqual([boom, 'TIMEOUT b', 'TIMEOUT a']);
    expect(log).toEqual(['dispose pool (failed)']);
  });

  it('the disposer of a service whose init failed gets 5 seconds, and dispose() reports it', async () => {
    const app = new Container().registerSingleton('db', plain, { init: failing, dispose: never });
    const started = watch(app.start(options()));
    await expectEndsAfter(5000, started);
    const disposed = watch(app.dispose());
    await advance();
    expect([errorsOf(started, 'START_FAILED'), errorsOf(disposed, 'DISPOSE_FAILED')]).toEqual([[boom], ['TIMEOUT db']]);
  });
});

describe('after a failure, with neither option', () => {
  it.each([
    ['a build', (slow) => [slow]],
    ['a stop hook', (slow) => [plain, { stop: slow }]],
    ['a disposer', (slow) => [plain, { dispose: slow }]],
  ])('%s is awaited', async (_, registration) => {
    const app = new Container().registerSingleton('db', ...registration(() => sleep(60_000)));
    const started = watch(app.registerSingleton('mailer', failing).start());
    await expectEndsAfter(60_000, started);
    expect(errorsOf(started, 'START_FAILED')).toEqual([boom]);
  });
});

describe('a build that was given up on', () => {
  async function givenUp() {
    const { log, hooks } = hookLog();
    const late = gate();
    const provider = vi.fn(async () => 'second').mockImplementationOnce(() => late.promise);
    const app = new Container()
      .registerSingleton('db', () => provider(), {
        dispose: (db, { failed }) => void log.push(`dispose ${db} ${failed}`),
      })
      .registerSingleton('repo', ({ db }) => (log.push(`build repo on ${db}`), {}), hooks('repo', 'start'));
    watch(app.start({ timeout: 100 }));
    await advance(100);
    return { app, log, late };
  }

  it('is disposed when it arrives, and nothing is built on it', async () => {
    const { app, log, late } = await givenUp();
    late.open('first');
    await advance();
    await app.dispose();
    expect(log).toEqual(['dispose first true']);
  });

  it('holds up no later start(), and does not replace what that built', async () => {
    const { app, log, late } = await givenUp();
    const again = watch(app.start());
    await advance();
    expectFulfilled(again);
    late.open('first');
    await advance();
    expect(app.resolve('db')).toBe('second');
    expect(log).toEqual(['build repo on second', 'start repo', 'dispose first true']);
  });

  it('holds up no dispose(), and is disposed even after that', async () => {
    const { app, log, late } = await givenUp();
    const disposed = watch(app.dispose());
    await advance();
    expectFulfilled(disposed);
    late.open('first');
    await advance();
    expect(log).toEqual(['dispose first true']);
  });

  it('may reject later, with no unhandled rejection', async () => {
    const { app, late } = await givenUp();
    late.fail(boom);
    await advance();
    expect((await app.start()).resolve('db')).toBe('second');
  });

  it('has its transients disposed too', async () => {
    const { log, hooks } = hookLog();
    const late = gate();
    const app = new Container()
      .registerTransient('socket', plain, hooks('socket', 'dispose'))
      .registerSingleton('db', ({ socket }) => late.promise, hooks('db', 'dispose'));
    watch(app.start({ timeout: 100 }));
    await advance(100);
    late.open({});
    await advance();
    expect(log.toSorted()).toEqual(['dispose db (failed)', 'dispose socket (failed)']);
  });

  it('keeps its dependencies open while its disposer runs, but not the next instance of its key', async () => {
    const { log, hooks } = hookLog();
    const late = gate();
    const lateDisposer = gate();
    const provider = vi.fn(async () => 'second').mockImplementationOnce(() => late.promise);
    const app = new Container()
      .registerSingleton('pool', plain, hooks('pool', 'start dispose'))
      .registerSingleton('db', ({ pool }) => provider(), {
        start: throwing(boom),
        dispose: (db) => (log.push(`dispose ${db}`), db === 'first' ? lateDisposer.promise : undefined),
      });
    // A scope's failed start rolls back nothing of its parent, so both instances of db come from one binding.
    watch(app.createScope().start({ timeout: 100 }));
    await advance(100);
    late.open('first');
    await advance();

    const failed = expectRejection(app.start(), 'START_FAILED');
    // The rollback waits up to 5 seconds for running work, which here is the first instance's disposer.
    await advance(5000);
    await failed;
    expect(log).toEqual(['dispose first', 'start pool', 'dispose second']);
    lateDisposer.open();
    await advance();
    expect(log.slice(3)).toEqual(['dispose pool (failed)']);
  });
});

describe('a start hook that was given up on', () => {
  it('holds up no dispose() with a deadline', async () => {
    const app = new Container().registerSingleton('server', plain, { start: never });
    watch(app.start({ timeout: 100 }));
    await advance(100);
    const disposed = watch(app.dispose({ timeout: 100 }));
    await advance(100);
    expect(disposed.state).not.toBe('pending');
  });

  it('holds up no later start()', async () => {
    const start = vi.fn().mockImplementationOnce(never);
    const app = new Container().registerSingleton('server', plain, { start });
    watch(app.start({ timeout: 100 }));
    await advance(100);
    const again = watch(app.start());
    await advance();
    expectFulfilled(again);
    expect(start.mock.calls[1][0]).not.toBe(start.mock.calls[0][0]);
  });
});

describe.each([
  ['an aborted signal', () => ({ signal: AbortSignal.abort() })],
  ['a timeout', () => ({ timeout: 0 })],
])('dispose() with %s', (_, options) => {
  it.each([
    ['build', [never]],
    ['hook', [plain, { start: never }]],
  ])('ends a start() that waits for a %s', async (_, registration) => {
    const app = new Container().registerSingleton('db', ...registration);
    const started = watch(app.start());
    await advance();
    const disposed = watch(app.dispose(options()));
    await advance(1);
    expect(started.state).toBe('rejected');
    expect(disposed.state).not.toBe('pending');
  });

  it("loses none of that start's errors", async () => {
    const app = new Container().registerSingleton('db', never).registerSingleton('mailer', failing);
    const started = watch(app.start());
    await advance();
    watch(app.dispose(options()));
    await advance(1);
    expect(errorsOf(started, 'START_FAILED')).toContain(boom);
  });

  it("ends a scope's start()", async () => {
    const app = new Container();
    const started = watch(app.createScope().registerSingleton('db', never).start());
    await advance();
    watch(app.dispose(options()));
    await advance(1);
    expect(started.state).toBe('rejected');
  });
});

it('start() with a second argument is INVALID_ARGUMENT', async () => {
  await expectRejection(new Container().start({}, {}), 'INVALID_ARGUMENT');
});

it.each([
  [{ timeOut: 100 }],
  [{ timeout: -1 }],
  [{ timeout: NaN }],
  [{ timeout: '100' }],
  [{ timeout: null }],
  [{ timeout: 100, signal: {} }],
  [{ timeout: 100, only: 'db' }],
  [{ only: [42] }],
  [100],
  [null],
  [['db']],
  [new AbortController().signal],
])('start(%o) is INVALID_ARGUMENT, and builds nothing', async (...args) => {
  const provider = vi.fn();
  const app = new Container().registerSingleton('db', () => provider());
  await expectRejection(app.start(...args), 'INVALID_ARGUMENT');
  expect(provider).not.toHaveBeenCalled();
  await app.start({ timeout: undefined, signal: undefined, only: undefined });
  expect(provider).toHaveBeenCalledOnce();
});
