import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, isolate, lazy, optional, tagged } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { expectRejection, flush, LIFETIMES, recorder, rejectionOf } from '../support.js';

const mock = vi.fn;
const mustNotRun = () => expect.unreachable('A provider that should be mocked has run.');

/** Every provider here fails if it runs. */
const infrastructure = (options?) =>
  new Container(options)
    .declareScoped('user')
    .registerValue('config', { currency: 'EUR' })
    .registerSingleton('db', mustNotRun, { inject: [], tags: ['stores'], start: mustNotRun, dispose: mustNotRun })
    .registerScoped('transaction', mustNotRun, [])
    .registerTransient('mailer', mustNotRun, { inject: [], tags: ['stores'] })
    .registerFactory('receipts', mustNotRun);

const withOrders = (...orders) => infrastructure().registerScoped('orders', ...orders);

describe('the unit', () => {
  it.each(LIFETIMES)('from %s gets a mock for each service', async (register) => {
    const app = infrastructure()[register]('orders', ({ db, mailer, receipts }) => ({ db, mailer, receipts }));

    const { unit, mocks } = await isolate(app, 'orders', { mock });

    expect(unit).toEqual({ db: mocks.db, mailer: mocks.mailer, receipts: mocks.receipts });
    expect(new Set(Object.values(unit).filter(vi.isMockFunction)).size).toBe(3);
  });

  it('may be a factory', async () => {
    const app = infrastructure().registerFactory('orders', ({ db, rates }, id) => ({ db, rates, id }));
    const { unit, mocks } = await isolate(app, 'orders', { mock });
    expect(unit.create(7)).toEqual({ db: mocks.db, rates: mocks.rates, id: 7 });
  });

  it('may be an alias, whose target is built', async () => {
    const app = withOrders(({ db }) => ({ db }))
      .registerAlias('sales', 'orders')
      .registerAlias('shop', 'sales')
      .decorate('sales', (orders, { rates }) => ({ ...orders, rates }));
    const { unit, mocks } = await isolate(app, 'shop', { mock });
    expect(unit).toEqual({ db: mocks.db, rates: mocks.rates });
    expect(vi.isMockFunction(unit.rates)).toBe(true);
  });

  it('may be a class, under any of its names', async () => {
    class UserRepo {}
    class Signup {
      constructor({ userRepo }) {
        this.users = userRepo;
      }
    }
    const app = new Container().registerSingleton(UserRepo, mustNotRun).registerSingleton(Signup);

    for (const key of [Signup, 'signup']) {
      const { unit, mocks } = await isolate(app, key, { mock });
      expect(unit).toBeInstanceOf(Signup);
      expect([mocks.userRepo, mocks.UserRepo]).toEqual([unit.users, unit.users]);
    }
  });

  it('may be async, or a thenable that is no promise', async () => {
    const thenable = { then: mustNotRun };

    expect(
      (
        await isolate(
          withOrders(async () => 'orders'),
          'orders',
          { mock },
        )
      ).unit,
    ).toBe('orders');
    expect(
      (
        await isolate(
          withOrders(() => thenable),
          'orders',
          { mock },
        )
      ).unit,
    ).toBe(thenable);
  });

  it.each([
    ['its deps object', [(deps) => ({ read: () => deps.transaction })]],
    ['its container', [({ container }) => ({ read: () => container.resolve('transaction') })]],
    ['a scope that it opens', [({ container }) => ({ read: () => container.createScope().resolve('transaction') })]],
    ['lazy', [(read) => ({ read }), [lazy('transaction')]]],
    ['optional', [(transaction) => ({ read: () => transaction }), [optional('transaction')]]],
    ['an alias', [({ current }) => ({ read: () => current })]],
  ])('gets a mock through %s', async (_, provider) => {
    const app = withOrders(...provider).registerAlias('current', 'transaction');

    const { unit, mocks } = await isolate(app, 'orders', { mock });

    expect(vi.isMockFunction(unit.read())).toBe(true);
    expect([mocks.transaction, mocks.current]).toEqual([unit.read(), unit.read()]);
  });

  it('gets a mock for each member of a tag', async () => {
    const { unit, mocks } = await isolate(
      withOrders((stores) => stores, [tagged('stores')]),
      'orders',
      { mock },
    );
    expect(unit).toEqual([mocks.db, mocks.mailer]);
  });

  it('has its init hook and decorators run, with mocks, and its start hook left out', async () => {
    const init = (log, { db }) => void log.push(db);
    const app = infrastructure()
      .registerSingleton('orders', () => [], { init, start: mustNotRun })
      .decorate('orders', (log, { mailer }) => [...log, mailer]);

    const { unit, mocks } = await isolate(app, 'orders', { mock });

    expect(unit).toEqual([mocks.db, mocks.mailer]);
  });

  it("runs no mocked service's decorator, nor that of its alias", async () => {
    const app = withOrders(({ db, store }) => ({ db, store }))
      .decorate('db', mustNotRun)
      .registerAlias('store', 'db')
      .decorate('store', mustNotRun);

    const { unit, mocks } = await isolate(app, 'orders', { mock });

    expect(unit).toEqual({ db: mocks.db, store: mocks.store });
    expect(vi.isMockFunction(unit.store)).toBe(true);
  });
});

