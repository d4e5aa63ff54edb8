import { Container, lazy } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectThrow, ledger, LIFETIMES, thrownBy } from '../support.js';

/** `plain` and `store` are aliases of `db`, and a decorator wraps `store`. */
const withAliases = (app) =>
  app
    .registerAlias('plain', 'db')
    .registerAlias('store', 'db')
    .decorate('store', (target) => ({ target }));

const wiring = (register) => withAliases(new Container()[register]('db', () => ({ from: 'root' })));

function expectTarget(container, from) {
  coldAndWarm(() => {
    expect(container.resolve('plain').from).toBe(from);
    expect(container.resolve('store').target.from).toBe(from);
  });
}

describe.each(LIFETIMES)('a decorated alias of a service from %s', (register) => {
  it.each([
    ...LIFETIMES.map((shadow) => [shadow, (scope) => scope[shadow]('db', () => ({ from: 'tenant' }))]),
    ['registerValue', (scope) => scope.registerValue('db', { from: 'tenant' })],
    ['override', (scope) => scope.override('db', { from: 'tenant' })],
  ])("follows a scope's %s of the target, in that scope and below it only", (_, shadow) => {
    const app = wiring(register);
    const tenant = app.createScope();
    expectTarget(tenant, 'root');

    shadow(tenant);

    expectTarget(tenant, 'tenant');
    expectTarget(tenant.createScope(), 'tenant');
    expectTarget(app.createScope(), 'root');
  });

  it('follows an override of the target, and its restore()', () => {
    const app = wiring(register);
    const scope = app.createScope();
    expectTarget(scope, 'root');

    app.override('db', { from: 'test' });
    expectTarget(scope, 'test');
    app.restore();
    expectTarget(scope, 'root');
  });

  it.each(LIFETIMES)('shares its target as the plain alias does, once that is replaced by %s', (replace) => {
    const app = wiring(register);
    expectTarget(app.createScope(), 'root');

    app[replace]('db', () => ({ from: 'new' }), { replace: true });

    const [one, other] = [app.createScope(), app.createScope()];
    const sharing = (get) => ({ inOneScope: get(one) === get(one), betweenScopes: get(one) === get(other) });
    expectTarget(one, 'new');
    expect(sharing((scope) => scope.resolve('store').target)).toEqual(sharing((scope) => scope.resolve('plain')));
  });

  it('follows a shadowed target through another alias', () => {
    const app = wiring(register)
      .registerAlias('outer', 'plain')
      .decorate('outer', (target) => ({ target }));
    const tenant = app.createScope().registerValue('db', { from: 'tenant' });

    expect(app.createScope().resolve('outer').target.from).toBe('root');
    expect(tenant.resolve('outer').target.from).toBe('tenant');
  });

  it("follows the importer's target when a module wrote the alias", () => {
    const app = new Container().import(withAliases(new Container()))[register]('db', () => ({ from: 'importer' }));
    expectTarget(app.createScope(), 'importer');
  });
});

it('wraps a singleton once for every scope that has the same target, and leaves disposal to the target', async () => {
  const { released, make } = ledger();
  const app = withAliases(new Container().registerSingleton('db', () => make('db')));

  const wrappers = [await app.withScope((scope) => scope.resolve('store')), app.resolve('store')];
  expect(wrappers[0]).toBe(wrappers[1]);
  expect(released).toEqual([]);

  await app.dispose();
  expect(released).toEqual(['db1']);
});

it('needs a scope once its target has become scoped', () => {
  const app = wiring('registerSingleton');
  expectTarget(app, 'root');

  app.registerScoped('db', () => ({ from: 'request' }), { replace: true });

  expectThrow(() => app.resolve('store'), 'SCOPE_REQUIRED');
  expect(app.validate()).toEqual([]);
});

describe("a scope's service that was built from a decorated alias of its parent's singleton", () => {
  function setUp() {
    const { released, make } = ledger();
    const scope = new Container()
      .registerValue('label', 'root')
      .registerSingleton('db', ({ label }) => ({ from: label }))
      .registerAlias('plain', 'db')
      .registerAlias('store', 'plain')
      .decorate('store', (target, { label }) => ({ target, label }))
      .registerScoped('repo', ({ store }) => make('repo', { store }))
      .createScope();
    return { scope, released, repo: scope.resolve('repo') };
  }

  it.each(['db', 'plain'])("follows the scope's override of %s", (key) => {
    const { scope } = setUp();
    expect(scope.override(key, { from: 'test' }).resolve('repo').store.target.from).toBe('test');
    expect(scope.restore(key).resolve('repo').store.target.from).toBe('root');
  });

  it('is released with the target', async () => {
    const { scope, released } = setUp();
    await scope.release('db');
    expect(released).toEqual(['repo1']);
  });

  it('stays when the scope overrides what the singleton and the decorator were built from', () => {
    const { scope, repo } = setUp();
    expect(scope.override('label', 'test').resolve('repo')).toBe(repo);
  });
});

it.each(['registerSingleton', 'registerScoped'])(
  'gives a disposer no wrapper of a service from %s that is already disposed',
  async (register) => {
    const { released, make } = ledger();
    const codes = [];
    const app = withAliases(new Container()[register]('db', () => make('db')));
    app[register]('audit', ({ container }) => container.resolve([lazy('plain'), lazy('store')]), {
      dispose: (getters) => getters.forEach((get) => codes.push(thrownBy(get).code)),
    });
    app.createScope().resolve(['audit', 'store']);

    await app.dispose();

    expect([...released, ...codes]).toEqual(['db1', 'DISPOSED', 'DISPOSED']);
  },
);

it('keeps the new wrapper when the instance that a change dropped is disposed', async () => {
  const { make } = ledger();
  const app = withAliases(new Container().registerSingleton('db', () => make('db')));
  app.resolve('store');
  const released = app.release('db');
  const wrapper = app.resolve('store');
  await released;
  expect(app.resolve('store')).toBe(wrapper);
});
