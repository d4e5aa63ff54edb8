import { Container, lazy } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { advance, errorsOf, expectFulfilled, hookLog, plain, throwing, useFakeClock, watch } from '../clock.js';
import { expectThrow, gate } from '../support.js';

useFakeClock();
const boom = new Error('boom');

describe('a start hook', () => {
  it('gets the service and a signal, and start() waits for it', async () => {
    const listening = gate();
    const start = vi.fn(() => listening.promise);
    const app = new Container().registerSingleton('server', async () => ({ port: 80 }), { start });
    const started = watch(app.start());
    await advance();
    expect(start.mock.calls).toEqual([[{ port: 80 }, { signal: expect.any(AbortSignal) }]]);
    expect(started.state).toBe('pending');
    listening.open();
    await advance();
    expect(started.value).toBe(app);
  });

  it('runs only when every singleton has been built, related or not', async () => {
    const { log, hooks } = hookLog();
    const migration = gate();
    const started = new Container()
      .registerSingleton('server', plain, hooks('server', 'start'))
      .registerSingleton('schema', () => migration.promise)
      .registerSingleton('opaque', (deps) => log.push('build opaque'))
      .start();
    await advance();
    expect(log).toEqual([]);
    migration.open();
    await started;
    expect(log).toEqual(['build opaque', 'start server']);
  });

  it('is not run by resolve, and is run by start() for an instance that was built earlier', async () => {
    const { log, hooks } = hookLog();
    const app = new Container().registerSingleton('server', plain, hooks('server', 'start'));
    await app.resolveAsync('server');
    expect(log).toEqual([]);
    await app.start();
    expect(log).toEqual(['start server']);
  });

  it('runs once for an instance, through aliases, and overlapping or repeated calls', async () => {
    const { log, hooks } = hookLog();
    const app = new Container()
      .registerSingleton('server', plain, hooks('server', 'start', { start: async () => {} }))
      .registerAlias('http', 'server');
    await Promise.all([app.start(), app.start()]);
    await app.start();
    expect(log).toEqual(['start server']);
  });

  it.each([[() => 80], [() => undefined]])('runs once for a service that is no object', async (provider) => {
    const { log, hooks } = hookLog();
    const app = new Container().registerSingleton('port', provider, hooks('port', 'start stop'));
    await (await (await app.start()).start()).dispose();
    expect(log).toEqual(['start port', 'stop port']);
  });

  it('runs again for the instance that follows a released one', async () => {
    const { log, hooks } = hookLog();
    const app = await new Container().registerSingleton('server', plain, hooks('server', 'start stop')).start();
    await app.release('server');
    await app.start();
    await app.dispose();
    expect(log).toEqual(['start server', 'stop server', 'start server', 'stop server']);
  });

  it('is run only by the container that owns the singleton', async () => {
    const { log, hooks } = hookLog();
    const app = new Container().registerSingleton('server', plain, hooks('server', 'start'));
    const tenant = app.createScope().registerSingleton('consumer', ({ server }) => ({}), hooks('consumer', 'start'));
    await tenant.start();
    expect(log).toEqual(['start consumer']);
    await app.start();
    expect(log).toEqual(['start consumer', 'start server']);
  });

  it("runs for a fork's and an importer's own instances", async () => {
    const start = vi.fn();
    const module = await new Container().registerSingleton('server', plain, { start }).start();
    await module.fork().start();
    await new Container().import(module).start();
    expect(new Set(start.mock.calls.map(([server]) => server)).size).toBe(3);
  });

  it('is not run for an override', async () => {
    const { log, hooks } = hookLog();
    const app = new Container().registerSingleton('server', plain, hooks('server', 'start stop abort'));
    await (await app.override('server', {}).start()).dispose();
    expect(log).toEqual([]);
  });

  it('gets the same object as the stop hook, when the service is decorated', async () => {
    const [start, stop] = [vi.fn(), vi.fn()];
    const app = new Container().registerSingleton('server', plain, { start, stop });
    await (await app.decorate('server', (inner) => ({ inner })).start()).dispose();
    expect(start.mock.calls[0][0]).toBe(stop.mock.calls[0][0]);
  });

  it('may open scopes', async () => {
    const { log, hooks } = hookLog();
    await new Container()
      .registerScoped('tx', plain, hooks('tx', 'dispose'))
      .registerSingleton('seeder', ({ container }) => ({ container }), {
        start: ({ container }) => container.withScope((scope) => scope.resolve('tx')),
      })
      .start();
    expect(log).toEqual(['dispose tx']);
  });

  it.each(['registerScoped', 'registerTransient', 'registerValue'])('is refused by %s', (method) => {
    const app = new Container();
    expectThrow(() => app[method]('server', plain, { start() {} }), 'INVALID_ARGUMENT');
    expect(app.keys()).toEqual([]);
  });

  it.each(['start', 'abort'])('%s must be a function', (name) => {
    expectThrow(() => new Container().registerSingleton('server', plain, { [name]: 'listen' }), 'INVALID_ARGUMENT');
  });
});

