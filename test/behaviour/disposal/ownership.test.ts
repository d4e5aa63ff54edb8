import { Container, lazy } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import {
  coldAndWarm,
  coldAndWarmAsync,
  expectRejection,
  expectThrow,
  flush,
  gate,
  ledger,
  LIFETIMES,
} from '../support.js';

describe.each(LIFETIMES)('how a %s service is released', (method) => {
  const methods = { asyncDispose: Symbol.asyncDispose, syncDispose: Symbol.dispose, dispose: 'dispose' };

  it.each([
    [['asyncDispose', 'syncDispose', 'dispose'], undefined, ['asyncDispose']],
    [['syncDispose', 'dispose'], undefined, ['syncDispose']],
    [['dispose'], undefined, ['dispose']],
    [['asyncDispose', 'dispose'], 'option', ['option']],
    [['asyncDispose', 'dispose'], false, []],
    [[], undefined, []],
  ])('with %j and the option %s, by %j', async (names, option, expected) => {
    class Service {
      calls = [];
    }
    for (const name of names) {
      Service.prototype[methods[name]] = function () {
        this.calls.push(name);
      };
    }
    const dispose = option && ((service) => service.calls.push('option'));
    for (const provider of [Service, () => new Service(), async () => new Service()]) {
      const app = new Container()[method]('service', provider, dispose === undefined ? {} : { dispose });
      const services = [];
      await coldAndWarmAsync(async () => services.push(await app.createScope().resolveAsync('service')));
      await app.dispose();
      for (const { calls } of services) expect(calls).toEqual(expected);
    }
  });
});

describe('values', () => {
  const dispose = (service) => service.dispose();

  it('are released only with a dispose option, used or not', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerValue('a', make('a'))
      .registerInstance('b', make('b'))
      .registerValue('c', make('c'), { dispose })
      .registerInstance('d', make('d'), { dispose });
    app.resolve(['a', 'b']);
    await app.dispose();
    expect(released).toEqual(['d1', 'c1']);
  });

  it('are released only by the container that they were registered in', async () => {
    const { released, make } = ledger();
    const app = new Container().registerValue('socket', make('socket'), { dispose });
    for (const other of [app.fork(), new Container().import(app), app.createScope()]) {
      other.resolve('socket');
      await other.dispose();
    }
    expect(released).toEqual([]);
    await app.createScope().registerValue('local', make('local'), { dispose }).dispose();
    app.createScope().registerValue('local', make('local'), { dispose });
    await app.dispose();
    expect(released).toEqual(['local1', 'local2', 'socket1']);
  });

  it('are never released as overrides or scope values, even when handed back', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .declareScoped('user', 'late')
      .registerSingleton('db', () => 1, { dispose, stop: dispose })
      .override('db', make('mock'))
      .registerScoped('who', ({ user }) => user);
    await coldAndWarmAsync(() =>
      app.withScope({ user: make('user') }, (scope) => {
        scope.registerValue('late', make('late')).resolve(['db', 'who', 'late']);
        scope.createScope().resolve('who');
      }),
    );
    await app.dispose();
    expect(released).toEqual([]);
  });
});

