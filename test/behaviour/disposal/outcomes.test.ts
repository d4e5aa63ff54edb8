import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { advance, errorsOf, hookLog, never, plain, throwing, useFakeClock, watch } from '../clock.js';
import { coldAndWarmAsync, expectRejection, expectThrow, gate, LIFETIMES, rejectionOf, schemaOf } from '../support.js';

useFakeClock();
const boom = new Error('boom');
const failing = async () => Promise.reject(boom);

describe('a failed disposer', () => {
  it.each([
    ['throws', [({ tx }) => ({}), { dispose: throwing(boom) }]],
    ['rejects', [({ tx }) => ({}), { dispose: failing }]],
    ['is detected', [({ tx }) => ({ [Symbol.asyncDispose]: failing })]],
  ])('that %s fails the disposers after it', async (_, flush) => {
    const outcomes = [];
    const dispose = (_, outcome) => void outcomes.push(outcome);
    const app = new Container()
      .registerScoped('tx', plain, { dispose })
      .registerScoped('flush', ...flush)
      .registerScoped('handler', ({ flush }) => ({}), { dispose });
    await coldAndWarmAsync(async () => {
      const { errors } = await expectRejection(
        app.withScope((scope) => scope.resolve('handler')),
        'DISPOSE_FAILED',
      );
      expect([errors, outcomes.splice(0)]).toEqual([[boom], [{ failed: false }, { failed: true, error: boom }]]);
    });
  });

  it('fails them even if it throws undefined', async () => {
    const { log, hooks } = hookLog();
    const app = await new Container()
      .registerSingleton('tx', plain, hooks('tx', 'dispose'))
      .registerSingleton('flush', ({ tx }) => ({}), { dispose: throwing(undefined) })
      .start();
    await expectRejection(app.dispose(), 'DISPOSE_FAILED');
    expect(log).toEqual(['dispose tx (failed)']);
  });

  it('does not replace the error that the scope had already failed with', async () => {
    const dispose = vi.fn();
    const error = new Error('handler');
    const scope = new Container()
      .registerScoped('tx', plain, { dispose })
      .registerScoped('flush', ({ tx }) => ({}), { dispose: failing })
      .createScope();
    scope.resolve('flush');
    await expectRejection(scope.dispose({ error }), 'DISPOSE_FAILED');
    expect(dispose.mock.calls[0][1]).toEqual({ failed: true, error });
  });

  it('fails the disposers after it in a release()', async () => {
    const { log, hooks } = hookLog();
    const scope = new Container()
      .registerScoped('tx', plain, hooks('tx', 'dispose'))
      .registerScoped('flush', ({ tx }) => ({}), { dispose: failing })
      .createScope();
    scope.resolve('flush');
    await expectRejection(scope.release('tx'), 'DISPOSE_FAILED');
    expect(log).toEqual(['dispose tx (failed)']);
  });

  it('does not fail another scope', async () => {
    const { log, hooks } = hookLog();
    const app = new Container()
      .registerScoped('tx', plain, hooks('tx', 'dispose'))
      .registerScoped('flush', plain, { dispose: failing });
    for (const key of ['tx', 'flush', 'tx']) app.createScope().resolve(key);
    await expectRejection(app.dispose(), 'DISPOSE_FAILED');
    expect(log).toEqual(['dispose tx', 'dispose tx']);
  });
});

describe('a child scope that is still open', () => {
  function withOpenScope() {
    const { log, hooks } = hookLog();
    const app = new Container()
      .registerSingleton('pool', plain)
      .registerScoped('tx', ({ pool }) => ({}), hooks('tx', 'dispose'));
    const scope = app.createScope().createScope();
    scope.resolve('tx');
    return { app, scope, log };
  }

  it.each([
    ['an abort', () => ({ signal: AbortSignal.abort() })],
    ['a timeout', () => ({ timeout: 100 })],
  ])('counts as failed after %s', async (_, options) => {
    const { app, log } = withOpenScope();
    watch(app.withScope(never));
    watch(app.dispose(options()));
    await advance(100);
    expect(log).toEqual(['dispose tx (failed)']);
  });

  it('counts as failed when the signal is aborted and nothing else is running', async () => {
    const { app, log } = withOpenScope();
    await app.dispose({ signal: AbortSignal.abort() });
    expect(log).toEqual(['dispose tx (failed)']);
  });

  it.each([
    [{ timeout: 100 }, 'dispose tx'],
    [{ timeout: 100, error: boom }, 'dispose tx (failed)'],
  ])("gets its parent's outcome in a shutdown that ends in time: %o", async (options, line) => {
    const { app, log } = withOpenScope();
    await app.dispose(options);
    expect(log).toEqual([line]);
  });

  it("counts as failed for the instances that an ancestor's release() takes", async () => {
    const { app, log } = withOpenScope();
    await app.release('pool');
    expect(log).toEqual(['dispose tx (failed)']);
  });

  it('does not count as failed for its own release()', async () => {
    const { scope, log } = withOpenScope();
    await scope.release('tx');
    expect(log).toEqual(['dispose tx']);
  });
});