describe('the order of start hooks', () => {
  /** Opens each hook's gate as it is reached, and gives the groups of hooks that were running together. */
  async function wavesOf(register) {
    let running = [];
    const hook = (name) => ({ start: () => new Promise((done) => running.push({ name, done })) });
    const started = watch(register(new Container(), hook).start());
    const waves = [];
    for (await advance(); running.length; await advance()) {
      const wave = running;
      running = [];
      waves.push(wave.map(({ name, done }) => (done(), name)).sort());
    }
    expectFulfilled(started);
    return waves;
  }

  it('is dependencies first, and independent hooks together', async () => {
    const waves = await wavesOf((app, hook) =>
      app
        .registerSingleton('server', ({ db, cache }) => ({}), hook('server'))
        .registerSingleton('db', plain, hook('db'))
        .registerSingleton('cache', plain, hook('cache')),
    );
    expect(waves).toEqual([['cache', 'db'], ['server']]);
  });

  it.each([
    ['a singleton with no hook', (app) => app.registerSingleton('link', ({ db }) => ({}))],
    ['a transient', (app) => app.registerTransient('link', ({ db }) => ({}))],
    ['an alias', (app) => app.registerAlias('link', 'db')],
    ['a factory', (app) => app.registerFactory('link', ({ db }) => ({}))],
    ['lazy', (app) => app.registerSingleton('link', (db) => ({}), [lazy('db')])],
  ])('follows a dependency through %s', async (_, link) => {
    const waves = await wavesOf((app, hook) =>
      link(app.registerSingleton('server', ({ link }) => ({}), hook('server'))).registerSingleton(
        'db',
        plain,
        hook('db'),
      ),
    );
    expect(waves).toEqual([['db'], ['server']]);
  });

  it.each([
    ['takes the container', ({ container }) => ({})],
    ['is opaque', (deps) => ({})],
  ])('puts last a singleton that %s, and its dependents', async (_, router) => {
    const waves = await wavesOf((app, hook) =>
      app
        .registerSingleton('server', ({ router }) => ({}), hook('server'))
        .registerSingleton('router', router, hook('router'))
        .registerSingleton('db', plain, hook('db'))
        .registerSingleton('cache', ({ db }) => ({}), hook('cache')),
    );
    expect(waves).toEqual([['db'], ['cache'], ['router'], ['server']]);
  });

  it('starts every member of a lazy cycle', async () => {
    const waves = await wavesOf((app, hook) =>
      app
        .registerSingleton('a', (b) => ({}), { inject: [lazy('b')], ...hook('a') })
        .registerSingleton('b', ({ a }) => ({}), hook('b')),
    );
    expect(waves.flat().sort()).toEqual(['a', 'b']);
  });

  it('holds a hook back for its own dependencies only', async () => {
    const { log, hooks } = hookLog();
    const slow = gate();
    const started = new Container()
      .registerSingleton('slow', plain, { start: () => slow.promise })
      .registerSingleton('db', plain, { start: async () => {} })
      .registerSingleton('server', ({ db }) => ({}), hooks('server', 'start'))
      .start();
    await advance();
    expect(log).toEqual(['start server']);
    slow.open();
    await started;
  });

  it('takes a chain of 5,000 hooks, and stops them in reverse', async () => {
    const log = [];
    const app = new Container().registerValue('s0', 0);
    const hooks = { start: (n) => void log.push(n), stop: (n) => void log.push(n) };
    for (let i = 1; i <= 5000; i++) app.registerSingleton(`s${i}`, (n) => n + 1, { inject: [`s${i - 1}`], ...hooks });
    await (await app.start()).dispose({ concurrent: true });
    const order = Array.from({ length: 5000 }, (_, i) => i + 1);
    expect(log).toEqual([...order, ...order.toReversed()]);
  });
});

