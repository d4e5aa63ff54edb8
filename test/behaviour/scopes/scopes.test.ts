import { Container, lazy, optional, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectRejection, expectThrow, ledger, problemsOf } from '../support.js';

describe('scope values', () => {
  const base = () =>
    new Container().declareScoped('user', 'locale').registerScoped('session', ({ user }) => ({ user }));

  it('belong to each scope, and nested scopes inherit or shadow them', () => {
    const app = base();
    const scope = app.createScope({ user: 'a', locale: 'en' });
    expect(scope).toBeInstanceOf(Container);
    expect(scope.createScope().createScope({ locale: 'fr' }).resolve(['user', 'locale'])).toEqual(['a', 'fr']);
    expect(scope.resolve(['user', 'locale'])).toEqual(['a', 'en']);
    coldAndWarm((user) => expect(app.createScope({ user }).resolve('session')).toEqual({ user }));
  });

  it('may be undefined and still be present', () => {
    expect(base().createScope({ user: 'a' }).createScope({ user: undefined }).resolve('session')).toEqual({
      user: undefined,
    });
  });

  it('may have a symbol or a class as their key', () => {
    const [id, Request] = [Symbol('id'), class Request {}];
    const scope = new Container()
      .declareScoped(id, Request)
      .createScope({ [id]: 1 })
      .registerValue(Request, 2);
    expect(scope.resolve([id, Request, 'request'])).toEqual([1, 2, 2]);
  });

  it('are read when the scope is made', () => {
    const values = { user: 'a' };
    const scope = base().createScope(values);
    values.user = 'b';
    expect(scope.resolve('user')).toBe('a');
  });

  it('are reported when absent, cold or warm', () => {
    const app = base();
    coldAndWarm(() => {
      expectThrow(() => app.createScope().resolve('session'), 'MISSING_SCOPE_VALUE', ['session', 'user']);
      app.createScope({ user: 'a' }).resolve('session');
    });
    expectThrow(() => app.resolve('user'), 'SCOPE_REQUIRED', ['user']);
  });

  it('may come later, for that scope and those nested in it', () => {
    const app = base();
    const [scope, sibling] = [app.createScope(), app.createScope()];
    const nested = scope.createScope();
    expectThrow(() => nested.resolve('session'), 'MISSING_SCOPE_VALUE');
    expect(scope.registerValue('user', 'late')).toBe(scope);
    expect([scope.resolve('session'), nested.resolve('session')]).toEqual([{ user: 'late' }, { user: 'late' }]);
    expectThrow(() => sibling.resolve('user'), 'MISSING_SCOPE_VALUE', ['user']);
  });

  it.each([
    ['optional', (make) => [(user) => make('greeting', { user }), [optional('user')]]],
    ['a default', (make) => [({ user = undefined }) => make('greeting', { user })]],
  ])('rebuild what %s built on their absence, and only that', async (_, greeting) => {
    const { make, expectEachReleasedOnce } = ledger();
    const app = base()
      .registerScoped('greeting', ...greeting(make))
      .registerScoped('page', ({ greeting }) => make('page', { greeting }))
      .registerScoped('cart', () => make('cart'));
    coldAndWarm(() => {
      const scope = app.createScope();
      const [nested, own] = [scope.createScope(), scope.createScope({ user: 'own' })];
      const [cart, ownPage] = [scope.resolve('cart'), own.resolve('page')];
      for (const each of [scope, nested]) expect(each.resolve('page').greeting.user).toBeUndefined();

      scope.registerValue('user', 'late');
      for (const each of [scope, nested]) expect(each.resolve('page').greeting.user).toBe('late');
      expect(scope.resolve('cart')).toBe(cart);
      expect(own.resolve('page')).toBe(ownPage);
    });
    await app.dispose();
    expectEachReleasedOnce();
  });

  it('are given once to a scope, unless replaced', () => {
    const scope = base().createScope({ user: 'a' });
    expectThrow(() => scope.registerValue('user', 'b'), 'DUPLICATE_KEY', ['user']);
    expect(scope.resolve('session')).toEqual({ user: 'a' });
    expect(scope.registerValue('user', 'b', { replace: true }).resolve('session')).toEqual({ user: 'b' });
  });

  it('may be declared after scopes exist, or by a scope for those nested in it', () => {
    const app = base();
    const scope = app.createScope({ user: 'a' }).declareScoped('step');
    app.declareScoped('tenant');
    expect(scope.createScope({ step: 1, tenant: 't' }).resolve(['user', 'step', 'tenant'])).toEqual(['a', 1, 't']);
    expectThrow(() => app.createScope({ step: 1 }), 'INVALID_ARGUMENT');
  });

  it("lose to an override, which loses to the scope's own registration", () => {
    const app = base().override('user', 'mock').registerValue('name', 'real').override('name', 'mock');
    expect(app.createScope({ user: 'a' }).resolve('session')).toEqual({ user: 'mock' });
    expect(app.createScope().registerValue('name', 'local').resolve('name')).toBe('local');
  });
});