describe('a transient', () => {
  function setUp() {
    const book = ledger();
    return { ...book, app: new Container().registerTransient('job', () => book.make('job')) };
  }

  it('is released with the scope that asked for it', async () => {
    const { app, released } = setUp();
    await app.withScope((scope) => coldAndWarm(() => scope.resolve('job')));
    expect(released).toEqual(['job4', 'job3', 'job2', 'job1']);
  });

  it('is released with the singleton that it was built for, not the scope that asked', async () => {
    const { app, released } = setUp();
    app.registerTransient('middle', ({ job }) => ({ job })).registerSingleton('worker', ({ middle }) => middle);
    coldAndWarm(() => app.resolve('middle'));
    await app.withScope((scope) => scope.resolve('worker'));
    expect(released).toEqual([]);
    await app.release('worker');
    expect(released).toEqual(['job5']);
  });

  it('is released with an async singleton that read it while being built', async () => {
    const { app, released } = setUp();
    await app.registerSingleton('worker', async (deps) => (await null, { job: deps.job })).start();
    await app.dispose();
    expect(released).toEqual(['job1']);
  });

  it('is released when the service that it was built for fails', async () => {
    const { app, released } = setUp();
    app.registerSingleton('worker', ({ job }) => Promise.reject(new Error('refused')));
    await expect(app.resolveAsync('worker')).rejects.toThrow('refused');
    await app.dispose();
    expect(released).toEqual(['job1']);
  });

  it('is released with a scoped service that asks for it later', async () => {
    const { app, released } = setUp();
    await app.registerScoped('get', (get) => get, [lazy('job')]).withScope((scope) => scope.resolve('get')());
    expect(released).toEqual(['job1']);
  });

  it("is the caller's when it comes from the root, create, invoke, or a singleton that is already built", async () => {
    const { app, built, released, make } = setUp();
    app
      .registerFactory('jobs', ({ job }) => make('made'))
      .registerSingleton('get', (get) => get, [lazy('job')])
      .registerSingleton('keeper', (deps) => () => deps.job);
    const scope = app.createScope();
    await coldAndWarmAsync(async () => {
      app.resolve('job');
      await app.resolveAsync('job');
      scope.resolve('jobs').create();
      scope.invoke(({ job }) => make('invoked'));
      scope.resolve('get')();
      scope.resolve('keeper')();
    });
    await app.dispose();
    expect([built.length, released]).toEqual([32, []]);
  });
});

it('releases an async transient that resolve started and nobody got', async () => {
  const { released, make } = ledger();
  const app = new Container().registerTransient('job', () => Promise.resolve(make('job')));
  expectThrow(() => app.resolve('job'), 'NOT_READY');
  await flush();
  await app.dispose();
  expect(released).toEqual(['job1']);
});

describe('a transient that a provider asks of another container', () => {
  it('is released with the scope that it was asked of', async () => {
    const { released, make } = ledger();
    const app = new Container().registerTransient('job', () => make('job'));
    const other = app.createScope();
    app.registerTransient('runner', () => [other.resolve('job')]).resolve('runner');
    await other.dispose();
    expect(released).toEqual(['job1']);
  });

  it("is the asking scope's when it is asked of the root", async () => {
    const { released, make } = ledger();
    const app = new Container().registerTransient('job', () => make('job'));
    app.registerScoped('runner', () => [app.resolve('job')]);
    await app.withScope((scope) => scope.resolve('runner'));
    expect(released).toEqual(['job1']);
  });
});

it.each(['resolve', 'resolveAsync'])(
  'releases dependents first when %s fails and the disposer closes the scope',
  async (way) => {
    const failure = new Error('No handshake.');
    const log = [];
    const scope = new Container()
      .registerScoped('db', () => 'db', { dispose: () => log.push('db') })
      .registerScoped('tx', ({ db }) => db + 'tx', {
        init() {
          throw failure;
        },
        dispose() {
          void scope.dispose();
          log.push('tx');
        },
      })
      .createScope();
    await expect(async () => scope[way]('tx')).rejects.toBe(failure);
    await scope.dispose();
    expect(log).toEqual(['tx', 'db']);
  },
);

describe('a transient of the root that is built for a scope', () => {
  function wire(provider, options?) {
    const app = new Container().registerTransient('job', provider, options);
    return {
      app,
      scope: app.registerScoped('runner', () => [app.resolveAsync('job').catch((error) => error)]).createScope(),
    };
  }

  it('is released on arrival if the scope has ended', async () => {
    const { released, make } = ledger();
    const slow = gate();
    const { scope } = wire(() => slow.promise);
    const [job] = scope.resolve('runner');
    await scope.dispose();
    slow.open(make('job'));
    expect([(await job).code, released]).toEqual(['DISPOSED', ['job1']]);
  });

  it("leaves its disposer's failure to that scope, when its init fails", async () => {
    const fail = vi.fn(() => Promise.reject(new Error('Failed')));
    const { app, scope } = wire(() => 1, { init: fail, dispose: fail });
    await scope.resolve('runner')[0];
    await expectRejection(scope.dispose(), 'DISPOSE_FAILED');
    await app.dispose();
  });
});
