import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarm, coldAndWarmAsync, gate, ledger, LIFETIMES, schemaOf } from './support.js';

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

it.each(['registerSingleton', 'registerScoped'])(
  'releases a pooled object each time that %s builds it anew',
  async (method) => {
    const connection = { dispose: vi.fn() };
    const app = new Container()[method]('connection', () => connection);
    const scope = app.createScope();
    await coldAndWarmAsync(async (round) => {
      scope.resolve('connection');
      await app.release();
      expect(connection.dispose).toHaveBeenCalledTimes(round + 1);
    });
  },
);

it("leaves open an outer scope's service that a nested scope hands back", async () => {
  const { released, make } = ledger();
  const app = new Container().registerScoped('tx', () => make('tx'));
  const outer = app.createScope().registerScoped('borrowed', () => outer.resolve('tx'));
  await coldAndWarmAsync(() => outer.withScope((nested) => nested.resolve('borrowed')));
  expect(released).toEqual([]);
  await outer.dispose();
  expect(released).toEqual(['tx1']);
});

it.each(LIFETIMES)('releases once a %s service whose wrapper another provider hands back', async (method) => {
  const { released, make } = ledger();
  const app = new Container()
    [method]('db', () => make('db'))
    .decorate('db', (db) => ({ dispose: () => db.dispose() }))
    .registerScoped('same', ({ db }) => db);
  app.createScope().resolve('same');
  await app.dispose();
  expect(released).toEqual(['db1']);
});

it.each(['registerSingleton', 'registerScoped'])(
  'releases once what a dropped %s build in flight hands back',
  async (method) => {
    const { released, make } = ledger();
    const slow = gate();
    const app = new Container()[method]('tx', () => make('tx'))[method]('db', ({ tx }) => slow.promise.then(() => tx));
    const scope = app.createScope();
    const early = scope.resolveAsync('db');
    await app.release('tx');
    scope.resolve('tx');
    slow.open();
    await early;
    await app.dispose();
    expect(released.sort()).toEqual(['tx1', 'tx2']);
  },
);

it('releases a replaced, removed or decorated value once, at disposal', async () => {
  const { released, make, expectEachReleasedOnce } = ledger();
  const app = new Container();
  for (const key of ['a', 'b', 'c']) app.registerValue(key, make(key), { dispose: (value) => value.dispose() });
  app
    .registerValue('a', 1, { replace: true })
    .remove('b')
    .decorate('c', () => ({}))
    .resolve('c');
  await app.release();
  expect(released).toEqual([]);
  await app.dispose();
  expectEachReleasedOnce();
});

it('leaves open an override of a scope, and a value that a schema gave, when handed back', async () => {
  const { released, make } = ledger();
  const app = new Container()
    .registerValue('socket', 'text', { schema: schemaOf(() => ({ value: make('socket') })) })
    .registerScoped('a', ({ socket }) => socket)
    .registerScoped('b', ({ mock }) => mock);
  await app.withScope((scope) => scope.override('mock', make('mock')).resolve(['a', 'b']));
  expect(released).toEqual([]);
});

it('judges a class by its first instance', async () => {
  const dispose = vi.fn();
  let instances = 0;
  class Sometimes {
    dispose = instances++ ? dispose : undefined;
  }
  await new Container().registerTransient(Sometimes).withScope((scope) => coldAndWarm(() => scope.resolve(Sometimes)));
  expect([instances, dispose.mock.calls]).toEqual([4, []]);
});