describe('a need that nothing registers', () => {
  class Rates {}
  const symbol = Symbol('rates');

  it.each([
    ['a name', 'rates', 'rates'],
    ['a class', Rates, 'rates'],
    ['a symbol', symbol, symbol],
    ["an alias's target", 'prices', 'rates'],
  ])('is mocked if it is %s', async (_, need, name) => {
    const app = withOrders((rates) => ({ rates }), [need]).registerAlias('prices', 'rates');

    const { unit, mocks } = await isolate(app, 'orders', { mock });

    expect(vi.isMockFunction(unit.rates)).toBe(true);
    expect(mocks[name]).toBe(unit.rates);
  });

  it('is mocked behind lazy', async () => {
    const { unit, mocks } = await isolate(
      withOrders((read) => ({ read }), [lazy('rates')]),
      'orders',
      { mock },
    );
    expect([vi.isMockFunction(mocks.rates), unit.read()]).toEqual([true, mocks.rates]);
  });

  it('stays absent if it is optional', async () => {
    const { unit, mocks } = await isolate(
      withOrders(({ retries = 3 }) => retries),
      'orders',
      { mock },
    );
    expect([unit, 'retries' in mocks]).toEqual([3, false]);
  });

  it('is MISSING_KEY if an opaque provider reads it', async () => {
    await expectRejection(
      isolate(
        withOrders((deps) => deps.rates),
        'orders',
        { mock },
      ),
      'MISSING_KEY',
      ['orders', 'rates'],
    );
  });
});

describe('what is not mocked', () => {
  it('is a registered value or an override, which `mocks` holds as they are', async () => {
    const db = { find: () => 'found during the build' };
    const app = withOrders(({ config, db, rates }) => [config.currency, db.find(), rates]);

    const { unit, mocks } = await isolate(app.override('db', db).override('rates', 2), 'orders', { mock });

    expect(unit).toEqual(['EUR', 'found during the build', 2]);
    expect([mocks.config, mocks.db, mocks.rates]).toEqual([{ currency: 'EUR' }, db, 2]);
  });

  it("is a decorated value, whose decorator's needs are mocked", async () => {
    const app = withOrders(({ config }) => config).decorate('config', (config, { db, vault }) => ({
      ...config,
      db,
      vault,
    }));
    const { unit, mocks } = await isolate(app, 'orders', { mock });
    expect(unit).toEqual({ currency: 'EUR', db: mocks.db, vault: mocks.vault });
  });

  it('is a scope value, which `values` gives', async () => {
    const app = withOrders(({ user }) => user);

    const { unit, mocks } = await isolate(app, 'orders', { mock, values: { user: 'ada' } });

    expect([unit, 'user' in mocks]).toEqual(['ada', false]);
    const { message } = await expectRejection(isolate(app, 'orders', { mock }), 'MISSING_SCOPE_VALUE', [
      'orders',
      'user',
    ]);
    expect(message).toMatch(/isolate/);
  });

  it('is an absent scope value that the unit can do without', async () => {
    const app = withOrders((...users) => users, [optional('user'), optional('customer')]).registerAlias(
      'customer',
      'user',
    );
    expect((await isolate(app, 'orders', { mock })).unit).toEqual([undefined, undefined]);
  });

  it('is a service named in `real`, whose own needs are mocked', async () => {
    const app = withOrders(({ prices }) => prices).registerScoped('prices', ({ db, rates }) => ({ db, rates }));

    const { unit, mocks } = await isolate(app, 'orders', { mock, real: ['prices'] });

    expect(unit).toEqual({ db: mocks.db, rates: mocks.rates });
    expect(['prices' in mocks, 'orders' in mocks, vi.isMockFunction(unit.rates)]).toEqual([false, false, true]);
  });

  it('is built first, so that an opaque unit can read an async one', async () => {
    const app = withOrders((deps) => deps.prices).registerSingleton('prices', async () => (await flush(), 'prices'));
    expect((await isolate(app, 'orders', { mock, real: ['prices'] })).unit).toBe('prices');
  });
});

