import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, lazy, optional } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectRejection, expectThrow, flush, gate, ledger, problemsOf, stateOf } from '../support.js';

const PER_TENANT = { per: 'tenant' };

const declared = () => new Container({ context: new AsyncLocalStorage() }).declareScoped('tenant', 'user');

/** A `pool` for each tenant, under a `transaction` for each request. */
function tenancy() {
  const { built, released, make } = ledger();
  const app = declared()
    .registerValue('size', 10)
    .registerScoped('pool', ({ tenant, size }) => make('pool', { tenant, size }), PER_TENANT)
    .registerScoped('transaction', ({ pool }) => make('transaction', { pool }));
  return { app, acme: app.createScope({ tenant: 'acme' }), built, released, make };
}

const poolOf = (scope) => scope.resolve('transaction').pool;

describe('a service with `per`', () => {
  it('is shared by the scopes nested in the one that brought the value, whichever asks first', () => {
    const { acme } = tenancy();

    const pools = coldAndWarm(() => poolOf(acme.createScope({ user: 'ada' }).createScope()));

    expect(new Set([...pools, acme.resolve('pool')]).size).toBe(1);
    expect(pools[0].tenant).toBe('acme');
  });

  it('is separate for each tenant, also once its consumer has been built often', () => {
    const { app } = tenancy();
    const tenants = ['a', 'b', 'c'].map((tenant) => app.createScope({ tenant }));

    coldAndWarm(() =>
      expect(tenants.map((each) => poolOf(each.createScope()).id)).toEqual(['pool1', 'pool2', 'pool3']),
    );
  });

  it('is not shared between scopes with equal values', () => {
    const { app, acme } = tenancy();
    expect(poolOf(app.createScope({ tenant: 'acme' }))).not.toBe(poolOf(acme));
  });

  it('outlives the request that built it, and is disposed with its scope, after its dependents', async () => {
    const { acme, released } = tenancy();

    await acme.withScope(poolOf);
    expect(released).toEqual(['transaction1']);
    poolOf(acme.createScope());
    await acme.dispose();

    expect(released).toEqual(['transaction1', 'transaction2', 'pool1']);
  });

  it("is disposed at the root's shutdown, before the singletons that it needs", async () => {
    const { app, acme, released, make } = tenancy();
    app.registerSingleton('size', () => make('size'), { replace: true });
    await acme.withScope(poolOf);

    await app.dispose();

    expect(released).toEqual(['transaction1', 'pool1', 'size1']);
  });

  it("gets its own scope's outcome, and not that of the request that built it", async () => {
    const outcomes = [];
    const dispose = (_, { failed }) => void outcomes.push(failed);
    const acme = declared()
      .registerScoped('pool', () => ({}), { per: 'tenant', dispose })
      .createScope({ tenant: 'acme' });

    await acme.withScope((scope) => (scope.resolve('pool'), Promise.reject(new Error('bad request')))).catch(() => {});
    await acme.dispose();

    expect(outcomes).toEqual([false]);
  });

  it('keeps the transients that were built for it until its own scope ends', async () => {
    const { app, acme, released, make } = tenancy();
    app.registerTransient('size', () => make('socket'), { replace: true });

    await acme.withScope((scope) => scope.resolve('pool'));
    expect(released).toEqual([]);
    await acme.dispose();

    expect(released).toEqual(['pool1', 'socket1']);
  });

  it('is not disposed by a request whose service hands it back', async () => {
    const { app, acme, released } = tenancy();
    app.registerScoped('db', ({ pool }) => pool);

    await acme.withScope((scope) => scope.resolve('db'));

    expect(released).toEqual([]);
  });

  it('is described as data too, and survives fork and import', () => {
    const module = declared().register({ key: 'pool', lifetime: 'scoped', per: 'tenant', provider: () => ({}) });

    for (const app of [module, module.fork(), new Container().import(module)]) {
      const acme = app.createScope({ tenant: 'acme' });
      expect(acme.createScope().resolve('pool')).toBe(acme.createScope().resolve('pool'));
    }
  });

  it('can be private to a module', () => {
    const module = tenancy().app.expose('transaction');
    const acme = new Container().import(module).createScope({ tenant: 'acme' });

    expect(poolOf(acme.createScope())).toBe(poolOf(acme.createScope()));
    expect(acme.has('pool')).toBe(false);
  });

  it('takes a class as its scope value, under any of its names', () => {
    class Tenant {}
    for (const per of [Tenant, 'tenant']) {
      const app = new Container().declareScoped(Tenant).registerScoped('pool', () => ({}), { per });
      const acme = app.createScope({ tenant: new Tenant() });
      expect(acme.createScope().resolve('pool')).toBe(acme.resolve('pool'));
    }
  });

  it('is shared through an alias, decorated or not', () => {
    const { app, acme } = tenancy();
    app
      .registerAlias('db', 'pool')
      .registerAlias('traced', 'pool')
      .decorate('traced', (pool) => ({ pool }));

    expect(acme.createScope().resolve('db')).toBe(acme.resolve('pool'));
    expect(acme.createScope().resolve('traced').pool).toBe(acme.resolve('pool'));
  });

  it('shows as built in the graph of a request, once its tenant has it', () => {
    const { acme } = tenancy();
    const isBuilt = () =>
      acme
        .createScope()
        .graph()
        .nodes.find(({ name }) => name === 'pool').built;

    expect(isBuilt()).toBe(false);
    acme.resolve('pool');
    expect(isBuilt()).toBe(true);
  });
});

