import { Container, optional } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectThrow, gate, ledger } from '../support.js';

it('shows a late scope value to a kept deps object whose map names it', () => {
  const app = new Container()
    .declareScoped('user')
    .registerScoped('keeper', (deps) => () => deps.who, { inject: { who: optional('user') } });
  const scope = app.createScope();
  const read = scope.resolve('keeper');
  scope.registerValue('user', 'late');
  expect(read()).toBe('late');
});

it("rebuilds a scope's singleton that was built on an absent value, and what nested scopes built from it", async () => {
  const { make, expectEachReleasedOnce } = ledger();
  const app = new Container().declareScoped('user').registerScoped('page', ({ cache }) => make('page', { cache }));
  const scope = app.createScope().registerSingleton('cache', (user) => make('cache', { user }), [optional('user')]);
  const nested = [scope.createScope(), scope.createScope({ user: 'own' }), scope.createScope().registerValue('x', 1)];
  for (const each of nested) each.resolve('page');
  scope.registerValue('user', 'late');
  for (const each of nested) expect(each.resolve('page').cache.user).toBe('late');
  await app.dispose();
  expectEachReleasedOnce();
});

it('does not keep a build in flight that began without the value', async () => {
  const { make, expectEachReleasedOnce } = ledger();
  const slow = gate();
  const app = new Container()
    .declareScoped('user')
    .registerScoped('page', async ({ user = 'guest' }) => (await slow.promise, make('page', { user })));
  const scope = app.createScope();
  const early = scope.resolveAsync('page');
  scope.registerValue('user', 'late');
  slow.open();
  expect([(await early).user, (await scope.resolveAsync('page')).user]).toEqual(['guest', 'late']);
  await app.dispose();
  expectEachReleasedOnce();
});

it('does not keep a service whose own dependency supplied the value meanwhile', () => {
  const app = new Container()
    .declareScoped('user')
    .registerScoped('login', ({ container }) => void container.registerValue('user', 'late'))
    .registerScoped('page', ({ user = 'guest', login }) => user);
  coldAndWarm(() => {
    const scope = app.createScope();
    scope.resolve('page');
    expect(scope.resolve('page')).toBe('late');
  });
});

it('rebuilds what caught the error of an absent value', () => {
  const app = new Container().declareScoped('user').registerScoped('page', (deps) => {
    try {
      return deps.user;
    } catch {
      return 'guest';
    }
  });
  const scope = app.createScope();
  expect(scope.resolve('page')).toBe('guest');
  expect(scope.registerValue('user', 'late').resolve('page')).toBe('late');
});

it('rebuilds what a nested scope resolved by hand from an outer scope that lacked the value', () => {
  const app = new Container().declareScoped('user').registerScoped('greeting', ({ user = 'guest' }) => user);
  const outer = app.createScope().registerScoped('page', () => outer.resolve('greeting'));
  const nested = outer.createScope();
  expect(nested.resolve('page')).toBe('guest');
  outer.registerValue('user', 'late');
  expect(nested.resolve('page')).toBe('late');
});

it('releases what a late value dropped with its scope', async () => {
  const { released, make } = ledger();
  const app = new Container().declareScoped('user').registerScoped('page', ({ user = 'guest' }) => make(user));
  const scope = app.createScope();
  scope.resolve('page');
  scope.registerValue('user', 'late').resolve('page');
  await scope.dispose();
  expect(released).toEqual(['late1', 'guest1']);
});

it('treats an alias of a scope value as the value itself', () => {
  const app = new Container()
    .declareScoped('user')
    .registerAlias('actor', 'user')
    .registerScoped('page', ({ actor = 'guest' }) => actor);
  const scope = app.createScope();
  expect(scope.resolve('page')).toBe('guest');
  expect(scope.registerValue('user', 'late').resolve('page')).toBe('late');
});

it.each([['user'], ['locale']])('replaces or removes %s and keeps the other values', (key) => {
  const values = { user: 'a', locale: 'en' };
  const app = new Container()
    .declareScoped('user', 'locale')
    .registerScoped('page', ({ user = null, locale = null }) => ({ user, locale }));
  const scope = app.createScope(values);
  expect(scope.resolve('page')).toEqual(values);
  expect(scope.registerValue(key, 'next', { replace: true }).resolve('page')).toEqual({ ...values, [key]: 'next' });
  expect(scope.remove(key).resolve('page')).toEqual({ ...values, [key]: null });
  expect(scope.clear().resolve('page')).toEqual({ user: null, locale: null });
});

it('refuses tags for a scope value', () => {
  const options = { tags: ['people'] };
  const scope = new Container().declareScoped('user').createScope();
  expectThrow(() => scope.registerValue('user', 'late', options), 'INVALID_ARGUMENT', ['user']);
  expectThrow(() => scope.resolve('user'), 'MISSING_SCOPE_VALUE', ['user']);
});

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

it('gives a nested scope the value that it is given after it read the inherited one', () => {
  const nested = new Container().declareScoped('user').createScope({ user: 'Ada' }).createScope();
  expect(nested.resolve('user')).toBe('Ada');
  expect(nested.registerValue('user', 'Bob').resolve('user')).toBe('Bob');
});

it("keeps what a scope built from its override of a value that its parent's singleton went without", () => {
  const wantsUser = { inject: [optional('user')] };
  const app = new Container().declareScoped('user').registerScoped('cart', (user) => ({ user }), wantsUser);
  const tenant = app.createScope().registerSingleton('theme', (user) => ({ user }), wantsUser);
  const request = tenant.createScope().override('user', 'Ada');
  const [cart] = request.resolve(['cart', 'theme']);

  app.createScope().registerValue('unrelated', 1);

  expect(request.resolve('cart')).toBe(cart);
});

it('follows a late value through an alias that a scope has put in place of an absent one', () => {
  const scope = new Container()
    .declareScoped('user')
    .declareScoped('guest')
    .registerScoped('cart', (user) => ({ user }), { inject: [optional('user')] })
    .createScope();
  scope.resolve('cart');
  expect(scope.registerAlias('user', 'guest').resolve('cart')).toEqual({ user: undefined });
  expect(scope.registerValue('guest', 'Ada').resolve('cart')).toEqual({ user: 'Ada' });
});