describe('in an app of modules', () => {
  const billing = () =>
    new Container()
      .registerValue('currency', 'EUR')
      .registerSingleton('repo', ({ db }) => ({ db }))
      .registerSingleton('audit', mustNotRun, { inject: [], tags: ['audits'] })
      .registerSingleton('invoices', ({ repo, currency, db }) => ({ repo, currency, db }))
      .registerSingleton('jobs', (deps) => ({ read: () => deps.audit }));
  const wiring = () => infrastructure().import(billing());

  it("`mocks` has the module's keys and the app's", async () => {
    const { unit, mocks } = await isolate(wiring(), 'invoices', { mock });

    expect(unit).toEqual({ repo: mocks.repo, currency: 'EUR', db: mocks.db });
    expect([vi.isMockFunction(mocks.repo), mocks.currency]).toEqual([true, 'EUR']);
  });

  it('`mocks` has the names that an opaque unit may read', async () => {
    const { unit, mocks } = await isolate(wiring(), 'jobs', { mock });
    expect([vi.isMockFunction(mocks.audit), unit.read()]).toEqual([true, mocks.audit]);
  });

  it("`mocks` has the needs of a module's real service", async () => {
    const app = wiring().registerSingleton('report', ({ invoices }) => ({ invoices }));
    const { unit, mocks } = await isolate(app, 'report', { mock, real: ['invoices'] });
    expect([vi.isMockFunction(mocks.repo), unit.invoices.repo]).toEqual([true, mocks.repo]);
  });

  it("a module's members of a tag are mocked", async () => {
    const app = wiring().registerSingleton('report', (audits) => audits, [tagged('audits')]);
    expect((await isolate(app, 'report', { mock })).unit.map(vi.isMockFunction)).toEqual([true]);
  });

  it("an override of a module's key stays", async () => {
    expect((await isolate(wiring().override('repo', 'fake'), 'invoices', { mock })).unit.repo).toBe('fake');
  });

  it("`real` takes a module's keys", async () => {
    const { unit, mocks } = await isolate(wiring(), 'invoices', { mock, real: ['repo'] });
    expect(unit.repo).toEqual({ db: mocks.db });
  });

  it('a service is isolated from its strict module alone', async () => {
    const { unit, mocks } = await isolate(billing().strict(), 'repo', { mock });
    expect(unit).toEqual({ db: mocks.db });
  });
});

describe('ambient', () => {
  const withLogger = (options?) =>
    infrastructure(options).registerSingleton(
      'logger',
      (user, transaction, container) => ({ user, transaction, container }),
      [ambient('user'), ambient('transaction'), 'container'],
    );

  it.each([
    ['with a context', { context: new AsyncLocalStorage() }],
    ['without a context', undefined],
  ])("reads isolate's scope when none is active, %s", async (_, options) => {
    const { unit, mocks } = await isolate(withLogger(options), 'logger', { mock, values: { user: 'ada' } });
    expect([unit.user(), unit.transaction()]).toEqual(['ada', mocks.transaction]);
  });

  it('reads a scope that the unit opens, and never a scope of the original', async () => {
    const app = withLogger({ context: new AsyncLocalStorage() });
    const { unit } = await isolate(app, 'logger', { mock, values: { user: 'ada' } });

    expect(await unit.container.withScope({ user: 'bob' }, () => unit.user())).toBe('bob');
    expect(await app.withScope({ user: 'eve' }, () => unit.user())).toBe('ada');
    expect(() => app.resolve('logger').user()).toThrow(expect.objectContaining({ code: 'SCOPE_REQUIRED' }));
  });
});

