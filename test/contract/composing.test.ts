import { Container, literal, tagged } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarm, coldAndWarmAsync, expectThrow, ledger, LIFETIMES, thrownBy } from './support.js';

describe('import', () => {
  it('copies registrations as they are now, without instances', () => {
    const module = new Container()
      .registerSingleton('db', () => ({}))
      .registerValue('url', 'first', { tags: ['urls'] });
    const db = module.resolve('db');
    const app = new Container().registerValue('own', 1);
    expect(app.import(module)).toBe(app);
    module.registerValue('later', 1).registerValue('url', 'second', { replace: true });
    expect(app.resolve('db')).not.toBe(db);
    expect([app.keys(), app.resolve(tagged('urls')), module.has('own')]).toEqual([
      ['own', 'db', 'url'],
      ['first'],
      false,
    ]);
  });

  it('resolves services, aliases, factories and class names against the importer', () => {
    class Repo {
      constructor({ url }) {
        this.url = url;
      }
    }
    const module = new Container()
      .registerSingleton(Repo)
      .registerAlias('address', 'url')
      .registerFactory('urls', ({ url }) => url);
    for (const url of ['a', 'b']) {
      const app = new Container().import(module).registerValue('url', url);
      expect([app.resolve('repo').url, app.resolve('address'), app.resolve('urls').create()]).toEqual([url, url, url]);
    }
  });

  it('brings decorators and rewirings, but not overrides or interceptors', () => {
    const module = new Container()
      .registerTransient('db', ({ url }) => url)
      .rewire('db', { url: literal('rewired') })
      .decorate('db', (db) => `${db}!`)
      .override('db', 'mock')
      .intercept(() => 'intercepted');
    expect(new Container().import(module).resolve('db')).toBe('rewired!');
  });

  it('takes the same registration twice, decorating once and dropping nothing', () => {
    const shared = new Container().registerSingleton('db', () => ['db']).decorate('db', (db) => [...db, 'decorated']);
    const [left, right] = [1, 2].map(() => new Container().import(shared).declareScoped('user'));
    const app = new Container().import(left);
    const db = app.resolve('db');
    app.import(right).import(shared.fork()).import(app);
    expect([app.keys(), db]).toEqual([
      ['db', 'user'],
      ['db', 'decorated'],
    ]);
    expect(app.resolve('db')).toBe(db);
    expect(app.createScope({ user: 'a' }).resolve('user')).toBe('a');
  });

  it('takes a decorator that comes with the second arrival of a registration', () => {
    const shared = new Container().registerSingleton('db', () => 'db');
    const app = new Container().import(shared);
    app.resolve('db');
    expect(app.import(shared.fork().decorate('db', (db) => `${db}!`)).resolve('db')).toBe('db!');
  });

  it('imports nothing when one key conflicts, even with an equal value', () => {
    const module = new Container().registerValue('before', 1).registerValue('url', 'same').registerValue('after', 1);
    const app = new Container().registerValue('url', 'same');
    expectThrow(() => app.import(module), 'DUPLICATE_KEY', ['url']);
    expect(app.keys()).toEqual(['url']);
  });

  it("gives way to the importer's override, and works in a scope", () => {
    const module = new Container().registerValue('url', 'module');
    expect(new Container().override('url', 'mock').import(module).resolve('url')).toBe('mock');
    const app = new Container().registerValue('url', 'root');
    expect([app.createScope().import(module).resolve('url'), app.resolve('url')]).toEqual(['module', 'root']);
  });
});

describe('fork', () => {
  it('copies registrations, overrides, decorators, rewirings and interceptors', () => {
    const app = new Container()
      .declareScoped('user')
      .registerValue('url', 'real')
      .registerScoped('db', ({ url, port, user }) => [url, port, user])
      .override('url', 'mock')
      .rewire('db', { port: literal(1) })
      .decorate('db', (db) => [...db, 'decorated'])
      .intercept((_, next) => [...next(), 'intercepted']);
    expect(app.fork().createScope({ user: 'a' }).resolve('db').sort()).toEqual([
      1,
      'a',
      'decorated',
      'intercepted',
      'mock',
    ]);
    expect(app.fork().restore().resolve('url')).toBe('real');
  });

  it('is unstarted, and lives and ends apart from the original', async () => {
    const { released, make } = ledger();
    const app = await new Container().registerSingleton('db', async () => make('db')).start();
    const [first, second] = [app.fork(), app.fork()];
    expectThrow(() => first.resolve('db'), 'NOT_READY', ['db']);
    await (await first.start()).dispose();
    expect([released, app.resolve('db').id]).toEqual([['db2'], 'db1']);
    await app.dispose();
    expect((await second.start()).resolve('db').id).toBe('db3');
  });

  it.each([
    ['register', (app) => app.registerValue('port', 1)],
    ['replace', (app) => app.registerValue('url', 'other', { replace: true })],
    ['override', (app) => app.override('url', 'other')],
    ['restore', (app) => app.restore()],
    ['decorate', (app) => app.decorate('db', () => 'other')],
    ['rewire', (app) => app.rewire('db', { url: literal('other') })],
    ['intercept', (app) => app.intercept(() => 'other')],
    ['remove', (app) => app.remove('url')],
    ['clear', (app) => app.clear()],
  ])('does not let %s leak in either direction', (_, change) => {
    for (const changed of [0, 1]) {
      const app = new Container()
        .registerValue('url', 'real')
        .registerTransient('db', ({ url, mock, port = 80 }) => [url, mock, port])
        .override('mock', true)
        .decorate('db', (db) => db)
        .intercept((_, next) => next());
      const pair = [app, app.fork()];
      change(pair[changed]);
      expect(pair[1 - changed].resolve('db')).toEqual(['real', true, 80]);
    }
  });
});