describe('the scope that owns it', () => {
  it.each([
    ['createScope', (parent) => parent.createScope({ tenant: 'globex' })],
    ['registerValue', (parent) => parent.createScope().registerValue('tenant', 'globex')],
    ['override', (parent) => parent.createScope().override('tenant', 'globex')],
  ])('is the nearest one that got the value by %s', async (_, open) => {
    const { acme, released } = tenancy();
    const globex = open(acme);

    const pools = [acme, globex.createScope(), globex].map((scope) => scope.resolve('pool'));
    await globex.dispose();

    expect(pools.map(({ id, tenant }) => `${id} of ${tenant}`)).toEqual([
      'pool1 of acme',
      'pool2 of globex',
      'pool2 of globex',
    ]);
    expect(released).toEqual(['pool2']);
  });

  it("wires it, so a request's own keys don't reach it", () => {
    const { acme } = tenancy();
    acme.registerValue('size', 20);
    expect(poolOf(acme.createScope().registerValue('size', 1)).size).toBe(20);
  });

  it("gives it its own scope values, and never a request's", () => {
    const app = declared()
      .registerScoped('optional', ({ user = 'nobody' }) => user, PER_TENANT)
      .registerScoped('required', ({ user }) => user, PER_TENANT);
    const request = app.createScope({ tenant: 'acme' }).createScope({ user: 'ada' });

    expect(request.resolve('optional')).toBe('nobody');
    expectThrow(() => request.resolve('required'), 'MISSING_SCOPE_VALUE', ['required', 'user']);
    expect(app.createScope({ tenant: 'acme', user: 'admin' }).createScope({ user: 'ada' }).resolve('required')).toBe(
      'admin',
    );
  });

  it('is the container that it is given', () => {
    const acme = declared()
      .registerScoped('owner', ({ container }) => ({ container }), PER_TENANT)
      .createScope({ tenant: 'acme' });
    expect(acme.createScope().resolve('owner').container).toBe(acme);
  });

  it('is the one that an override of the value at the root leaves it with', async () => {
    const { app, released } = tenancy();
    const request = app.override('tenant', 'test').createScope();

    expect(poolOf(request).tenant).toBe('test');
    await app.dispose();

    expect(released).toEqual(['transaction1', 'pool1']);
  });
});