describe('who builds what', () => {
  it('wires a singleton from the container that registered it, whoever asks first', async () => {
    const app = new Container()
      .registerValue('b', 'root')
      .registerTransient('through', ({ b }) => b)
      .registerSingleton('readable', ({ b, through }) => [b, through])
      .registerSingleton('opaque', (deps) => [deps.b, deps.through])
      .registerSingleton('slow', async ({ b, container }) => [b, container.resolve('through')]);
    const scope = app.createScope().registerValue('b', 'local');
    expect(await scope.resolveAsync(['readable', 'opaque', 'slow'])).toEqual(Array(3).fill(['root', 'root']));
    expect(scope.resolve('readable')).toBe(app.resolve('readable'));
    coldAndWarm(() => expect([scope.resolve('through'), app.resolve('through')]).toEqual(['local', 'root']));
  });

  it('does not let a singleton see what only the asking scope registers', () => {
    const scope = new Container()
      .registerSingleton('a', ({ b }) => b)
      .createScope()
      .registerValue('b', 1);
    expectThrow(() => scope.resolve('a'), 'MISSING_KEY', ['a', 'b']);
  });

  it("shares a scope's own singleton with nested scopes, wired from that scope", async () => {
    const { released, make } = ledger();
    const scope = new Container()
      .declareScoped('user')
      .registerScoped('session', ({ user }) => ({ user }))
      .createScope({ user: 'outer' })
      .registerSingleton('cache', ({ session }) => make('cache', { session }));
    const nested = scope.createScope({ user: 'inner' });
    expect(nested.resolve('cache').session).toBe(scope.resolve('session'));
    expect(scope.validate()).toEqual([]);
    await nested.dispose();
    expect([released, scope.resolve('cache').id]).toEqual([[], 'cache1']);
    await scope.dispose();
    expect(released).toEqual(['cache1']);
  });

  it('refuses a scoped service at the root, even once scopes have built it', async () => {
    const app = new Container().registerScoped('cart', () => ({})).registerTransient('page', ({ cart }) => cart);
    coldAndWarm(() => {
      expectThrow(() => app.resolve('cart'), 'SCOPE_REQUIRED', ['cart']);
      expectThrow(() => app.resolve('page'), 'SCOPE_REQUIRED', ['page', 'cart']);
      app.createScope().resolve('page');
    });
    await expectRejection(app.resolveAsync('page'), 'SCOPE_REQUIRED', ['page', 'cart']);
  });

  it('shows live scopes what their parents register later, without mixing up instances', () => {
    const app = new Container().registerScoped('a', () => ({ name: 'a' }));
    const scope = app.createScope().registerScoped('b', () => ({ name: 'b' }));
    const nested = scope.createScope();
    const before = nested.resolve(['a', 'b']);
    app.registerScoped('c', () => ({ name: 'c' }));
    scope.registerScoped('d', () => ({ name: 'd' }));
    const after = nested.resolve(['a', 'b', 'c', 'd']);
    expect(after.map(({ name }) => name)).toEqual(['a', 'b', 'c', 'd']);
    before.forEach((service, index) => expect(after[index]).toBe(service));
  });
});