describe("a start hook's signal", () => {
  function withListener() {
    const listening = gate();
    const seen = {};
    const start = (_, { signal }) => ((seen.signal = signal), listening.promise);
    return { listening, seen, app: new Container().registerSingleton('server', plain, { start }) };
  }

  it('aborts when another hook fails', async () => {
    const { app, seen, listening } = withListener();
    const started = watch(
      app.registerSingleton('consumer', plain, { start: async () => Promise.reject(boom) }).start(),
    );
    await advance();
    expect(seen.signal.aborted).toBe(true);
    listening.open();
    await advance();
    expect(errorsOf(started, 'START_FAILED')).toEqual([boom]);
  });

  it('aborts at the timeout', async () => {
    const { app, seen } = withListener();
    watch(app.start({ timeout: 100 }));
    await advance(99);
    expect(seen.signal.aborted).toBe(false);
    await advance(1);
    expect(seen.signal.aborted).toBe(true);
  });

  it('aborts when the container is disposed during the start', async () => {
    const { app, seen, listening } = withListener();
    watch(app.start());
    await advance();
    const disposed = app.dispose();
    await advance();
    expect(seen.signal.aborted).toBe(true);
    listening.open();
    await disposed;
  });

  it("aborts when a scope's parent is disposed during the scope's start", async () => {
    const app = new Container();
    const start = (_, { signal }) => new Promise((resolve) => signal.addEventListener('abort', resolve));
    const started = watch(app.createScope().registerSingleton('consumer', plain, { start }).start());
    await advance();
    const disposed = watch(app.dispose());
    await advance();
    expect([started.state, disposed.state]).toEqual(['rejected', 'fulfilled']);
  });

  it("is not the caller's, and never aborts once the start has succeeded", async () => {
    const { app, seen, listening } = withListener();
    const caller = new AbortController();
    listening.open();
    await app.start({ signal: caller.signal, timeout: 100 });
    caller.abort();
    await advance(100);
    await app.registerSingleton('late', throwing(boom)).start().catch(plain);
    await app.dispose();
    expect(seen.signal.aborted).toBe(false);
  });

  it('is a new one for a second try', async () => {
    const wasAborted = [];
    const start = (_, { signal }) => {
      if (wasAborted.push(signal.aborted) === 1) throw boom;
    };
    const app = new Container().registerSingleton('server', plain, { start });
    await app.start().catch(plain);
    await app.start();
    expect(wasAborted).toEqual([false, false]);
  });
});

