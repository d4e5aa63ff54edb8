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

describe('dispose({ timeout })', () => {
  it('reports nothing if all ends in time', async () => {
    const app = await new Container().registerSingleton('server', plain, { stop: () => sleep(99) }).start();
    await expectEndsAfter(99, watch(app.dispose({ timeout: 100 })));
    await app.dispose();
  });

  it('names a stop hook that it cuts off, still calls the rest, and disposes everything', async () => {
    const { log, hooks } = hookLog();
    const app = await new Container()
      .registerSingleton('db', plain, hooks('db', 'stop dispose'))
      .registerSingleton('server', ({ db }) => ({}), hooks('server', 'stop dispose', { stop: never }))
      .start();
    const disposed = watch(app.dispose({ timeout: 100 }));
    await expectEndsAfter(100, disposed);
    expect(errorsOf(disposed, 'DISPOSE_FAILED')).toEqual(['TIMEOUT server']);
    expect(log.map((line) => line.replace(' (failed)', ''))).toEqual([
      'stop server',
      'stop db',
      'dispose server',
      'dispose db',
    ]);
  });

  it('reports each running scope, and each build by its key', async () => {
    const app = new Container().registerSingleton('db', never);
    watch(app.resolveAsync('db'));
    for (const scope of [app, app, app.createScope()]) watch(scope.withScope(never));
    const disposed = watch(app.dispose({ timeout: 100 }));
    await expectEndsAfter(100, disposed);
    expect(errorsOf(disposed, 'DISPOSE_FAILED').sort()).toEqual(['TIMEOUT', 'TIMEOUT', 'TIMEOUT', 'TIMEOUT db']);
  });

  it('names a start hook that it cuts off', async () => {
    const app = new Container().registerSingleton('server', plain, { start: never });
    watch(app.start());
    await advance();
    const disposed = watch(app.dispose({ timeout: 100 }));
    await advance(100);
    expect(errorsOf(disposed, 'DISPOSE_FAILED')).toEqual(['TIMEOUT server']);
  });

  it('is one deadline for the stop hooks and the running work together', async () => {
    const app = await new Container().registerSingleton('server', plain, { stop: () => sleep(60) }).start();
    watch(app.withScope(never));
    await expectEndsAfter(100, watch(app.dispose({ timeout: 100 })));
  });

  it('neither bounds a disposer nor aborts its service, once the waiting is over', async () => {
    const app = await new Container().registerSingleton('db', plain, { dispose: () => sleep(500) }).start();
    const disposed = watch(app.dispose({ timeout: 100 }));
    await expectEndsAfter(500, disposed);
    expectFulfilled(disposed);
  });

  it('keeps the real failures beside the timeouts', async () => {
    const app = await new Container()
      .registerSingleton('server', plain, { stop: never, dispose: throwing(boom) })
      .start();
    const disposed = watch(app.dispose({ timeout: 100 }));
    await advance(100);
    expect(errorsOf(disposed, 'DISPOSE_FAILED')).toEqual(['TIMEOUT server', boom]);
  });

  it('bounds an earlier call that had no deadline, and both get the report', async () => {
    const app = await new Container().registerSingleton('server', plain, { stop: never }).start();
    const first = watch(app.dispose());
    await advance(1000);
    const second = watch(app.dispose({ timeout: 100 }));
    await expectEndsAfter(100, second);
    expect([first, second].map((call) => errorsOf(call, 'DISPOSE_FAILED'))).toEqual([
      ['TIMEOUT server'],
      ['TIMEOUT server'],
    ]);
  });

  it('reports once when two deadlines pass', async () => {
    const app = await new Container()
      .registerSingleton('server', plain, { stop: never, dispose: () => sleep(500) })
      .start();
    const [first] = [100, 200].map((timeout) => watch(app.dispose({ timeout })));
    await advance(600);
    expect(errorsOf(first, 'DISPOSE_FAILED')).toEqual(['TIMEOUT server']);
  });

  it('stays silent if a signal aborts first', async () => {
    const app = await new Container()
      .registerSingleton('server', plain, { stop: never, dispose: () => sleep(500) })
      .start();
    const disposed = watch(app.dispose({ timeout: 100, signal: AbortSignal.abort() }));
    await advance(500);
    expectFulfilled(disposed);
  });

  it('raises no unhandled rejection when a hook that it cut off fails later', async () => {
    const closing = gate();
    const app = await new Container().registerSingleton('server', plain, { stop: () => closing.promise }).start();
    const disposed = watch(app.dispose({ timeout: 100 }));
    await advance(100);
    closing.fail(boom);
    await advance();
    expect(errorsOf(disposed, 'DISPOSE_FAILED')[0]).toBe('TIMEOUT server');
  });

  it("on a scope leaves its parent's and its siblings' work alone", async () => {
    const { log, hooks } = hookLog();
    const work = gate();
    const app = await new Container().registerSingleton('pool', plain, hooks('pool', 'abort dispose')).start();
    const [tenant, sibling] = [app.createScope(), watch(app.withScope(() => work.promise))];
    watch(tenant.withScope(() => work.promise));
    await expectEndsAfter(100, watch(tenant.dispose({ timeout: 100 })));
    work.open();
    await advance();
    expectFulfilled(sibling);
    await app.dispose();
    expect(log).toEqual(['dispose pool']);
  });

  it.each([Infinity, 2 ** 31])('of %d does not fire early', async (timeout) => {
    const slow = () => sleep(1e6);
    const app = await new Container().registerSingleton('db', plain, { stop: slow, dispose: slow }).start();
    const disposed = watch(app.dispose({ timeout, disposerTimeout: timeout }));
    await advance(2e6);
    expectFulfilled(disposed);
  });
});