describe('captive dependencies', () => {
  const base = () =>
    new Container()
      .declareScoped('user')
      .registerScoped('cart', () => ({}), { tags: ['perRequest'] })
      .registerTransient('helper', ({ cart }) => cart)
      .registerAlias('basket', 'cart')
      .registerFactory('orders', ({ cart }) => cart);

  it.each([
    ['directly', 'cart', (got) => got, ['cart']],
    ['as a scope value', 'user', (got) => got, ['user']],
    ['through a transient', 'helper', (got) => got, ['helper', 'cart']],
    ['through an alias', 'basket', (got) => got, ['basket', 'cart']],
    ['through optional', optional('cart'), (got) => got, ['cart']],
    ['through a tag', tagged('perRequest'), (got) => got, ['cart']],
    ['through lazy', lazy('cart'), (got) => got(), ['cart']],
    ['through a factory', 'orders', (got) => got.create(), ['orders', 'cart']],
  ])('are found %s', async (_, dependency, provider, rest) => {
    const app = base().registerSingleton('captor', provider, [dependency]);
    const path = ['captor', ...rest];
    expect(problemsOf(app)).toEqual([{ code: 'CAPTIVE_DEPENDENCY', severity: 'error', key: path.at(-1), path }]);
    const scope = app.createScope({ user: 'a' });
    coldAndWarm(() => scope.resolve(['helper', 'basket']));
    expectThrow(() => scope.resolve('captor'), 'CAPTIVE_DEPENDENCY', path);
    await expectRejection(app.resolveAsync('captor'), 'CAPTIVE_DEPENDENCY', path);
  });

  it('are found at the call of a lazy or a factory that the singleton kept', () => {
    const app = base().registerSingleton('captor', (get, orders) => ({ get, orders }), [lazy('helper'), 'orders']);
    const { get, orders } = app.createScope().resolve('captor');
    expectThrow(get, 'CAPTIVE_DEPENDENCY', ['captor', 'helper', 'cart']);
    expect(expectThrow(() => orders.create(), 'CAPTIVE_DEPENDENCY').key).toBe('cart');
  });

  it('are found in an opaque provider, and in a resolve on a scope from outside', () => {
    const app = base()
      .registerSingleton('opaque', (deps) => deps.cart)
      .registerSingleton('thief', () => scope.resolve('cart'));
    const scope = app.createScope();
    expectThrow(() => scope.resolve('opaque'), 'CAPTIVE_DEPENDENCY', ['opaque', 'cart']);
    expectThrow(() => scope.resolve('thief'), 'CAPTIVE_DEPENDENCY', ['thief', 'cart']);
    scope.resolve('cart');
    expectThrow(() => scope.resolve('thief'), 'CAPTIVE_DEPENDENCY', ['thief', 'cart']);
  });

  it("are found in a scope's own singleton", () => {
    const app = base().registerSingleton('thief', () => scope.resolve('cache'));
    const scope = app.createScope().registerSingleton('cache', () => ({}));
    expectThrow(() => app.resolve('thief'), 'CAPTIVE_DEPENDENCY', ['thief', 'cache']);
  });

  it('are not seen in a scope that the singleton opened itself', async () => {
    const app = await base()
      .registerSingleton('direct', ({ container }) =>
        container.createScope({ user: 'a' }).createScope().resolve(['user', 'helper']),
      )
      .registerSingleton('awaited', ({ container }) =>
        container.withScope({ user: 'b' }, (scope) => scope.resolve('user')),
      )
      .start();
    expect(app.resolve(['direct', 'awaited'])).toEqual([['a', {}], 'b']);
  });
});

describe('a subclass', () => {
  it('lends its methods to scopes and forks, without running its constructor again', async () => {
    let constructions = 0;
    class App extends Container {
      field = ++constructions;
      port() {
        return this.resolve('port');
      }
    }
    const app = new App().registerValue('port', 80);
    for (const copy of [app.fork(), app.createScope(), app.createScope().createScope()]) {
      expect([copy instanceof App, copy.port(), copy.field]).toEqual([true, 80, undefined]);
    }
    expect(await app.withScope((scope) => scope.port())).toBe(80);
    expect(constructions).toBe(1);
  });
});

it('sees no captive when a singleton opens a scope and builds through it lazily, by factory or by invoke', () => {
  const app = new Container()
    .registerScoped('tx', () => 'tx')
    .registerFactory('jobs', ({ tx }) => tx)
    .registerSingleton('boot', ({ container }) => {
      const scope = container.createScope();
      return [
        scope.resolve(lazy('tx'))(),
        scope.resolve('jobs').create(),
        scope.invoke(({ tx }) => tx),
        scope.export().tx,
      ];
    });
  expect(app.resolve('boot')).toEqual(['tx', 'tx', 'tx', 'tx']);
});
