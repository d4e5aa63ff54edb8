import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectThrow, ledger, LIFETIMES } from '../support.js';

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
