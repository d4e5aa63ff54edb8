import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarmAsync, gate, ledger, LIFETIMES, schemaOf } from '../support.js';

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

describe('a provider that hands back', () => {
  it.each(['registerSingleton', 'registerScoped'])('the wrapper of a decorated %s closes nothing', async (method) => {
    const { released, make } = ledger();
    const app = new Container()
      [method]('plain', () => ({}))
      .decorate('plain', () => make('wrapper'))
      .registerTransient('same', ({ plain }) => plain);
    await app.withScope((scope) => scope.resolve('same'));
    await app.dispose();
    expect(released).toEqual([]);
  });

  it('the inside of a decorated scoped service leaves it to that service', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerScoped('tx', () => make('tx'))
      .decorate('tx', (inner) => ({ inner }))
      .registerScoped('raw', ({ tx }) => tx.inner);
    await app.withScope((scope) => scope.resolve('raw'));
    expect(released).toEqual(['tx1']);
  });

  it('the wrapper of a decorated value closes nothing', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerValue('url', 'db:')
      .decorate('url', () => make('wrapper'))
      .registerScoped('same', ({ url }) => url);
    await app.withScope((scope) => scope.resolve('same'));
    expect(released).toEqual([]);
  });

  it('an object whose holder is released may close it again', async () => {
    const shared = { dispose: vi.fn() };
    const app = new Container()
      .registerSingleton('pool', () => shared)
      .registerSingleton('same', ({ pool }) => pool)
      .decorate('same', (pool) => ({ pool }));
    for (const round of [1, 2, 3]) {
      app.resolve('same');
      await app.release();
      expect(shared.dispose).toHaveBeenCalledTimes(round);
    }
  });

  it('an object with its own dispose option still holds it when the first holder is gone', async () => {
    const shared = { dispose: vi.fn() };
    const app = new Container()
      .registerSingleton('first', () => shared)
      .registerSingleton('second', () => shared, { dispose() {} })
      .registerScoped('third', () => shared);
    app.resolve(['first', 'second']);
    await app.release('first');
    await app.withScope((scope) => scope.resolve('third'));
    expect(shared.dispose).toHaveBeenCalledOnce();
  });
});