describe('the fork', () => {
  function closing() {
    const { closed, closable } = recorder();
    const app = infrastructure()
      .registerValue('settings', closable('settings'), { dispose: () => void closed.push('settings') })
      .registerSingleton('prices', ({ db }) => closable('prices', { db }))
      .registerScoped('orders', ({ prices, settings }) => closable('orders', { prices, settings }));
    return { app, closed };
  }

  it('leaves the original, its instances and other tests alone', async () => {
    const app = new Container().registerSingleton('db', () => ({})).registerSingleton('orders', ({ db }) => ({ db }));
    const orders = app.resolve('orders');

    const [one, other] = await Promise.all([1, 2].map(() => isolate(app, 'orders', { mock })));
    one.unit.db.query();
    await one.dispose();

    expect(other.mocks.db.query).not.toHaveBeenCalled();
    expect(app.resolve('orders')).toBe(orders);
    expect(vi.isMockFunction(app.resolve('db'))).toBe(false);
  });

  it.each(['dispose', Symbol.asyncDispose])('is disposed once by %s, dependents first', async (method) => {
    const { app, closed } = closing();
    const isolated = await isolate(app, 'orders', { mock, real: ['prices'] });
    const dispose = isolated[method];

    await dispose();
    await dispose();

    expect(closed).toEqual(['orders', 'prices']);
  });

  it("ignores what `dispose` is called with, such as a test runner's context", async () => {
    const { app, closed } = closing();
    const { dispose } = await isolate(app, 'orders', { mock });

    await dispose({ task: {}, error: new Error('not an outcome') });

    expect(closed).toEqual(['orders']);
  });

  it("is disposed with the build's error when the build fails", async () => {
    const failure = new Error('no prices');
    const outcomes = [];
    const app = withOrders(({ prices }) => Promise.reject(failure)).registerSingleton('prices', () => ({}), {
      dispose: (_, outcome) => void outcomes.push(outcome),
    });

    expect(await rejectionOf(isolate(app, 'orders', { mock, real: ['prices'] }))).toBe(failure);
    expect(outcomes).toEqual([{ failed: true, error: failure }]);
  });

  it('loses neither error when that disposal fails too', async () => {
    const [failure, stuck] = [new Error('no prices'), new Error('stuck')];
    const app = withOrders(() => Promise.reject(failure)).registerSingleton('prices', () => ({}), {
      dispose: () => Promise.reject(stuck),
    });

    const error = await expectRejection(isolate(app, 'orders', { mock, real: ['prices'] }), 'DISPOSE_FAILED');

    expect([error.cause, error.errors]).toEqual([failure, [stuck]]);
  });
});

describe('bad input', () => {
  const app = withOrders(mustNotRun, []);

  it.each([
    ['an unknown key', [app, 'order', { mock }], 'MISSING_KEY', /"orders"/],
    ['an unknown key in `real`', [app, 'orders', { mock, real: ['mailr'] }], 'MISSING_KEY', /"mailer"/],
    ['a scope', [app.createScope(), 'orders', { mock }], 'INVALID_ARGUMENT', /scope/],
    ['no container', [{}, 'orders', { mock }], 'INVALID_ARGUMENT', /Container/],
    ['no key', [app, undefined, { mock }], 'INVALID_ARGUMENT', /key/],
    ['no options', [app, 'orders'], 'INVALID_ARGUMENT', /vi\.fn/],
    ['a mock in place of its maker', [app, 'orders', { mock: vi.fn() }], 'INVALID_ARGUMENT', /vi\.fn/],
    ['an unknown option', [app, 'orders', { mock, value: {} }], 'INVALID_ARGUMENT', /values/],
    ['a `real` that is no array', [app, 'orders', { mock, real: 'db' }], 'INVALID_ARGUMENT', /array/],
    ['an undeclared scope value', [app, 'orders', { mock, values: { usr: 1 } }], 'INVALID_ARGUMENT', /"user"/],
  ])('of %s is refused before anything is built', async (_, args, code, remedy) => {
    expect((await expectRejection(isolate(...args), code)).message).toMatch(remedy);
  });

  it('of a disposed container is DISPOSED', async () => {
    const disposed = app.fork();
    await disposed.dispose();
    await expectRejection(isolate(disposed, 'orders', { mock }), 'DISPOSED');
  });
});