describe('a change', () => {
  it.each([
    ['replacing', (scope) => scope.registerValue('tenant', 'globex', { replace: true })],
    ['overriding', (scope) => scope.override('tenant', 'globex')],
  ])('by %s the value drops the instance, even one that never read it', async (_, change) => {
    const { app, acme, released, make } = tenancy();
    app.registerScoped('cache', () => make('cache'), PER_TENANT);
    const request = acme.createScope();
    request.resolve(['transaction', 'cache']);

    change(acme);

    expect([poolOf(request).tenant, request.resolve('cache').id]).toEqual(['globex', 'cache2']);
    await acme.dispose();
    expect(released.toSorted()).toEqual(['cache1', 'cache2', 'pool1', 'pool2', 'transaction1', 'transaction2']);
  });

  it("by overriding the value in a request moves it off the tenant's instance", () => {
    const { acme } = tenancy();
    const request = acme.createScope();
    const pool = poolOf(request);

    request.override('tenant', 'globex');

    expect(poolOf(request).tenant).toBe('globex');
    expect(acme.resolve('pool')).toBe(pool);
  });

  it.each([
    ['the root', ({ app }) => app.override('size', 1)],
    ['the tenant', ({ acme }) => acme.override('size', 1)],
  ])('of a dependency in %s reaches every request, whether or not it has registrations', (_, change) => {
    const { app, acme } = tenancy();
    const requests = [acme.createScope(), acme.createScope().registerValue('locale', 'fr')];
    requests.forEach(poolOf);

    change({ app, acme });

    expect(requests.map(poolOf)).toMatchObject([
      { id: 'pool2', size: 1 },
      { id: 'pool2', size: 1 },
    ]);
  });

  it("of a dependency in a request leaves the tenant's instance alone", () => {
    const { acme } = tenancy();
    const request = acme.createScope();
    const pool = poolOf(request);

    expect(poolOf(request.override('size', 1))).toBe(pool);
  });

  it("by release in a tenant disposes that tenant's instance after its dependents, and no other's", async () => {
    const { app, acme, released } = tenancy();
    const [request, globex] = [acme.createScope(), app.createScope({ tenant: 'globex' })];
    poolOf(request);
    const other = globex.resolve('pool');

    await acme.release('pool');

    expect(released).toEqual(['transaction1', 'pool1']);
    expect([poolOf(request).id, globex.resolve('pool')]).toEqual(['pool3', other]);
  });

  it("by release() in a request leaves the tenant's instance open", async () => {
    const { acme, released } = tenancy();
    const request = acme.createScope();
    const pool = poolOf(request);

    await request.release();

    expect(released).toEqual(['transaction1']);
    expect(poolOf(request)).toBe(pool);
  });

  it('by release in the tenant leaves open what a running request uses', async () => {
    const { acme, released } = tenancy();
    const handler = gate();
    const request = acme.withScope((scope) => (poolOf(scope), handler.promise));

    await acme.release('pool');
    expect(released).toEqual([]);

    handler.open();
    await request;
    await acme.dispose();
    expect(released).toEqual(['transaction1', 'pool1']);
  });

  it('by override of the service in a request is for that request', () => {
    const { acme } = tenancy();
    expect(poolOf(acme.createScope().override('pool', 'fake'))).toBe('fake');
    expect(poolOf(acme.createScope()).id).toBe('pool1');
  });

  describe.each([
    ['decorate', (scope) => scope.decorate('pool', (pool) => ({ ...pool, size: 1 }))],
    ['rewire', (scope) => scope.rewire('pool', { size: 'one' })],
  ])('by %s', (_, change) => {
    it('is refused in a nested scope, and changes nothing', () => {
      const { app, acme } = tenancy();
      app.registerValue('one', 1);
      const request = acme.createScope();
      const pool = poolOf(request);

      const { message } = expectThrow(() => change(request), 'INVALID_ARGUMENT');

      expect(message).toMatch(/"pool"/);
      expect(message).toMatch(/"tenant"/);
      expect(poolOf(request)).toBe(pool);
    });

    it('works in the scope that owns it, and in the root', () => {
      const { app, acme } = tenancy();
      const globex = app.registerValue('one', 1).createScope({ tenant: 'globex' });

      change(acme);
      expect([acme, globex].map((each) => poolOf(each.createScope()).size)).toEqual([1, 10]);
      change(app);
      expect(poolOf(globex.createScope()).size).toBe(1);
    });
  });
});

