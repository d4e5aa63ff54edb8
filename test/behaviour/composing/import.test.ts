import { Container, literal, optional, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { expectThrow, ledger } from '../support.js';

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

  it('refuses a scope value and a service of one key, either way round', () => {
    const declaring = () => new Container().declareScoped('user');
    const registering = () => new Container().registerValue('user', 1);
    expectThrow(() => declaring().import(registering()), 'DUPLICATE_KEY');
    expectThrow(() => registering().import(declaring()), 'DUPLICATE_KEY');
  });

  it('drops nothing, as a plain registration', () => {
    const { built, make } = ledger();
    const app = new Container().registerSingleton('api', () => make('api'), [optional('db')]);
    app.resolve('api');
    app.import(new Container().registerValue('db', 1).registerValue('db', 2, { replace: true })).resolve('api');
    expect(built).toEqual(['api1']);
  });
});

it("decorates once in a scope that imports its parent's decorated registration", () => {
  const app = new Container().registerScoped('tx', () => 'tx').decorate('tx', (tx) => `${tx}!`);
  expect(app.createScope().import(app).resolve('tx')).toBe('tx!');
});
