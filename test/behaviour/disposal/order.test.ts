import { Container, lazy, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarmAsync, flush, gate, ledger } from '../support.js';

describe.each(['registerSingleton', 'registerScoped'])('the order of release in %s', (method) => {
  /** Checks the order on fresh services, and for scoped ones on warm services too. */
  async function expectOrder(register, use, expected) {
    const { released, make } = ledger();
    const app = register(new Container(), make);
    await coldAndWarmAsync(async () => {
      const owner = method === 'registerScoped' ? app.createScope() : app.fork();
      await use(owner);
      await owner.dispose();
      expect(released.splice(0).map((id) => id.replace(/\d+$/, ''))).toEqual(expected);
    });
  }

  it('is the reverse of completion among unrelated services', () =>
    expectOrder(
      (app, make) =>
        app[method]('a', () => make('a'))
          [method]('b', async () => make('b'))
          [method]('c', () => make('c')),
      async (owner) => (await owner.resolveAsync(['b', 'c']), owner.resolve('a')),
      ['a', 'b', 'c'],
    ));

  it('puts dependents first, transients included', () =>
    expectOrder(
      (app, make) =>
        app[method]('db', () => make('db'))
          .registerTransient('cursor', ({ db }) => make('cursor'))
          [method]('repo', ({ cursor }) => make('repo')),
      (owner) => owner.resolve('repo'),
      ['repo', 'cursor', 'db'],
    ));

  it.each([
    ['lazy', (make) => [(get) => make('repo', { read: get }), [lazy('db')]]],
    ['lazy and an alias', (make) => [(get) => make('repo', { read: get }), [lazy('store')]]],
    ['lazy and a service with nothing to release', (make) => [(get) => make('repo', { read: get }), [lazy('plain')]]],
    ['a kept deps object', (make) => [(deps) => make('repo', { read: () => deps.db })]],
    ['a factory', (make) => [({ queries }) => make('repo', { read: () => queries.create() })]],
    ['an opaque factory', (make) => [({ opaque }) => make('repo', { read: () => opaque.create() })]],
    ["a transient's deps object", (make) => [({ keeper }) => make('repo', { read: keeper })]],
  ])('keeps open what was first reached through %s', (_, repo) =>
    expectOrder(
      (app, make) =>
        app[method]('db', () => make('db'))
          [method]('plain', ({ db }) => ({ db }))
          .registerAlias('store', 'db')
          .registerFactory('queries', ({ db }) => db)
          .registerFactory('opaque', (deps) => deps.db)
          .registerTransient('keeper', (deps) => () => deps.db)
          [method]('repo', ...repo(make)),
      (owner) => owner.resolve('repo').read(),
      ['repo', 'db'],
    ),
  );

  it('counts a lazy dependency that was never called', () =>
    expectOrder(
      (app, make) => app[method]('db', () => make('db'))[method]('repo', (get) => make('repo'), [lazy('db')]),
      (owner) => owner.resolve(['repo', 'db']),
      ['repo', 'db'],
    ));

  it("keeps a late read open for the reader's own dependents", () =>
    expectOrder(
      (app, make) =>
        app[method]('db', () => make('db'))
          [method]('repo', (deps) => ({ read: () => deps.db }), { tags: ['repos'] })
          [method]('api', (repos) => make('api', { repos }), [tagged('repos')]),
      (owner) => owner.resolve('api').repos[0].read(),
      ['api', 'db'],
    ));

  it('ignores a late read that closes a cycle', () =>
    expectOrder(
      (app, make) =>
        app[method]('hen', (get) => make('hen', { get }), [lazy('egg')])[method]('egg', ({ hen }) => make('egg')),
      (owner) => owner.resolve('hen').get(),
      ['egg', 'hen'],
    ));
});

describe('the order of release', () => {
  it('takes child scopes before their parent, and values after their users', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerSingleton('db', ({ socket }) => make('db'))
      .registerScoped('tx', () => make('tx'))
      .registerValue('socket', make('socket'), { dispose: (socket) => socket.dispose() });
    const scope = app.createScope();
    scope.createScope().resolve('tx');
    scope.resolve(['tx', 'db']);
    await app.dispose();
    expect(released).toEqual(['tx1', 'tx2', 'db1', 'socket1']);
  });

  it('keeps a value open for a service that was built before the value was registered', async () => {
    const { released, make } = ledger();
    const app = new Container().registerSingleton('db', (deps) => make('db', { read: () => deps.socket }));
    const db = app.resolve('db');
    app.registerValue('socket', make('socket'), { dispose: (socket) => socket.dispose() });
    db.read();
    await app.dispose();
    expect(released).toEqual(['db1', 'socket1']);
  });

  it('is one at a time', async () => {
    const { released, make } = ledger();
    const closing = gate();
    const app = new Container()
      .registerSingleton('a', () => make('a'))
      .registerSingleton('b', () => ({}), { dispose: () => closing.promise });
    app.resolve(['a', 'b']);
    const disposing = app.dispose();
    await flush();
    expect(released).toEqual([]);
    closing.open();
    await disposing;
    expect(released).toEqual(['a1']);
  });

  it('is newest first inside a lazy cycle', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerSingleton('a', () => make('a'), [lazy('c')])
      .registerSingleton('b', () => make('b'), [lazy('a')])
      .registerSingleton('c', () => make('c'), [lazy('b')]);
    app.resolve(['a', 'b', 'c']);
    await app.dispose();
    expect(released).toEqual(['c1', 'b1', 'a1']);
  });

  it('puts a consumer before the transient that it read late', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerTransient('job', () => make('job'))
      .registerTransient('runner', (getJob) => make('runner', { getJob }), [lazy('job')])
      .registerScoped('api', (getJob) => make('api', { getJob }), [lazy('job')]);
    await app.withScope((scope) => scope.resolve(['runner', 'api']).map((each) => each.getJob()));
    expect(released).toEqual(['api1', 'job2', 'runner1', 'job1']);
  });

  it('puts newer scopes first, in release as in dispose', async () => {
    const { released, make } = ledger();
    const app = new Container().registerScoped('tx', () => make('tx'));
    for (const scope of [app.createScope(), app.createScope()]) scope.resolve('tx');
    await app.release();
    expect(released).toEqual(['tx2', 'tx1']);
  });
});

it('releases a consumer before what it asked for and did not await', async () => {
  const { released, make } = ledger();
  const app = new Container()
    .registerSingleton('db', async () => make('db'))
    .registerSingleton('api', ({ container }) => make('api', { db: container.resolveAsync('db') }));
  await app.resolve('api').db;
  await app.dispose();
  expect(released).toEqual(['api1', 'db1']);
});
