import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import {
  advance,
  errorsOf,
  expectFulfilled,
  hookLog,
  never,
  plain,
  sleep,
  throwing,
  useFakeClock,
  watch,
} from '../clock.js';
import { gate, LIFETIMES } from '../support.js';

useFakeClock();
const boom = new Error('boom');

describe('the abort option', () => {
  it('is not called by a shutdown that ends in time, or by a later abort of its signal', async () => {
    const abort = vi.fn();
    const controller = new AbortController();
    const app = await new Container().registerSingleton('server', plain, { abort, stop: () => sleep(50) }).start();
    watch(app.dispose({ timeout: 100, disposerTimeout: 100, signal: controller.signal }));
    await advance(1000);
    controller.abort();
    expect(abort).not.toHaveBeenCalled();
  });

  describe.each([
    ['timeout', () => ({ timeout: 100 })],
    ['signal', () => ({ signal: AbortSignal.abort() })],
  ])('when the %s fires', (_, options) => {
    it.each(LIFETIMES)('is called once, before the disposer, for a service of %s', async (method) => {
      const { log, hooks } = hookLog();
      const app = new Container()[method]('conn', plain, hooks('conn', 'abort dispose'));
      watch(app.withScope((scope) => (scope.resolve('conn'), never())));
      watch(app.dispose(options()));
      watch(app.dispose(options()));
      await advance(100);
      expect(log).toEqual(['abort conn', expect.stringMatching(/^dispose conn/)]);
    });

    it.each([{}, { dispose: false }])('is called for a service that has no other hook: %o', async (more) => {
      const abort = vi.fn();
      const app = new Container().registerScoped('conn', () => 'conn', { abort, ...more });
      for (let i = 0; i < 4; i++) watch(app.withScope((scope) => (scope.resolve('conn'), never())));
      watch(app.dispose(options()));
      await advance(100);
      expect(abort.mock.calls).toEqual([['conn'], ['conn'], ['conn'], ['conn']]);
    });

    it('frees a disposer that is already running in a request', async () => {
      const commit = gate();
      const app = new Container().registerScoped('tx', plain, {
        dispose: () => commit.promise,
        abort: () => commit.fail(boom),
      });
      const request = watch(app.withScope((scope) => void scope.resolve('tx')));
      await advance();
      const disposed = watch(app.dispose(options()));
      await advance(100);
      expect(request.state).toBe('rejected');
      expect(disposed.state).not.toBe('pending');
    });

    it('does not let a request that it frees commit', async () => {
      const { log, hooks } = hookLog();
      const query = gate();
      const app = new Container().registerScoped('tx', plain, hooks('tx', 'abort dispose', { abort: query.open }));
      const request = watch(app.withScope((scope) => (scope.resolve('tx'), query.promise)));
      watch(app.dispose(options()));
      await advance(100);
      expect([request.error.code, log]).toEqual(['DISPOSED', ['abort tx', 'dispose tx (failed)']]);
    });
  });

  it('is called, if the timeout fires among the disposers, only for what has not been disposed', async () => {
    const { log, hooks } = hookLog();
    const app = await new Container()
      .registerSingleton('pool', plain, hooks('pool', 'abort'))
      .registerSingleton('cache', ({ pool }) => ({}), hooks('cache', 'abort dispose', { dispose: () => sleep(500) }))
      .registerSingleton('server', ({ cache }) => ({}), hooks('server', 'abort dispose'))
      .start();
    watch(app.dispose({ timeout: 100 }));
    await advance(500);
    expect(log.filter((line) => line.startsWith('abort')).sort()).toEqual(['abort cache', 'abort pool']);
  });

  it('is called for the one service whose disposer overruns', async () => {
    const { log, hooks } = hookLog();
    const app = await new Container()
      .registerSingleton('pool', plain, hooks('pool', 'abort dispose'))
      .registerSingleton('cache', ({ pool }) => ({}), hooks('cache', 'abort dispose', { dispose: never }))
      .start();
    watch(app.dispose({ disposerTimeout: 100 }));
    await advance(100);
    expect(log).toEqual(['dispose cache', 'abort cache', 'dispose pool (failed)']);
  });

  it('is called once, though the timeout fires and then the disposer overruns', async () => {
    const abort = vi.fn();
    const app = await new Container()
      .registerSingleton('server', plain, { abort, stop: never, dispose: never })
      .start();
    const disposed = watch(app.dispose({ timeout: 100, disposerTimeout: 100 }));
    await advance(200);
    expect(errorsOf(disposed, 'DISPOSE_FAILED')).toEqual(['TIMEOUT server', 'TIMEOUT server']);
    expect(abort).toHaveBeenCalledOnce();
  });

  it("is called when a failed start's disposer overruns", async () => {
    const abort = vi.fn();
    const app = new Container().registerSingleton('pool', plain, { abort, dispose: never });
    watch(app.registerSingleton('schema', ({ pool }) => Promise.reject(boom)).start({ timeout: 60_000 }));
    await advance(5000);
    expect(abort).toHaveBeenCalledOnce();
  });

  it('has its error reported, and the others are still called', async () => {
    const abort = vi.fn(throwing(boom));
    const app = await new Container()
      .registerSingleton('a', plain, { abort, stop: never })
      .registerSingleton('b', plain, { abort })
      .start();
    const disposed = watch(app.dispose({ signal: AbortSignal.abort() }));
    await advance();
    expect(errorsOf(disposed, 'DISPOSE_FAILED')).toContain(boom);
    expect(abort).toHaveBeenCalledTimes(2);
  });

  it('is not awaited', async () => {
    const app = await new Container().registerSingleton('server', plain, { abort: never, stop: never }).start();
    const disposed = watch(app.dispose({ signal: AbortSignal.abort() }));
    await advance();
    expectFulfilled(disposed);
  });

  it('raises no unhandled rejection if it is async and fails', async () => {
    const abort = async () => Promise.reject(boom);
    const app = await new Container().registerSingleton('server', plain, { abort, stop: never }).start();
    const disposed = watch(app.dispose({ timeout: 100 }));
    await advance(100);
    expect(errorsOf(disposed, 'DISPOSE_FAILED')).toContain('TIMEOUT server');
  });

  it('leaves the arguments of stop and dispose as they were', async () => {
    const [stop, dispose] = [vi.fn(), vi.fn()];
    const app = await new Container()
      .registerSingleton('server', () => 'server', { abort() {}, stop, dispose })
      .start();
    await app.dispose({ timeout: 100, disposerTimeout: 100 });
    expect([stop.mock.calls, dispose.mock.calls]).toEqual([[['server']], [['server', { failed: false }]]]);
  });
});