describe('dispose({ disposerTimeout })', () => {
  it('gives each disposer its own time, names those that overrun, and goes on', async () => {
    const { log, hooks } = hookLog();
    const app = await new Container()
      .registerSingleton('pool', plain, hooks('pool', 'dispose', { dispose: () => sleep(99) }))
      .registerSingleton('cache', ({ pool }) => ({ [Symbol.asyncDispose]: never }))
      .registerValue('socket', {}, { dispose: never })
      .start();
    const disposed = watch(app.dispose({ disposerTimeout: 100 }));
    await expectEndsAfter(299, disposed);
    expect(errorsOf(disposed, 'DISPOSE_FAILED').sort()).toEqual(['TIMEOUT cache', 'TIMEOUT socket']);
    expect(log).toEqual(['dispose pool (failed)']);
  });

  it('does not bound a stop hook', async () => {
    const app = await new Container().registerSingleton('server', plain, { stop: () => sleep(500) }).start();
    const disposed = watch(app.dispose({ disposerTimeout: 100 }));
    await expectEndsAfter(500, disposed);
    expectFulfilled(disposed);
  });

  it('bounds the disposers of an open child scope', async () => {
    const app = new Container().registerScoped('tx', plain, { dispose: never });
    app.createScope().createScope().resolve('tx');
    const disposed = watch(app.dispose({ disposerTimeout: 100 }));
    await expectEndsAfter(100, disposed);
    expect(errorsOf(disposed, 'DISPOSE_FAILED')).toEqual(['TIMEOUT tx']);
  });

  const uses = (scope) => void scope.resolve('tx');
  it.each([
    ['a request that is closing', (app) => app.withScope(uses)],
    ['a scope that is closing', (app, scope = app.createScope()) => (uses(scope), scope.dispose())],
    ["a scope's release", (app, scope = app.createScope()) => (uses(scope), scope.release('tx'))],
    ["the root's release", (app) => (uses(app.createScope()), app.release('pool'))],
  ])('bounds a disposer that was already running in %s', async (_, begin) => {
    const { log, hooks } = hookLog();
    const app = new Container()
      .registerSingleton('pool', plain, hooks('pool', 'dispose'))
      .registerScoped('tx', ({ pool }) => ({}), hooks('tx', 'abort dispose', { dispose: never }));
    const earlier = watch(begin(app));
    await advance(1000);
    const disposed = watch(app.dispose({ disposerTimeout: 100 }));
    await advance(100);
    expect(disposed.state).not.toBe('pending');
    expect(errorsOf(earlier, 'DISPOSE_FAILED')).toEqual(['TIMEOUT tx']);
    expect(log).toEqual([expect.stringMatching(/^dispose tx/), 'abort tx', expect.stringMatching(/^dispose pool/)]);
  });

  it('bounds a disposer that an earlier call with no deadline waits for', async () => {
    const app = await new Container().registerSingleton('db', plain, { dispose: never }).start();
    watch(app.dispose());
    await advance(1000);
    const second = watch(app.dispose({ disposerTimeout: 100 }));
    await advance(100);
    expect(errorsOf(second, 'DISPOSE_FAILED')).toEqual(['TIMEOUT db']);
  });

  it('bounds the disposer of a build that failed', async () => {
    const app = new Container().registerSingleton('db', plain, { init: throwing(boom), dispose: never });
    watch(app.resolveAsync('db'));
    await advance();
    const disposed = watch(app.dispose({ disposerTimeout: 100 }));
    await advance(100);
    expect(disposed.state).not.toBe('pending');
  });

  it('reports a disposer once, though it fails after its time', async () => {
    const app = await new Container()
      .registerSingleton('pool', plain, { dispose: () => sleep(90) })
      .registerSingleton('cache', ({ pool }) => ({}), { dispose: () => sleep(150).then(throwing(boom)) })
      .start();
    const disposed = watch(app.dispose({ disposerTimeout: 100 }));
    await advance(200);
    expect(errorsOf(disposed, 'DISPOSE_FAILED')).toEqual(['TIMEOUT cache']);
  });
});