describe('a scope value with a dispose option', () => {
  const wiring = () => new Container().declareScoped('socket');

  it.each(['registerValue', 'registerInstance'])(
    'from %s is disposed with its scope, after its dependents',
    async (method) => {
      const { log, hooks } = hookLog();
      const app = wiring().registerScoped('session', ({ socket }) => ({}), hooks('session', 'dispose'));
      const served = app.withScope(async (scope) => {
        scope[method]('socket', {}, hooks('socket', 'dispose'));
        await scope.withScope((nested) => nested.resolve('socket'));
        scope.resolve('session');
        throw boom;
      });
      expect(await rejectionOf(served)).toBe(boom);
      expect(log).toEqual(['dispose session (failed)', 'dispose socket (failed)']);
    },
  );

  it('is disposed though nothing read it, by the shutdown of an ancestor too', async () => {
    const dispose = vi.fn();
    const app = wiring();
    app.createScope().registerValue('socket', 'open', { dispose });
    await app.dispose();
    expect(dispose.mock.calls).toEqual([['open', { failed: false }]]);
  });

  it('is disposed once when it has been replaced, and so is its successor', async () => {
    const dispose = vi.fn();
    await wiring().withScope((scope) => {
      scope.registerValue('socket', 'old', { dispose }).registerValue('socket', 'new', { dispose, replace: true });
    });
    expect(dispose.mock.calls.map(([socket]) => socket).sort()).toEqual(['new', 'old']);
  });

  it("is not disposed by the scope's fork, or when the call is refused", async () => {
    const dispose = vi.fn();
    const scope = wiring().createScope().registerValue('socket', 'open', { dispose });
    expectThrow(() => scope.registerValue('socket', 'refused', { dispose }), 'DUPLICATE_KEY');
    await scope.fork().dispose();
    await scope.dispose();
    expect(dispose.mock.calls.map(([socket]) => socket)).toEqual(['open']);
  });
});