describe('what it may need', () => {
  it('is singletons, scope values, transients and other services with `per`', () => {
    const { app, acme } = tenancy();
    app
      .registerSingleton('clock', () => 'clock')
      .registerTransient('query', ({ pool }) => pool.id)
      .registerScoped('cache', (...needs) => needs, { per: 'tenant', inject: ['clock', 'tenant', 'query'] });

    expect(app.validate()).toEqual([]);
    expect(acme.createScope().resolve('cache')).toEqual(['clock', 'acme', 'pool1']);
  });

  it('includes a service of an outer value', () => {
    const { app, acme } = tenancy();
    app.registerScoped('session', ({ pool }) => ({ pool }), { per: 'user' });
    const [ada, bob] = ['ada', 'bob'].map((user) => acme.createScope({ user }).createScope().resolve('session'));

    expect(ada).not.toBe(bob);
    expect(ada.pool).toBe(bob.pool);
  });

  it('includes the scoped services of a scope that it opens', async () => {
    const { app, acme, released } = tenancy();
    const migrate = ({ container }) => container.withScope((scope) => scope.resolve('transaction').id);
    app.registerScoped('schema', migrate, PER_TENANT);

    expect(await acme.createScope().resolveAsync('schema')).toBe('transaction1');
    expect(released).toEqual(['transaction1']);
  });

  it.each([
    ['directly', 'transaction'],
    ['optionally', optional('transaction')],
    ['through an alias', 'current'],
    ['through a transient', 'query'],
    ['lazily', lazy('transaction')],
  ])('is not an ordinary scoped service, %s', (_, need) => {
    const { app, acme } = tenancy();
    app
      .registerAlias('current', 'transaction')
      .registerTransient('query', ({ transaction }) => transaction)
      .registerScoped('cache', (got) => (typeof got === 'function' ? got() : got), { per: 'tenant', inject: [need] });

    expect(problemsOf(app)).toMatchObject([{ code: 'CAPTIVE_DEPENDENCY', key: 'transaction' }]);
    for (const scope of [acme, acme.createScope()]) {
      scope.resolve('transaction');
      coldAndWarm(() => {
        const { message } = expectThrow(() => scope.resolve('cache'), 'CAPTIVE_DEPENDENCY');
        expect(message).toMatch(/"cache"/);
        expect(message).toMatch(/"tenant"/);
      });
    }
  });

  it.each([
    ['deps object', (deps) => ({ read: () => deps.transaction })],
    [
      'container',
      ({ container }) => ((transaction) => ({ read: () => transaction }))(container.resolve('transaction')),
    ],
  ])('is not an ordinary scoped service that it reads from its %s', (_, provider) => {
    const { app, acme } = tenancy();
    app.registerScoped('cache', provider, PER_TENANT);
    expectThrow(() => acme.createScope().resolve('cache').read(), 'CAPTIVE_DEPENDENCY');
  });

  it("includes a request's values through ambient, but it is built with no scope active", async () => {
    const provider = (user) => ({ user, atBuild: user(), inTimer: flush().then(user) });
    const acme = declared()
      .registerScoped('logger', provider, { per: 'tenant', inject: [ambient(optional('user'))] })
      .createScope({ tenant: 'acme' });

    const seen = await acme.withScope({ user: 'ada' }, async (scope) => {
      const logger = await scope.resolveAsync('logger');
      return [logger.atBuild, await logger.inTimer, logger.user()];
    });

    expect(seen).toEqual([undefined, undefined, 'ada']);
  });
});

describe('an async one', () => {
  function opening() {
    const attempts = [];
    const { released, make } = ledger();
    const app = declared()
      .registerScoped('pool', () => attempts[attempts.push(gate()) - 1].promise, PER_TENANT)
      .registerScoped('transaction', ({ pool }) => make('transaction', { pool }));
    const acme = app.createScope({ tenant: 'acme' });
    const request = () => acme.withScope((scope) => scope.resolveAsync('transaction'));
    return { acme, attempts, request, released, make };
  }

  it('is built once for concurrent requests, and is then there for resolve', async () => {
    const { acme, attempts, request, make } = opening();
    const requests = Promise.all([request(), request(), request()]);

    attempts[0].open(make('pool'));

    expect((await requests).map(({ pool }) => pool.id)).toEqual(['pool1', 'pool1', 'pool1']);
    expect([attempts.length, poolOf(acme.createScope()).id]).toEqual([1, 'pool1']);
  });

  it('fails all who wait for it, and is tried again by the next request', async () => {
    const { attempts, request, make } = opening();
    const requests = Promise.allSettled([request(), request()]);

    attempts[0].fail(new Error('refused'));
    expect((await requests).map(({ reason }) => reason.message)).toEqual(['refused', 'refused']);

    const next = request();
    attempts[1].open(make('pool'));
    expect((await next).pool.id).toBe('pool1');
  });

  it("survives the end of the scope that began its build, and is awaited by its tenant's disposal", async () => {
    const { acme, attempts, released, make } = opening();
    const request = acme.createScope();
    const asked = request.resolveAsync('pool');

    expect(await stateOf(request.dispose())).toBe('fulfilled');
    const disposal = acme.dispose();
    expect(await stateOf(disposal)).toBe('pending');
    attempts[0].open(make('pool'));
    await Promise.allSettled([asked, disposal]);

    expect(released).toEqual(['pool1']);
  });
});

