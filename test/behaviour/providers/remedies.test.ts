// Each message names the real cause, and each test then follows its advice.
import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { fromSource, rejectionOf, thrownBy } from '../support.js';

class Table {
  constructor({ db }) {
    this.db = db;
  }
}

describe("a subclass that destructures names and passes its arguments on has its base class's needs too", () => {
  const users = (Base) =>
    fromSource('class Users extends Base { constructor({ logger }) { super(...arguments); this.logger = logger; } }', {
      Base,
    });
  const wiring = (Users) => new Container().registerSingleton('users', Users).registerValue('logger', 'log');

  it.each([
    ['its base', users(Table)],
    ['a base further up', users(class extends Table {})],
    ['a base that passes them on in turn', users(users(Table))],
    ['an opaque base', users(fromSource('class { constructor(deps) { this.db = deps.db; } }'))],
    [
      'a base given arguments[0]',
      fromSource('class extends Table { constructor({ logger }) { super(arguments[0]); this.logger = logger; } }', {
        Table,
      }),
    ],
  ])('from %s', async (_, Users) => {
    const app = await wiring(Users)
      .registerSingleton('db', async () => 'open')
      .start();
    expect({ ...app.resolve('users') }).toEqual({ db: 'open', logger: 'log' });
  });

  it('and validate() reports one that is missing', () => {
    expect(wiring(users(Table)).validate()).toMatchObject([{ code: 'MISSING_KEY', key: 'db' }]);
  });
});

it.each([
  ['reads an option', 'class { constructor(options) { this.hidden = options?.__internal; } }'],
  ['copies its options', 'class { constructor(options) { this.options = Object.assign({}, options); } }'],
])('an empty subclass of a client that %s builds, or is told to take an empty inject list', async (_, source) => {
  class Client extends fromSource(source) {}
  const start = (options) => new Container().registerSingleton('client', Client, options).start();
  const result = await start().then(
    (app) => app.resolve('client'),
    ({ message }) => message,
  );
  expect(result).toEqual(expect.toBeOneOf([expect.any(Client), expect.stringContaining('[]')]));
  expect((await start([])).resolve('client')).toBeInstanceOf(Client);
});

it('a wrapper class with a rest parameter around a positional class is told to take an inject list', async () => {
  class Repo {
    constructor(db, cache) {
      this.parts = [db, cache];
    }
  }
  const Traced = fromSource(
    'class Traced extends Repo { constructor(...args) { const at = 1; super(...args); this.at = at; } }',
    { Repo },
  );
  const start = async (options) =>
    new Container()
      .registerValue('db', 'db')
      .registerValue('cache', 'cache')
      .registerSingleton('repo', Traced, options)
      .start();
  expect((await rejectionOf(start())).message).toMatch(/inject|list/);
  expect((await start(['db', 'cache'])).resolve('repo').parts).toEqual(['db', 'cache']);
});

it.each(['_UserRepo', 'UserRepo2', 'UserRepo$1'])(
  'a class that a bundler renamed to %s is blamed on the bundler',
  (name) => {
    const wiring = (...key) =>
      new Container()
        .registerSingleton(...key, fromSource(`class ${name} {}`))
        .registerSingleton('page', ({ userRepo }) => userRepo);
    expect(wiring().validate()).toMatchObject([{ code: 'MISSING_KEY', message: expect.stringMatching(/bundl/) }]);
    expect(thrownBy(() => wiring().resolve('page')).message).toMatch(/bundl/);
    expect(wiring('userRepo').validate()).toEqual([]);
  },
);

it('a class that keeps its deps and reads an async service later is not told to use the resolveAsync that it did use', async () => {
  const wiring = (Orders) =>
    new Container()
      .registerScoped('tx', async () => 'tx')
      .registerScoped('orders', Orders)
      .createScope();
  class KeepsDeps {
    constructor(private deps) {}
    list = () => this.deps.tx;
  }
  const { code, message } = thrownBy((await wiring(KeepsDeps).resolveAsync('orders')).list);
  expect(code).toBe('NOT_READY');
  expect(message).toMatch(/destructur/i);

  class Destructures {
    constructor({ tx }) {
      this.list = () => tx;
    }
  }
  expect((await wiring(Destructures).resolveAsync('orders')).list()).toBe('tx');
});
