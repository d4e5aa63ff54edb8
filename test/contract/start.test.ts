import { Container, lazy } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { expectRejection, flush, gate, ledger, stateOf } from './support.js';

describe('start', () => {
  it('builds every singleton once, and nothing else, and resolves to the container', async () => {
    const { built, make } = ledger();
    const app = new Container()
      .registerSingleton('repo', ({ db }) => make('repo'))
      .registerSingleton('db', async () => make('db'))
      .registerScoped('cart', () => make('cart'))
      .registerTransient('job', () => make('job'))
      .registerFactory('notes', () => make('note'))
      .registerSingleton('mocked', () => make('mocked'))
      .override('mocked', 1);
    for (const started of await Promise.all([app.start(), app.start()])) expect(started).toBe(app);
    await app.start();
    expect(built).toEqual(['db1', 'repo1']);

    await app.registerSingleton('late', async () => make('late')).start();
    expect(app.resolve('late').id).toBe('late1');
  });

  it('lists every error of the graph, but no warning, and builds nothing', async () => {
    const { built, make } = ledger();
    const app = new Container()
      .registerSingleton('fine', () => make('fine'))
      .registerTransient('lacking', ({ ghost }) => ghost)
      .registerSingleton('loop', ({ loop }) => loop)
      .declareScoped('user')
      .registerSingleton('captor', ({ user }) => user)
      .override('unused', 1);
    const error = await expectRejection(app.start(), 'INVALID_GRAPH');
    expect(error.errors.map(({ code, path }) => [code, path]).sort()).toEqual([
      ['CAPTIVE_DEPENDENCY', ['captor', 'user']],
      ['CIRCULAR_DEPENDENCY', ['loop', 'loop']],
      ['MISSING_KEY', ['lacking', 'ghost']],
    ]);
    for (const name of ['ghost', 'loop', 'captor']) expect(error.message).toContain(name);
    expect(built).toEqual([]);
  });

  it('is not stopped by a warning', async () => {
    const app = new Container().override('unused', 1);
    expect(await app.start()).toBe(app);
  });

  it('runs independent singletons concurrently, and each as soon as its own needs have settled', async () => {
    const [slow, quick, started] = [gate(), gate(), []];
    const starting = new Container()
      .registerSingleton('slow', () => (started.push('slow'), slow.promise))
      .registerSingleton('quick', () => (started.push('quick'), quick.promise))
      .registerSingleton('user', ({ quick }) => started.push('user'))
      .start();
    await flush();
    expect(started).toEqual(['slow', 'quick']);
    quick.open();
    expect(await stateOf(starting)).toBe('pending');
    expect(started).toEqual(['slow', 'quick', 'user']);
    slow.open();
    await starting;
  });

  it('builds opaque singletons and what needs them last, one at a time, in registration order', async () => {
    const [slow, order] = [gate(), []];
    const starting = new Container()
      .registerSingleton('first', async (deps) => (order.push('first'), await slow.promise, deps.db))
      .registerSingleton('user', ({ third }) => order.push('user'))
      .registerSingleton('third', (deps) => (order.push('third'), deps.first))
      .registerSingleton('fourth', (deps) => (order.push('fourth'), deps.user))
      .registerSingleton('db', async () => (await null, order.push('db'), 'connected'))
      .start();
    await flush();
    expect(order).toEqual(['db', 'first']);
    slow.open();
    expect((await starting).resolve('third')).toBe('connected');
    expect(order).toEqual(['db', 'first', 'third', 'user', 'fourth']);
  });

  it('holds back a singleton that reaches an opaque provider through a transient', async () => {
    const app = await new Container()
      .registerSingleton('user', ({ helper }) => helper)
      .registerTransient('helper', (deps) => deps.db)
      .registerSingleton('db', async () => 'connected')
      .start();
    expect(app.resolve('user')).toBe('connected');
  });

  it('settles what lies behind lazy and factories', async () => {
    const app = await new Container()
      .registerSingleton('get', (get) => get, [lazy('db')])
      .registerFactory('repos', ({ db }) => db)
      .registerSingleton('db', async () => 'connected')
      .start();
    expect([app.resolve('get')(), app.resolve('repos').create()]).toEqual(['connected', 'connected']);
  });

  it('takes a chain of 2,000 async singletons', async () => {
    const app = new Container();
    for (let index = 0; index < 2000; index++)
      app.registerSingleton(`s${index}`, async (n) => n + 1, [`s${index + 1}`]);
    expect((await app.registerValue('s2000', 0).start()).resolve('s0')).toBe(2000);
  });
});