describe('the transients that were built only for a build that fails', () => {
  describe.each(LIFETIMES)('of %s', (method) => {
    it.each([
      ['its provider throws', [({ socket }) => throwing(boom)()]],
      ['its provider rejects', [async ({ socket }) => failing()]],
      ['its provider is opaque', [(deps) => (deps.socket, throwing(boom)())]],
      ['it asked the container', [({ container }) => (container.resolve('socket'), throwing(boom)())]],
      ['a later dependency fails', [({ socket, broken }) => ({})]],
      ['its init fails', [({ socket }) => ({}), { init: failing }]],
      ['its schema refuses it', [({ socket }) => ({}), { schema: schemaOf(() => ({ issues: [{ message: 'no' }] })) }]],
    ])('are disposed at once, as failed, and only once, when %s', async (_, client) => {
      const { log, hooks } = hookLog();
      const app = new Container()
        .registerTransient('handle', plain, hooks('handle', 'dispose'))
        .registerTransient('socket', ({ handle }) => ({}), hooks('socket', 'dispose'))
        .registerTransient('broken', throwing(boom))
        [method]('client', ...client);
      for (const from of method === 'registerScoped' ? [app.createScope()] : [app, app.createScope()]) {
        await coldAndWarmAsync(async () => {
          await rejectionOf(from.resolveAsync('client'));
          await advance();
          expect(log.splice(0)).toEqual(['dispose socket (failed)', 'dispose handle (failed)']);
        });
      }
      await app.dispose();
      expect(log).toEqual([]);
    });
  });

  it.each([
    ['resolve on the root', (app) => app.resolve('client')],
    ['resolve in a scope', (app) => app.createScope().resolve('client')],
    ['invoke', (app) => app.invoke(({ socket }) => throwing(boom)())],
    ["a factory's create", (app) => app.resolve('clientFactory').create()],
  ])('are disposed after %s, however often it is called', async (_, call) => {
    const dispose = vi.fn();
    const app = new Container()
      .registerTransient('socket', plain, { dispose })
      .registerTransient('client', ({ socket }) => throwing(boom)())
      .registerFactory('clientFactory', ({ socket }) => throwing(boom)());
    for (let i = 0; i < 100; i++) expect(() => call(app)).toThrow(boom);
    await advance();
    expect(dispose.mock.calls).toEqual(Array(100).fill([{}, { failed: true, error: boom }]));
  });

  it.each(['registerTransient', 'registerScoped'])(
    'are disposed when a %s that has often succeeded fails',
    async (method) => {
      const { log, hooks } = hookLog();
      let isDown = false;
      const app = new Container()
        .registerTransient('socket', plain, hooks('socket', 'dispose'))
        [method]('client', ({ socket }) => isDown && throwing(boom)());
      for (let i = 0; i < 100; i++) await app.withScope((scope) => scope.resolve('client'));
      [isDown, log.length] = [true, 0];
      expect(() => app.createScope().resolve('client')).toThrow(boom);
      await advance();
      expect(log).toEqual(['dispose socket (failed)']);
    },
  );

  it('are disposed when the root has often handed them to the caller before', async () => {
    const dispose = vi.fn();
    let isDown = false;
    const app = new Container()
      .registerTransient('socket', () => ({ dispose }))
      .registerTransient('client', ({ socket }) => isDown && throwing(boom)());
    for (let i = 0; i < 100; i++) app.resolve('client');
    isDown = true;
    expect(() => app.resolve('client')).toThrow(boom);
    await advance();
    expect(dispose).toHaveBeenCalledOnce();
  });

  it('include one that arrives after the failure', async () => {
    const { log, hooks } = hookLog();
    const connected = gate();
    const app = new Container()
      .registerTransient('socket', () => connected.promise, hooks('socket', 'dispose'))
      .registerTransient('broken', failing)
      .registerSingleton('client', ({ socket, broken }) => ({}));
    watch(app.resolveAsync('client'));
    await advance();
    connected.open({});
    await advance();
    expect(log).toEqual(['dispose socket (failed)']);
  });

  it('do not include those of a dependency that was built, and is kept', async () => {
    const { log, hooks } = hookLog();
    const app = new Container()
      .registerTransient('socket', plain, hooks('socket', 'dispose'))
      .registerSingleton('pool', ({ socket }) => ({}))
      .registerSingleton('client', ({ pool }) => failing());
    await rejectionOf(app.resolveAsync('client'));
    await advance();
    expect(log).toEqual([]);
  });

  it("leave the build's own error as it is, and a failed disposer is reported at shutdown", async () => {
    const closeError = new Error('close');
    const app = new Container()
      .registerTransient('socket', plain, { dispose: throwing(closeError) })
      .registerSingleton('client', ({ socket }) => failing());
    expect(await rejectionOf(app.resolveAsync('client'))).toBe(boom);
    const disposed = watch(app.dispose());
    await advance();
    expect(errorsOf(disposed, 'DISPOSE_FAILED')).toEqual([closeError]);
  });
});

describe('the detected disposer of a service whose stop hook was cut off', () => {
  it('is called, but not awaited', async () => {
    const close = vi.fn(never);
    const app = await new Container()
      .registerSingleton('server', () => ({ [Symbol.asyncDispose]: close }), { stop: never })
      .start();
    const disposed = watch(app.dispose({ timeout: 100 }));
    await advance(100);
    expect(errorsOf(disposed, 'DISPOSE_FAILED')).toEqual(['TIMEOUT server']);
    expect(close).toHaveBeenCalledOnce();
  });

  it('raises no unhandled rejection', async () => {
    const app = await new Container()
      .registerSingleton('server', () => ({ dispose: failing }), { stop: never })
      .start();
    const disposed = watch(app.dispose({ timeout: 100 }));
    await advance(100);
    expect(errorsOf(disposed, 'DISPOSE_FAILED')).toContain('TIMEOUT server');
  });

  it('differs from a dispose option, which is awaited', async () => {
    const closed = gate();
    const app = await new Container()
      .registerSingleton('server', plain, { stop: never, dispose: () => closed.promise })
      .start();
    const disposed = watch(app.dispose({ timeout: 100 }));
    await advance(1000);
    expect(disposed.state).toBe('pending');
    closed.open();
  });
});