describe('a singleton with both hooks', () => {
  it('is not stopped if it was never started', async () => {
    const { log, hooks } = hookLog();
    const app = new Container().registerSingleton('server', plain, hooks('server', 'start stop dispose'));
    app.resolve('server');
    await app.release('server');
    app.resolve('server');
    await app.dispose();
    expect(log).toEqual(['dispose server', 'dispose server']);
  });

  it('is not stopped if its start hook failed', async () => {
    const { log, hooks } = hookLog();
    const options = hooks('server', 'start stop dispose', { start: throwing(boom) });
    const app = new Container().registerSingleton('server', plain, options);
    await app.start().catch(plain);
    await app.dispose();
    expect(log).toEqual(['start server', 'dispose server (failed)']);
  });

  it.each([
    ['start() timed out', { timeout: 100 }, undefined],
    ['dispose() timed out', undefined, { timeout: 100 }],
  ])('is stopped once when its start hook succeeds after %s', async (_, startOptions, disposeOptions) => {
    const { log, hooks } = hookLog();
    const listening = gate();
    const options = hooks('server', 'start stop dispose', { start: () => listening.promise });
    const app = new Container().registerSingleton('server', plain, options);
    const started = watch(app.start(startOptions));
    await advance();
    if (disposeOptions) watch(app.dispose(disposeOptions));
    await advance(100);
    expect(started.state).toBe('rejected');
    expect(log).not.toContain('stop server');
    listening.open();
    await advance();
    await app.dispose().catch(plain);
    expect(log.toSorted()).toEqual([expect.stringMatching(/^dispose server/), 'start server', 'stop server']);
  });

  it('is left open by a release() during its start hook, and is later stopped once, then disposed', async () => {
    const { log, hooks } = hookLog();
    const listening = gate();
    const options = hooks('server', 'start stop dispose', { start: () => listening.promise });
    const app = new Container().registerSingleton('server', plain, options);
    watch(app.start());
    await advance();
    const released = watch(app.release('server'));
    await advance();
    expect(log).toEqual(['start server']);
    listening.open();
    await advance();
    expectFulfilled(released);
    await app.dispose();
    expect(log).toEqual(['start server', 'stop server', 'dispose server']);
  });
});

describe('dispose() during start()', () => {
  it('waits for the running hook, begins no other, and stops what did start', async () => {
    const { log, hooks } = hookLog();
    const connected = gate();
    const app = new Container()
      .registerSingleton('db', plain, hooks('db', 'start stop dispose', { start: () => connected.promise }))
      .registerSingleton('server', ({ db }) => ({}), hooks('server', 'start stop dispose'));
    const started = watch(app.start());
    await advance();
    const disposed = watch(app.dispose());
    await advance();
    expect([disposed.state, log]).toEqual(['pending', ['start db']]);
    connected.open();
    await advance();
    expectFulfilled(disposed);
    expect(started.error.code).toBe('DISPOSED');
    expect(log).toEqual(['start db', 'stop db', 'dispose server', 'dispose db']);
  });

  it('stops a dependent whose hook was running before its dependency', async () => {
    const { log, hooks } = hookLog();
    const listening = gate();
    const app = new Container()
      .registerSingleton('db', plain, hooks('db', 'start stop'))
      .registerSingleton('server', ({ db }) => ({}), hooks('server', 'start stop', { start: () => listening.promise }));
    watch(app.start());
    await advance();
    watch(app.dispose());
    await advance();
    listening.open();
    await advance();
    expect(log).toEqual(['start db', 'start server', 'stop server', 'stop db']);
  });

  it('begins no hook if singletons were still being built', async () => {
    const { log, hooks } = hookLog();
    const built = gate();
    const app = new Container().registerSingleton('db', () => built.promise, hooks('db', 'start stop dispose'));
    watch(app.start());
    const disposed = app.dispose();
    built.open({});
    await disposed;
    expect(log).toEqual(['dispose db']);
  });

  it('may be called by a hook, which is then stopped', async () => {
    const { log, hooks } = hookLog();
    const app = new Container()
      .registerSingleton('job', plain, hooks('job', 'start stop dispose', { start: () => void app.dispose() }))
      .registerSingleton('next', ({ job }) => ({}), hooks('next', 'start'));
    watch(app.start());
    await advance();
    expect(log).toEqual(['start job', 'stop job', 'dispose job']);
  });

  it('loses no error of a hook that then fails', async () => {
    const listening = gate();
    const app = new Container().registerSingleton('server', plain, { start: () => listening.promise });
    const started = watch(app.start());
    await advance();
    const disposed = watch(app.dispose());
    listening.fail(boom);
    await advance();
    expect(errorsOf(started, 'START_FAILED')).toEqual([boom]);
    expectFulfilled(disposed);
  });
});