describe('a failed start', () => {
  const failure = new Error('refused');
  const fail = () => {
    throw failure;
  };

  it.each([
    ['throws', fail],
    ['rejects', async () => fail()],
  ])('names the singleton that %s, and keeps its error as the cause', async (_, provider) => {
    const app = new Container().registerSingleton('repo', ({ db }) => db).registerSingleton('db', provider);
    const error = await expectRejection(app.start(), 'START_FAILED');
    expect([error.key, error.path.at(-1)]).toEqual(['db', 'db']);
    expect(error.cause).toBe(failure);
  });

  it.each([
    ['throws', fail],
    ['rejects', async () => fail()],
  ])('gives the path to a transient that %s', async (_, provider) => {
    const app = new Container().registerSingleton('repo', ({ socket }) => socket).registerTransient('socket', provider);
    await expectRejection(app.start(), 'START_FAILED', ['repo', 'socket']);
  });

  it('waits for the others in flight, then stops and releases what it built', async () => {
    const { released, make } = ledger();
    const [slow, broken] = [gate(), gate()];
    const app = new Container()
      .registerSingleton('db', () => make('db'))
      .registerSingleton('server', ({ db }) => make('server'), { stop: () => released.push('stop') })
      .registerSingleton('cache', ({ db }) => slow.promise.then(() => make('cache')))
      .registerSingleton('queue', () => broken.promise);
    const starting = app.start();
    await flush();
    broken.fail(failure);
    expect(await stateOf(starting)).toBe('pending');
    expect(released).toEqual([]);

    slow.open();
    await expectRejection(starting, 'START_FAILED', ['queue']);
    expect(released).toEqual(['stop', 'cache1', 'server1', 'db1']);
    await app.dispose();
    expect(released).toHaveLength(4);
  });

  it('leaves alone values and what was built before it', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerValue('value', make('value'), { dispose: (value) => value.dispose() })
      .registerSingleton('early', () => make('early'))
      .registerSingleton('broken', ({ early, value }) => fail());
    app.resolve('early');
    await expectRejection(app.start(), 'START_FAILED');
    expect([released, app.resolve('early').id]).toEqual([[], 'early1']);
  });

  it('may be called again, and builds anew', async () => {
    const { make, expectEachReleasedOnce } = ledger();
    const connect = vi.fn().mockRejectedValueOnce(failure).mockResolvedValue('connected');
    const app = new Container()
      .registerSingleton('pool', () => make('pool'))
      .registerSingleton('db', ({ pool }) => connect());
    await expectRejection(app.start(), 'START_FAILED');
    await app.start();
    expect([app.resolve('pool').id, app.resolve('db')]).toEqual(['pool2', 'connected']);
    await app.dispose();
    expectEachReleasedOnce();
  });

  it('still reports the first failure when the clean-up fails too', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerSingleton('pool', () => make('pool'))
      .registerSingleton('stubborn', ({ pool }) => 1, { dispose: () => Promise.reject(new Error('stuck')) })
      .registerSingleton('db', ({ stubborn }) => fail());
    expect((await expectRejection(app.start(), 'START_FAILED')).cause).toBe(failure);
    expect(released).toEqual(['pool1']);
  });

  it('wraps what an opaque provider turns out to lack', async () => {
    const app = new Container().registerSingleton('repo', (deps) => deps.ghost);
    const error = await expectRejection(app.start(), 'START_FAILED');
    expect(error.cause).toMatchObject({ code: 'MISSING_KEY', path: ['repo', 'ghost'] });
  });
});

it('releases the transients of a singleton that fails to start, and drops scoped dependents of what it rolls back', async () => {
  const { released, make } = ledger();
  const broken = gate();
  const app = new Container()
    .registerTransient('socket', () => make('socket'))
    .registerSingleton('pool', () => make('pool'))
    .registerSingleton('db', ({ socket }) => broken.promise)
    .registerScoped('tx', ({ pool }) => ({ pool }));
  const [starting, scope] = [app.start(), app.createScope()];
  await flush();
  scope.resolve('tx');
  broken.fail(new Error('refused'));
  await expectRejection(starting, 'START_FAILED', ['db']);
  expect([released.sort(), scope.resolve('tx').pool.id]).toEqual([['pool1', 'socket1'], 'pool2']);
});

it('ends with nothing stale when a key is overridden during start', async () => {
  const slow = gate();
  const app = new Container()
    .registerSingleton('db', () => slow.promise)
    .registerSingleton('repo', async ({ db }) => db);
  const starting = app.start();
  await flush();
  app.override('db', 'mock');
  slow.open('real');
  expect((await starting).resolve('repo')).toBe('mock');
});

it('starts an opaque singleton after a later one that it is known to need', async () => {
  const app = await new Container()
    .registerSingleton('first', (deps) => deps.source, { inject: { source: 'second' } })
    .registerSingleton('second', async (deps) => 'settled')
    .start();
  expect(app.resolve('first')).toBe('settled');
});

it('starts opaque singletons in registration order when an earlier singleton needs a later one', async () => {
  const app = await new Container()
    .registerSingleton('api', ({ repo }) => repo)
    .registerSingleton('db', async (deps) => 'connected')
    .registerSingleton('repo', (deps) => deps.db)
    .start();
  expect(app.resolve('api')).toBe('connected');
});
