import { Container, lazy, optional, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectThrow, ledger } from './support.js';

describe('clear', () => {
  it('drops what was built from an override of nothing', () => {
    const app = new Container().registerScoped('api', (db) => ({ db }), [optional('db')]);
    const scope = app.createScope().override('db', 'fake');
    expect(scope.resolve('api')).toEqual({ db: 'fake' });
    expect(scope.clear().resolve('api')).toEqual({ db: undefined });
  });

  it('keeps interceptors', () => {
    const app = new Container().intercept((_, next) => `${next()}!`).clear();
    expect(app.registerSingleton('db', () => 'db').resolve('db')).toBe('db!');
  });
});

describe("a scope's decorator", () => {
  const wire = () =>
    new Container()
      .registerSingleton('db', () => 'db')
      .registerScoped('tx', () => 'tx')
      .registerAlias('store', 'db')
      .registerAlias('unit', 'tx');

  it("is refused on an alias of a parent's singleton", () => {
    expectThrow(() => wire().createScope().decorate('store', String), 'INVALID_ARGUMENT', ['store']);
  });

  it('is taken on an alias of a scoped service', () => {
    expect(
      wire()
        .createScope()
        .decorate('unit', (tx) => `${tx}!`)
        .resolve('unit'),
    ).toBe('tx!');
  });

  it('is taken on an alias of nothing, which stays an error', () => {
    const scope = wire()
      .registerAlias('log', 'ghost')
      .createScope()
      .decorate('log', (log) => log);
    expectThrow(() => scope.resolve('log'), 'MISSING_KEY', ['log', 'ghost']);
    expect(scope.graph().nodes.at(-1)).toMatchObject({ name: 'log', lifetime: 'transient' });
  });

  it('is taken on a scoped service that the scope overrides', () => {
    const scope = wire()
      .createScope()
      .override('tx', 'fake')
      .decorate('tx', (tx) => `${tx}!`);
    expect(scope.restore('tx').resolve('tx')).toBe('tx!');
  });
});

it('sees an override that an earlier dependency of the same build made', () => {
  const app = new Container()
    .registerSingleton('setup', ({ container }) => void container.override('db', 'fake'))
    .registerSingleton('db', () => 'real')
    .registerSingleton('api', ({ setup, db }) => db);
  expect(app.resolve('api')).toBe('fake');
});

it("sees a scope's registration that an earlier dependency of the same build made", () => {
  const app = new Container()
    .registerScoped('setup', ({ container }) => void container.registerValue('db', 'own'))
    .registerScoped('db', () => 'inherited')
    .registerScoped('api', ({ setup, db }) => db);
  expect(coldAndWarm(() => app.createScope().resolve('api'))).toEqual(['own', 'own', 'own', 'own']);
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

describe('rewire', () => {
  it('takes no tag for a key', () => {
    const app = new Container().registerSingleton('api', (all) => all, [tagged('db'), [lazy('log')]]);
    expect(expectThrow(() => app.rewire('api', { db: 'other' }), 'INVALID_ARGUMENT').message).not.toContain(
      'same name',
    );
    expect(expectThrow(() => app.rewire('api', { bd: 'other' }), 'INVALID_ARGUMENT').message).not.toContain('mean');
  });
});

it('takes a dependency nested 33 deep', () => {
  const nested = (depth, inner) => (depth ? [nested(depth - 1, inner)] : inner);
  expect(new Container().registerValue('db', 1).resolve(nested(33, 'db'))).toEqual(nested(33, 1));
});

it('drops no consumer of one tag for a replacement that has another', () => {
  const app = new Container().registerValue('pdf', 1).registerSingleton('menu', (all) => all, [tagged('pages')]);
  const menu = app.resolve('menu');
  expect(app.registerValue('pdf', 2, { tags: ['formats'], replace: true }).resolve('menu')).toBe(menu);
});

describe('a scope with registrations of its own', () => {
  it("is not made stale again by a parent's change that it has seen", () => {
    const app = new Container().registerValue('db', 1).registerScoped('api', ({ db }) => ({ db }));
    const scope = app.createScope().registerValue('own', 1);
    app.override('db', 2);
    const api = scope.resolve('api');
    app.registerValue('other', 1);
    expect(scope.resolve('api')).toBe(api);
  });

  it('goes stale by the nearest change, when two ancestors change one key', () => {
    const app = new Container().registerValue('db', 'root').registerScoped('api', ({ db }) => ({ db }));
    const middle = app.createScope().registerValue('db', 'middle');
    const scope = middle.createScope().registerValue('own', 1);
    scope.resolve('api');
    app.override('db', 'root fake');
    middle.override('db', 'middle fake');
    expect(scope.resolve('api')).toEqual({ db: 'middle fake' });
  });

  it('builds its own service under a key whose inherited one it had built', () => {
    const scope = new Container().registerScoped('tx', () => 'inherited').createScope();
    const nested = scope.createScope();
    nested.resolve('tx');
    scope.registerScoped('tx', () => 'own');
    expect(nested.resolve('tx')).toBe('own');
  });

  it("builds its own singleton, once it imports its parent's registration", () => {
    const module = new Container().registerSingleton('db', () => ({}));
    const scope = module.createScope().registerValue('own', 1);
    const inherited = scope.resolve('db');
    expect(scope.import(module).resolve('db')).not.toBe(inherited);
  });
});

it('keeps two scoped services apart when one takes the slot of a removed one', () => {
  const app = new Container();
  for (const key of 'abc') app.registerScoped(key, () => ({ key }));
  const scope = app.createScope();
  const [, b] = scope.resolve(['a', 'b']);
  app.remove('a');
  const c = scope.resolve('c');
  expect([scope.resolve('b') === b, scope.resolve('c') === c, c.key]).toEqual([true, true, 'c']);
});

describe('what a nested scope built before its parent first changed anything', () => {
  function built() {
    const { released, make } = ledger();
    const parent = new Container()
      .registerValue('db', 1)
      .registerValue('other', 1)
      .registerScoped('tx', ({ db }) => make('tx'))
      .createScope();
    parent.createScope().resolve('tx');
    return { parent, released };
  }

  it('is released once the parent overrides what it was built from', async () => {
    const { parent, released } = built();
    await parent.override('db', 2).release('other');
    expect(released).toEqual(['tx1']);
  });

  it('stays open when the parent only shadows its key', async () => {
    const { parent, released } = built();
    await parent.registerScoped('tx', () => 'own').release('other');
    expect(released).toEqual([]);
  });
});
