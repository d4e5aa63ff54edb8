import { Container, optional } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectThrow, ledger } from './support.js';

describe('a late scope value', () => {
  const wire = () =>
    new Container()
      .declareScoped('user', 'tenant')
      .registerScoped('greeting', (user) => ({ user }), [optional('user')])
      .registerScoped('theme', (tenant) => ({ tenant }), [optional('tenant')]);

  it('leaves alone what was built without another', () => {
    const scope = wire().createScope();
    const [theme] = scope.resolve(['theme', 'greeting']);
    expect(scope.registerValue('user', 'Ada').resolve('greeting')).toEqual({ user: 'Ada' });
    expect(scope.resolve('theme')).toBe(theme);
  });

  it("drops only those of the scope's own singletons that were built without it", () => {
    const scope = wire()
      .createScope()
      .registerSingleton('cache', () => ({}))
      .registerSingleton('card', ({ greeting }) => greeting);
    const [cache] = scope.resolve(['cache', 'card']);
    expect(scope.registerValue('user', 'Ada').resolve('card')).toEqual({ user: 'Ada' });
    expect(scope.resolve('cache')).toBe(cache);
  });

  it("leaves a parent scope's singleton, and a sibling's services", () => {
    const parent = wire()
      .createScope()
      .registerSingleton('card', (user) => ({ user }), [optional('user')]);
    const [child, sibling] = [parent.createScope(), parent.createScope()];
    const [card, greeting] = sibling.resolve(['card', 'greeting']);
    child.resolve('greeting');
    child.registerValue('user', 'Ada').resolve('greeting');
    expect(child.resolve('card')).toBe(card);
    expect(sibling.resolve('greeting')).toBe(greeting);
  });

  it('leaves the services of a nested scope that has its own', () => {
    const parent = wire().createScope().registerValue('own', 1);
    const nested = parent.createScope({ user: 'Bob' });
    const greeting = nested.resolve('greeting');
    parent.resolve('greeting');
    parent.registerValue('user', 'Ada');
    expect(nested.resolve('greeting')).toBe(greeting);
  });

  it('may come as a service of the scope', () => {
    const scope = wire().createScope();
    scope.resolve('greeting');
    expect(scope.registerScoped('user', () => 'Ada').resolve('greeting')).toEqual({ user: 'Ada' });
  });
});

it('takes no inherited property for a scope value', () => {
  const values = Object.create(Object.assign(Object.create(null), { role: 'admin' }));
  expectThrow(() => new Container().declareScoped('role').createScope(values).resolve('role'), 'MISSING_SCOPE_VALUE');
});

it('builds with what a provider registers in its scope, on any build', () => {
  let scope;
  let registers = false;
  const app = new Container()
    .registerTransient('setup', () => void (registers && scope.registerValue('db', 'own')))
    .registerTransient('db', () => 'inherited')
    .registerTransient('api', ({ setup, db }) => db);
  const request = () => (scope = app.createScope()).resolve('api');
  coldAndWarm(request);
  registers = true;
  expect(request()).toBe('own');
});

it('gives a name to the class that is registered after the name was used', () => {
  class Db {}
  const scope = new Container().registerValue('db', 'inherited').createScope().registerValue('own', 1);
  expect(scope.resolve('db')).toBe('inherited');
  expect(scope.registerSingleton(Db).resolve('db')).toBeInstanceOf(Db);
});

describe('import', () => {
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

it('gives a nested scope the value that it is given after it read the inherited one', () => {
  const nested = new Container().declareScoped('user').createScope({ user: 'Ada' }).createScope();
  expect(nested.resolve('user')).toBe('Ada');
  expect(nested.registerValue('user', 'Bob').resolve('user')).toBe('Bob');
});

it("decorates once in a scope that imports its parent's decorated registration", () => {
  const app = new Container().registerScoped('tx', () => 'tx').decorate('tx', (tx) => `${tx}!`);
  expect(app.createScope().import(app).resolve('tx')).toBe('tx!');
});

it('lets a root singleton read a value that is registered in a scope', () => {
  const scope = new Container().createScope().registerValue('url', 'db:');
  expect(new Container().registerSingleton('db', () => scope.resolve('url')).resolve('db')).toBe('db:');
});
