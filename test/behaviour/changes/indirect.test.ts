import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, lazy, optional, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { expectThrow } from '../support.js';

const tags = ['stores'];

describe.each(['registerSingleton', 'registerScoped'])('a %s consumer of an optional key', (method) => {
  function setUp() {
    const app = new Container()
      [method]('listed', (got) => ({ got }), [optional('metrics')])
      [method]('defaulted', ({ metrics = undefined }) => ({ got: metrics }));
    const scope = app.createScope();
    return { app, seen: () => scope.resolve(['listed', 'defaulted']).map(({ got }) => got) };
  }

  it('follows an override of the absent key, and its lifting', () => {
    const { app, seen } = setUp();
    expect(seen()).toEqual([undefined, undefined]);
    app.override('metrics', 'mock');
    expect(seen()).toEqual(['mock', 'mock']);
    app.restore();
    expect(seen()).toEqual([undefined, undefined]);
  });

  it('is not dropped by a plain registration, but is by a later change of that key', () => {
    const { app, seen } = setUp();
    seen();
    app.registerValue('metrics', 'real');
    expect(seen()).toEqual([undefined, undefined]);
    app.registerValue('metrics', 'next', { replace: true });
    expect(seen()).toEqual(['next', 'next']);
    app.remove('metrics');
    expect(seen()).toEqual([undefined, undefined]);
  });
});

describe('less direct changes', () => {
  it('follow a class key to consumers of its derived name', () => {
    class Mailer {}
    const app = new Container().registerSingleton(Mailer).registerSingleton('signup', ({ mailer }) => ({ mailer }));
    app.resolve('signup');
    expect(app.override(Mailer, 'by class').resolve('signup').mailer).toBe('by class');
    expect(app.restore().resolve('signup').mailer).toBeInstanceOf(Mailer);
    expect(app.override('mailer', 'by name').resolve('signup').mailer).toBe('by name');
    expect(app.resolve(Mailer)).toBe('by name');
    expect(app.restore('mailer').resolve('signup').mailer).toBeInstanceOf(Mailer);
    expectThrow(() => app.remove('mailer').resolve('signup'), 'MISSING_KEY', ['signup', 'mailer']);
  });

  it('follow a member that leaves a tag, or joins it by replacement', () => {
    const app = new Container()
      .registerValue('a', 1, { tags })
      .registerValue('b', 2, { tags })
      .registerValue('c', 3)
      .registerSingleton('all', (got) => got, [tagged('stores')]);
    expect(app.resolve('all')).toEqual([1, 2]);
    expect(app.remove('a').resolve('all')).toEqual([2]);
    expect(app.registerValue('b', 2, { replace: true }).resolve('all')).toEqual([]);
    expect(app.registerValue('c', 3, { replace: true, tags }).resolve('all')).toEqual([3]);
  });

  it.each([
    ['alias', 'store', (got) => got, 'mock'],
    ['transient', 'cursor', (got) => got, 'mock'],
    ['factory', 'queries', (got) => got.create(), { create: () => 'mock' }],
  ])('follow an overridden %s, and leave what lies behind it', (_, key, use, mock) => {
    const app = new Container()
      .registerSingleton('db', () => ({}))
      .registerAlias('store', 'db')
      .registerTransient('cursor', ({ db }) => db)
      .registerFactory('queries', ({ db }) => db)
      .registerSingleton('consumer', use, [key]);
    const db = app.resolve('consumer');
    expect(app.override(key, mock).resolve('consumer')).toBe('mock');
    expect(app.restore(key).resolve('consumer')).toBe(db);
  });

  it('reach a scope that was idle through several of them', () => {
    const app = new Container()
      .registerValue('a', 1)
      .registerValue('b', 1)
      .registerScoped('sum', ({ a }) => ({ a }));
    const scope = app.createScope();
    scope.resolve('sum');
    app.override('a', 2);
    for (let index = 0; index < 100; index++) app.override('b', index);
    expect(scope.resolve('sum')).toEqual({ a: 2 });
  });

  it('do not keep a singleton whose own provider changed what it had read', () => {
    const app = new Container().registerValue('url', 'old').registerSingleton('db', ({ url }) => {
      if (url === 'old') app.override('url', 'new');
      return url;
    });
    expect([app.resolve('db'), app.resolve('db')]).toEqual(['old', 'new']);
  });
});