describe('a mistake', () => {
  it('of asking the root is SCOPE_REQUIRED', () => {
    expectThrow(() => tenancy().app.resolve('pool'), 'SCOPE_REQUIRED', ['pool']);
  });

  it('of asking a scope without the value is MISSING_SCOPE_VALUE, until the value comes', async () => {
    const scope = declared()
      .registerScoped('cache', () => 'cache', PER_TENANT)
      .createScope({ user: 'ada' });

    const { message } = expectThrow(() => scope.resolve('cache'), 'MISSING_SCOPE_VALUE', ['cache', 'tenant']);
    await expectRejection(scope.resolveAsync('cache'), 'MISSING_SCOPE_VALUE');

    expect(message).toMatch(/Open the scope from one that was given "tenant"/);
    expect(scope.registerValue('tenant', 'acme').resolve('cache')).toBe('cache');
  });

  it('of a singleton that needs it is CAPTIVE_DEPENDENCY', () => {
    const { app, acme } = tenancy();
    app.registerSingleton('report', ({ pool }) => pool);

    expect(problemsOf(app)).toMatchObject([{ code: 'CAPTIVE_DEPENDENCY', key: 'pool' }]);
    expectThrow(() => acme.resolve('report'), 'CAPTIVE_DEPENDENCY', ['report', 'pool']);
  });

  it('of a cycle between two of them is CIRCULAR_DEPENDENCY', () => {
    const app = declared()
      .registerScoped('a', ({ b }) => b, PER_TENANT)
      .registerScoped('b', ({ a }) => a, PER_TENANT);
    expectThrow(() => app.createScope({ tenant: 'acme' }).createScope().resolve('a'), 'CIRCULAR_DEPENDENCY', [
      'a',
      'b',
      'a',
    ]);
  });

  it.each(['tenent', 'size', 'transaction'])('of `per: %j`, which is no scope value, is MISSING_KEY', async (per) => {
    const { app, acme } = tenancy();
    app.registerScoped('cache', () => ({}), { per });

    const problems = app.validate();

    expect(problems).toMatchObject([{ code: 'MISSING_KEY', severity: 'error', key: per }]);
    expect(problems[0].message).toMatch(/declareScoped/);
    expectThrow(() => acme.resolve('cache'), 'MISSING_KEY');
    await expectRejection(app.start(), 'INVALID_GRAPH');
  });

  it.each([
    ['on a singleton', (app) => app.registerSingleton('cache', () => ({}), PER_TENANT)],
    ['on a transient', (app) => app.registerTransient('cache', () => ({}), PER_TENANT)],
    ['on a value', (app) => app.registerValue('cache', {}, PER_TENANT)],
    ['that is no key', (app) => app.registerScoped('cache', () => ({}), { per: ['tenant'] })],
  ])('of `per` %s is INVALID_ARGUMENT, and registers nothing', (_, register) => {
    const app = declared();
    expect(expectThrow(() => register(app), 'INVALID_ARGUMENT').message).toMatch(/per/);
    expect(app.has('cache')).toBe(false);
  });
});

it('refuses a decorator in a nested scope that has overridden the service', () => {
  const app = new Container().declareScoped('tenant').registerScoped('pool', () => ({}), { per: 'tenant' });
  const nested = app.createScope({ tenant: 'a' }).createScope().override('pool', {});
  expectThrow(() => nested.decorate('pool', (pool) => pool), 'INVALID_ARGUMENT', ['pool']);
});
