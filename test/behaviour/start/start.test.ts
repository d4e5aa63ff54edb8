import { Container, lazy } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { expectRejection, flush, gate, ledger, stateOf } from '../support.js';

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

describe('a change while others are starting', () => {
  function starting() {
    const slow = gate();
    const provider = vi.fn();
    const app = new Container()
      .registerSingleton('slow', () => slow.promise)
      .registerValue('url', 'old')
      .registerSingleton('db', provider, ['slow', 'url']);
    return { app, provider, started: app.start(), open: slow.open };
  }

  it('may remove a singleton', async () => {
    const { app, provider, started, open } = starting();
    app.remove('db');
    open();
    await started;
    expect(provider).not.toHaveBeenCalled();
  });

  it('may replace a singleton, which is started', async () => {
    const { app, provider, started, open } = starting();
    app.registerSingleton('db', provider, { inject: ['url'], replace: true });
    open();
    await started;
    expect(provider).toHaveBeenCalledExactlyOnceWith('old');
  });

  it('may add a singleton, which a second call starts', async () => {
    const { app, started, open } = starting();
    const again = app.registerSingleton('cache', async () => 'cache').start();
    open();
    await Promise.all([started, again]);
    expect(app.resolve('cache')).toBe('cache');
  });
});