it('counts a resolve made inside create as a dependency of whatever holds the result', () => {
  const app = new Container()
    .registerValue('url', 'old')
    .registerFactory('clients', ({ container }) => container.resolve('url'))
    .registerSingleton('api', ({ clients }) => clients.create());
  app.resolve('api');
  expect(app.override('url', 'new').resolve('api')).toBe('new');
});

it('counts a nested resolve that failed as a dependency', () => {
  const app = new Container().registerSingleton('api', ({ container }) => {
    try {
      return container.resolve('url');
    } catch {
      return 'none';
    }
  });
  app.resolve('api');
  expect(app.override('url', 'new').resolve('api')).toBe('new');
});

it('rebuilds a singleton built through a scope that it opened itself', () => {
  const app = new Container()
    .registerValue('url', 'old')
    .registerScoped('tx', ({ url }) => url)
    .registerSingleton('plain', ({ container }) => container.createScope().resolve('tx'))
    .registerSingleton('own', ({ container }) => container.createScope().registerValue('x', 1).resolve('tx'));
  app.resolve(['plain', 'own']);
  expect(app.override('url', 'new').resolve(['plain', 'own'])).toEqual(['new', 'new']);
});

it("rebuilds a singleton that read a key through another singleton's lazy", () => {
  const app = new Container()
    .registerValue('url', 'old')
    .registerSingleton('holder', (get) => get, [lazy('url')])
    .registerSingleton('user', ({ holder }) => holder());
  app.resolve('user');
  expect(app.override('url', 'new').resolve('user')).toBe('new');
});

it('rebuilds a singleton that read a key through a lazy, deps object or factory from outside', () => {
  const app = new Container()
    .registerValue('url', 'old')
    .registerSingleton('a', () => get())
    .registerSingleton('b', () => deps.url)
    .registerSingleton('c', () => urls.create())
    .registerFactory('urls', ({ url }) => url);
  const [get, deps, urls] = [app.resolve(lazy('url')), app.export(), app.resolve('urls')];
  app.resolve(['a', 'b', 'c']);
  expect(app.override('url', 'new').resolve(['a', 'b', 'c'])).toEqual(['new', 'new', 'new']);
});

it('rebuilds a scoped service that read a key through ambient', async () => {
  const app = new Container({ context: new AsyncLocalStorage() })
    .registerValue('url', 'old')
    .registerScoped('tx', (get) => get(), [ambient('url')]);
  await app.withScope((scope) => {
    scope.resolve('tx');
    app.override('url', 'new');
    expect(scope.resolve('tx')).toBe('new');
  });
});

it('drops nothing for a key of the same name as one that was asked of an unrelated container', () => {
  const other = new Container().registerValue('db', 'theirs');
  const app = new Container().registerValue('db', 'ours').registerSingleton('api', () => [other.resolve('db')]);
  const api = app.resolve('api');
  expect(app.override('db', 'fake').resolve('api')).toBe(api);
});

it('still drops a consumer with the class that it got by name, once a new key has taken that name', () => {
  class Db {}
  const app = new Container().registerSingleton(Db).registerScoped('api', ({ db }) => ({ db }));
  const scope = app.createScope();
  expect(scope.resolve('api').db).toBeInstanceOf(Db);
  app.registerValue('db', 'explicit').createScope().resolve('api');
  app.override(Db, 'fake');
  expect(scope.resolve('api')).toEqual({ db: 'explicit' });
});

it('drops no consumer of one tag for a replacement that has another', () => {
  const app = new Container().registerValue('pdf', 1).registerSingleton('menu', (all) => all, [tagged('pages')]);
  const menu = app.resolve('menu');
  expect(app.registerValue('pdf', 2, { tags: ['formats'], replace: true }).resolve('menu')).toBe(menu);
});