describe('intercept', () => {
  it('sees every run of a provider, in scopes too, and nothing else', () => {
    const seen = [];
    const app = new Container()
      .registerValue('url', 1)
      .registerSingleton('db', ({ url }) => url)
      .registerAlias('store', 'db')
      .registerTransient('query', ({ db }) => db)
      .registerScoped('tx', ({ query }) => query)
      .registerFactory('jobs', () => 1);
    const scope = app.createScope();
    expect(app.intercept((build, next) => (seen.push(build), next()))).toBe(app);
    scope.resolve(['tx', 'tx', 'store', 'url']);
    scope.resolve('jobs').create();
    scope.invoke(() => 1);
    expect(seen.sort((a, b) => a.path.length - b.path.length)).toEqual([
      { key: 'tx', lifetime: 'scoped', path: ['tx'] },
      { key: 'query', lifetime: 'transient', path: ['tx', 'query'] },
      { key: 'db', lifetime: 'singleton', path: ['tx', 'query', 'db'] },
    ]);
  });

  it('takes hold of warm services, and drops nothing', () => {
    const app = new Container()
      .registerSingleton('db', () => 'db')
      .registerTransient('job', () => 'job')
      .registerScoped('tx', () => 'tx');
    coldAndWarm(() => app.createScope().resolve(['db', 'job', 'tx']));
    app.intercept((_, next) => `${next()}!`);
    coldAndWarm(() => expect(app.createScope().resolve(['db', 'job', 'tx'])).toEqual(['db', 'job!', 'tx!']));
  });

  it('nests with the first outermost', () => {
    const app = new Container()
      .registerTransient('job', () => 'job')
      .intercept((_, next) => `first(${next()})`)
      .intercept((_, next) => `second(${next()})`);
    expect(app.resolve('job')).toBe('first(second(job))');
  });

  it('may stand in for the provider, or throw', () => {
    const [provider, failure] = [vi.fn(), new Error('denied')];
    const app = new Container().registerTransient('job', provider);
    expect(
      app
        .fork()
        .intercept(() => 'stand-in')
        .resolve('job'),
    ).toBe('stand-in');
    expect(
      thrownBy(() =>
        app
          .intercept(() => {
            throw failure;
          })
          .resolve('job'),
      ),
    ).toBe(failure);
    expect(provider).not.toHaveBeenCalled();
  });

  it.each(LIFETIMES)("hands on an async %s provider's promise, and keeps its disposal", async (method) => {
    const { make, expectEachReleasedOnce } = ledger();
    const app = new Container()
      [method]('db', async () => make('db'))
      .intercept((_, next) => next().then((db) => Object.assign(db, { timed: true })));
    await coldAndWarmAsync(async () => expect((await app.createScope().resolveAsync(['db']))[0].timed).toBe(true));
    await app.dispose();
    expectEachReleasedOnce();
  });

  it('in a scope wraps only what that scope builds', () => {
    const app = new Container().registerSingleton('db', () => 'db').registerTransient('job', () => 'job');
    const scope = app.createScope().intercept((_, next) => `${next()}!`);
    expect([...scope.createScope().resolve(['db', 'job']), app.resolve('job')]).toEqual(['db', 'job!', 'job']);
  });
});

it("forks a scope with its values and its parents' registrations, and none of their instances", async () => {
  const { released, make } = ledger();
  const app = new Container()
    .declareScoped('user')
    .registerSingleton('db', () => make('db'))
    .registerScoped('tx', ({ db }) => make('tx'));
  const scope = app.createScope({ user: 'a' }).registerValue('own', 1);
  scope.resolve('tx');
  const fork = scope.fork();
  expect([...fork.resolve(['user', 'own']), fork.resolve('tx').id]).toEqual(['a', 1, 'tx2']);
  await fork.dispose();
  expect([released, scope.resolve('db').id]).toEqual([['tx2', 'db2'], 'db1']);
});

it('releases a service once when an interceptor fails after the provider has run', async () => {
  const { released, make } = ledger();
  const app = new Container()
    .registerSingleton('db', () => make('db'))
    .intercept((_, next) => {
      next();
      throw new Error('denied');
    });
  expect(() => app.resolve('db')).toThrow('denied');
  await app.dispose();
  expect(released).toEqual(['db1']);
});

it('names a class key in the build that an interceptor sees', () => {
  const seen = [];
  new Container()
    .registerSingleton(Map)
    .intercept((build, next) => (seen.push(build), next()))
    .resolve('map');
  expect(seen).toEqual([{ key: Map, lifetime: 'singleton', path: ['Map'] }]);
});