describe('a deadline that meets a running release()', () => {
  it.each([
    ['a stop hook', { stop: never }],
    ['a disposer', { dispose: never }],
  ])('holds when that is stuck in %s, and the rest is disposed once, in order', async (_, stuck) => {
    const { log, hooks } = hookLog();
    const app = await new Container()
      .registerSingleton('config', plain, hooks('config', 'dispose'))
      .registerSingleton('pool', ({ config }) => ({}), hooks('pool', 'dispose'))
      .registerSingleton('server', ({ pool }) => ({}), stuck)
      .start();
    const released = watch(app.release('pool'));
    await advance();
    const disposed = watch(app.dispose({ timeout: 100, disposerTimeout: 100 }));
    await advance(200);
    expect([released.state, disposed.state]).not.toContain('pending');
    expect(log.map((line) => line.split(' ')[1])).toEqual(['pool', 'config']);
  });

  it('does not dispose a dependency under a disposer that is still running', async () => {
    const { log, hooks } = hookLog();
    const flushed = gate();
    const app = await new Container()
      .registerSingleton('pool', plain, hooks('pool', 'dispose'))
      .registerSingleton('cache', ({ pool }) => ({}), hooks('cache', 'dispose', { dispose: () => flushed.promise }))
      .start();
    watch(app.release('cache'));
    await advance();
    const disposed = watch(app.dispose({ signal: AbortSignal.abort() }));
    await advance();
    expect(log).toEqual(['dispose cache']);
    flushed.open();
    await advance();
    expectFulfilled(disposed);
    expect(log).toEqual(['dispose cache', 'dispose pool']);
  });
});

describe("a deadline on a scope's fork", () => {
  it.each([
    ['timeout', () => ({ timeout: 100 })],
    ['signal', () => ({ signal: AbortSignal.abort() })],
  ])('holds, given as a %s, and everything is disposed once, in order', async (_, options) => {
    const { log, hooks } = hookLog();
    const fork = new Container()
      .registerSingleton('pool', plain, hooks('pool', 'stop dispose', { stop: never }))
      .registerScoped('tx', ({ pool }) => ({}), hooks('tx', 'dispose'))
      .createScope()
      .fork();
    fork.resolve('tx');
    watch(fork.withScope((scope) => (scope.resolve('tx'), never())));
    const disposed = watch(fork.dispose(options()));
    await advance(100);
    expect(disposed.state).not.toBe('pending');
    expect(log).toEqual(['stop pool', 'dispose tx (failed)', 'dispose tx', 'dispose pool']);
  });
});

it.each([
  { timeOut: 100 },
  { timeout: -1 },
  { timeout: NaN },
  { timeout: '100' },
  { timeout: 100, disposerTimeout: -1 },
  { disposerTimeout: null },
  { disposerTimeout: 10n },
  { timeout: 100, concurrent: 'yes' },
  { timeout: 100, signal: {} },
])('dispose(%o) is INVALID_ARGUMENT, and changes nothing', async (options) => {
  const stop = vi.fn();
  const app = await new Container().registerSingleton('server', plain, { stop }).start();
  await expectRejection(app.dispose(options), 'INVALID_ARGUMENT');
  await app.withScope((scope) => scope.resolve('server'));
  expect(stop).not.toHaveBeenCalled();
  await app.dispose({ timeout: undefined, disposerTimeout: undefined, concurrent: undefined });
  expect(stop).toHaveBeenCalledOnce();
});

describe('a request that a deadline cuts off while it is closing', () => {
  it.each([
    ['timeout', () => ({ timeout: 100 })],
    ['signal', () => ({ signal: AbortSignal.abort() })],
  ])('does not commit after the %s has closed its flush by force', async (_, options) => {
    const { log, hooks } = hookLog();
    const flushed = gate();
    const app = new Container()
      .registerScoped('tx', plain, hooks('tx', 'dispose'))
      .registerScoped('flush', ({ tx }) => ({}), { dispose: () => flushed.promise, abort: flushed.open });
    const request = watch(app.withScope((scope) => void scope.resolve('flush')));
    await advance();
    watch(app.dispose(options()));
    await advance(100);
    expect([request.state, log]).toEqual(['rejected', ['dispose tx (failed)']]);
  });
});

it('a build that arrives after the deadline is disposed, with no timer', async () => {
  const late = gate();
  const dispose = vi.fn(never);
  const app = new Container().registerSingleton('db', () => late.promise, { dispose });
  watch(app.resolveAsync('db'));
  const disposed = watch(app.dispose({ timeout: 100, disposerTimeout: 100 }));
  await advance(100);
  late.open({});
  await advance();
  expect(errorsOf(disposed, 'DISPOSE_FAILED')).toEqual(['TIMEOUT db']);
  expect(dispose).toHaveBeenCalledOnce();
});

it("a scope's dispose({ timeout }) ends when its parent's earlier deadline does", async () => {
  const app = new Container();
  const tenant = await app.createScope().registerSingleton('consumer', plain, { stop: never }).start();
  const own = watch(tenant.dispose({ timeout: 60_000 }));
  await expectEndsAfter(100, watch(app.dispose({ timeout: 100 })));
  expect(own.state).not.toBe('pending');
});

it("a scope's dispose({ timeout }) holds while its parent's shutdown, with no deadline, runs its stop hook", async () => {
  const app = new Container();
  const tenant = await app.createScope().registerSingleton('consumer', plain, { stop: never }).start();
  const parent = watch(app.dispose());
  await advance();
  await expectEndsAfter(100, watch(tenant.dispose({ timeout: 100 })));
  expect(parent.state).not.toBe('pending');
});
