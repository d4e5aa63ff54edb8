/* eslint-disable no-unexpected-multiline -- Prettier starts a line with `[method]` in a chain. */
import { Container, lazy } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarm, coldAndWarmAsync, ledger, LIFETIMES } from './support.js';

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

describe('detected disposal', () => {
  it("looks at each result of a function, and at a class's own fields", async () => {
    const { released, make } = ledger();
    const results = [{}, null, { dispose: 'no' }, make('late')];
    const app = new Container()
      .registerTransient('mixed', () => results.shift())
      .registerTransient(
        'fielded',
        class {
          dispose = make('field').dispose;
        },
      );
    await app.withScope((scope) => coldAndWarm(() => scope.resolve(['mixed', 'fielded'])));
    expect(released).toEqual(['field4', 'late1', 'field3', 'field2', 'field1']);
  });

  it('releases a function that has a dispose method', async () => {
    const service = Object.assign(() => {}, { dispose: vi.fn() });
    await new Container().registerScoped('fn', () => service).withScope((scope) => scope.resolve('fn'));
    expect(service.dispose).toHaveBeenCalledOnce();
  });

  it.each(LIFETIMES)('releases a singleton once, though an alias and a %s provider hand it back', async (method) => {
    const { released, make } = ledger();
    const app = new Container()
      .registerSingleton('pool', () => make('pool'))
      .registerAlias('alias', 'pool')
      [method]('same', ({ alias }) => alias)
      [method]('later', async ({ pool }) => pool);
    await coldAndWarmAsync(() => app.withScope((scope) => scope.resolveAsync(['alias', 'same', 'later'])));
    expect(released).toEqual([]);
    await app.dispose();
    expect(released).toEqual(['pool1']);
  });

  it.each(LIFETIMES)('leaves open what a %s provider hands back but does not own', async (method) => {
    const { released, make } = ledger();
    const other = new Container().registerSingleton('pool', () => make('pool'));
    const pool = other.resolve('pool');
    const app = new Container()
      .registerValue('value', make('value'))
      .registerSingleton('unowned', () => make('unowned'), { dispose: false })
      .registerSingleton('mocked', () => 1)
      .override('mocked', make('mock'))
      [method]('a', ({ value }) => value)
      [method]('b', ({ unowned }) => unowned)
      [method]('c', ({ mocked }) => mocked)
      [method]('d', () => pool)
      [method]('e', ({ container }) => container);
    await coldAndWarmAsync(() => app.withScope((scope) => scope.resolve(['a', 'b', 'c', 'd', 'e'])));
    await app.dispose();
    expect(released).toEqual([]);
    await other.dispose();
    expect(released).toEqual(['pool1']);
  });

  it('releases once what two services of one scope both give', async () => {
    const { built, make, expectEachReleasedOnce } = ledger();
    const app = new Container()
      .registerScoped('tx', () => make('tx'))
      .registerScoped('db', ({ tx }) => tx)
      .registerTransient('handle', ({ db }) => db)
      .registerScoped('custom', () => make('custom'), { dispose: (custom) => custom.dispose() })
      .registerScoped('again', ({ custom }) => custom);
    await coldAndWarmAsync(() => app.withScope((scope) => scope.resolve(['handle', 'handle', 'again'])));
    expect(built).toHaveLength(8);
    expectEachReleasedOnce();
  });

  it('leaves open a scoped service marked dispose: false that another hands back', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerScoped('tx', () => make('tx'), { dispose: false })
      .registerScoped('db', ({ tx }) => tx);
    await coldAndWarmAsync(() => app.withScope((scope) => scope.resolve('db')));
    expect(released).toEqual([]);
  });

  it('releases a pooled object after each scope that took it', async () => {
    const connection = { dispose: vi.fn() };
    const app = new Container().registerScoped('connection', () => connection);
    await coldAndWarmAsync(() => app.withScope((scope) => scope.resolve('connection')));
    expect(connection.dispose).toHaveBeenCalledTimes(4);
  });

  it('does not hold back a dispose option, which runs once for each build', async () => {
    const dispose = vi.fn();
    const app = new Container()
      .registerSingleton('pool', () => ({}))
      .registerTransient('lease', ({ pool }) => pool, { dispose });
    await app.withScope((scope) => coldAndWarm(() => scope.resolve('lease')));
    expect(dispose).toHaveBeenCalledTimes(4);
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
