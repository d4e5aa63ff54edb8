import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectError, expectThrow, ledger, problemsOf, rejectionOf } from '../support.js';
import { featureModule, REAL_REPOS, reposOf, shop } from './support.js';

describe("an importer's change to a private key", () => {
  it.each([
    ['decorate', (app) => app.decorate('repo', () => 'changed')],
    ['rewire', (app) => app.rewire('repo', { db: 'other' })],
    ['release', (app) => app.release('repo')],
    ['remove', (app) => app.remove('repo')],
    ['replace', (app) => app.registerValue('repo', 'changed', { replace: true })],
    ['override', (app) => app.override('repo', 'changed')],
  ])('by %s is MISSING_KEY, names the module and changes nothing', async (_, change) => {
    const app = new Container().import(featureModule('billing', 'invoices'));
    const invoices = app.resolve('invoices');

    const error = expectError(await rejectionOf((async () => change(app))()), 'MISSING_KEY', ['repo']);

    expect(error.message).toMatch(/billing/);
    expect(app.resolve('invoices')).toBe(invoices);
    expect(app.has('repo')).toBe(false);
  });
});

describe("a change to the importer's own key of the same name", () => {
  it.each([
    ['override', (app) => app.override('repo', 'changed')],
    ['decorate', (app) => app.decorate('repo', () => 'changed')],
    ['replace', (app) => app.registerValue('repo', 'changed', { replace: true })],
    ['remove', (app) => app.remove('repo').registerValue('repo', 'changed')],
  ])('by %s leaves the modules and their instances alone', (_, change) => {
    const { app } = shop();
    const invoices = app.resolve('invoices');

    change(app);

    expect(reposOf(app)).toEqual(['billing repo', 'shipping repo', 'changed']);
    expect(app.resolve('invoices')).toBe(invoices);
  });
});

describe("an importer's change to an exposed key", () => {
  /** The private `repo` needs the exposed `rates`, and the exposed `invoices` needs `repo`. */
  function billingApp() {
    const { released, make } = ledger();
    const billing = new Container({ name: 'billing' })
      .registerSingleton('rates', () => make('rates', { value: 'real' }))
      .registerSingleton('repo', ({ rates }) => make('repo', { rate: rates.value }))
      .registerSingleton('invoices', ({ repo }) => make('invoices', { repo }))
      .expose('rates', 'invoices');
    const app = new Container().import(billing);
    app.resolve('invoices');
    return { app, billing, released };
  }

  it.each([
    ['override', (app) => app.override('rates', { value: 'changed' })],
    ['decorate', (app) => app.decorate('rates', () => ({ value: 'changed' }))],
    ['replace', (app) => app.registerValue('rates', { value: 'changed' }, { replace: true })],
    ['remove', (app) => app.remove('rates').registerValue('rates', { value: 'changed' })],
  ])('by %s reaches the private services that need it, but not the module', async (_, change) => {
    const { app, billing, released } = billingApp();

    change(app);

    expect(app.resolve('invoices').repo).toMatchObject({ id: 'repo2', rate: 'changed' });
    await app.dispose();
    expect(released).toEqual(expect.arrayContaining(['invoices1', 'repo1', 'rates1', 'invoices2', 'repo2']));
    expect(billing.resolve('invoices').repo.rate).toBe('real');
  });

  it('by release disposes its private dependents, in order, and not its private dependencies', async () => {
    const { app, released } = billingApp();

    await app.release('invoices');
    expect(released).toEqual(['invoices1']);
    app.resolve('invoices');
    await app.release('rates');

    expect(released).toEqual(['invoices1', 'invoices2', 'repo1', 'rates1']);
  });

  it("by replace gives the new provider the importer's keys", () => {
    const { app } = shop();
    app.registerSingleton('invoices', ({ repo }) => ({ repo }), { replace: true });
    expect(app.resolve('invoices').repo).toBe('app repo');
  });

  it("by rewire redirects a name that the module's private key met", () => {
    const { app } = shop();
    app.registerValue('archive', 'archive').rewire('invoices', { repo: 'archive' });
    expect(app.resolve('invoices').repo).toBe('archive');
  });

  it("by a rewiring function keeps the module's entries private, and takes the new ones from the importer", () => {
    const module = featureModule('billing', 'invoices', [(...repos) => repos, ['repo']]);
    const app = new Container().registerValue('repo', 'app repo').import(module);

    app.rewire('invoices', (list) => [...list, 'repo']);

    expect(app.resolve('invoices')).toEqual(['billing repo', 'app repo']);
  });

  it('by release() or clear() covers private services', async () => {
    const { app, billing, released } = billingApp();

    await app.release();
    expect(released).toEqual(['invoices1', 'repo1', 'rates1']);

    expect(app.clear().graph().nodes).toEqual([]);
    expect(app.import(billing).resolve('invoices').repo.id).toBe('repo2');
  });
});

describe("a module's change to its own private key", () => {
  it.each([
    ['decorate', (module) => module.decorate('repo', () => 'changed')],
    ['replace', (module) => module.registerValue('repo', 'changed', { replace: true })],
    ['remove', (module) => module.remove('repo').registerValue('repo', 'changed')],
  ])('by %s goes to later importers only, and the key stays private', (_, change) => {
    const module = featureModule('billing', 'invoices');
    const earlier = new Container().import(module);

    const later = new Container().import(change(module));

    expect([earlier, module, later].map((each) => each.resolve('invoices').repo)).toEqual([
      'billing repo',
      'changed',
      'changed',
    ]);
    expect(later.has('repo')).toBe(false);
  });

  it('by override works on a fork of the module, and is not imported', () => {
    const fork = featureModule('billing', 'invoices').fork().override('repo', 'fake');

    expect(fork.resolve('invoices').repo).toBe('fake');
    expect(new Container().import(fork).resolve('invoices').repo).toBe('billing repo');
  });
});

it('keeps a key exposed when its module replaces it', () => {
  const module = featureModule('billing', 'invoices').registerSingleton('invoices', ({ repo }) => [repo], {
    replace: true,
  });
  expect(new Container().import(module).resolve('invoices')).toEqual(['billing repo']);
});

describe('override(key, fake, { module })', () => {
  it("reaches that module's key alone, and drops what was built from it", () => {
    const { app, billing } = shop();
    const parcels = app.resolve('parcels');
    reposOf(app);

    expect(app.override('repo', 'fake', { module: billing })).toBe(app);

    coldAndWarm(() => expect(reposOf(app)).toEqual(['fake', 'shipping repo', 'app repo']));
    expect(app.resolve('parcels')).toBe(parcels);
    expect(billing.resolve('repo')).toBe('billing repo');
    expect(problemsOf(app.strict())).toEqual([]);
  });

  it("is lifted by restore(), and not by restore(key), which is the importer's key", () => {
    const { app, billing } = shop();
    app.override('repo', 'fake', { module: billing });

    expect(reposOf(app.restore('repo'))[0]).toBe('fake');
    expect(reposOf(app.restore())).toEqual(REAL_REPOS);
  });

  it("doesn't make the key visible", () => {
    const billing = featureModule('billing', 'invoices');
    const app = new Container().import(billing).override('repo', 'fake', { module: billing });
    expect([app.has('repo'), app.keys()]).toEqual([false, ['invoices']]);
  });

  it('stays in the fork or scope that it was given to, and goes to their forks', () => {
    const billing = featureModule('billing', 'invoices', undefined, 'registerTransient');
    const app = new Container().import(billing);
    const [fork, scope] = [app.fork(), app.createScope()].map((each) =>
      each.override('repo', 'fake', { module: billing }),
    );

    const repos = [app, fork, fork.fork(), scope].map((each) => each.resolve('invoices').repo);

    expect(repos).toEqual(['billing repo', 'fake', 'fake', 'fake']);
  });

  it('takes a fork of the module for the module', () => {
    const { app, billing } = shop();
    expect(reposOf(app.override('repo', 'fake', { module: billing.fork() }))[0]).toBe('fake');
  });

  it('works on a fork of the module itself', () => {
    const billing = featureModule('billing', 'invoices');
    expect(billing.fork().override('repo', 'fake', { module: billing }).resolve('invoices').repo).toBe('fake');
  });

  it('takes an exposed key too', () => {
    const { app, billing } = shop();
    expect(app.override('invoices', 'fake', { module: billing }).resolve('invoices')).toBe('fake');
  });

  it('takes a private class under any of its names', () => {
    class UserRepo {}
    const module = new Container().registerSingleton(UserRepo).registerAlias('users', 'userRepo').expose('users');

    for (const key of [UserRepo, 'userRepo', 'UserRepo']) {
      expect(new Container().import(module).override(key, 'fake', { module }).resolve('users')).toBe('fake');
    }
  });

  it.each(['rep', 'parcels'])('is MISSING_KEY for %j, which the module lacks', (key) => {
    const { app, billing } = shop();

    const error = expectThrow(() => app.override(key, 'fake', { module: billing }), 'MISSING_KEY');

    expect(error.message).toMatch(/billing/);
    expect([reposOf(app), problemsOf(app)]).toEqual([REAL_REPOS, []]);
  });

  it('is unused until the module is imported', () => {
    const reports = featureModule('reports', 'report');
    const app = shop().app.override('repo', 'fake', { module: reports });

    expect(problemsOf(app)).toMatchObject([{ code: 'UNUSED_OVERRIDE', key: 'reports/repo' }]);
    expect(reposOf(app)).toEqual(REAL_REPOS);
    expect(app.import(reports).resolve('report').repo).toBe('fake');
  });

  it.each([[{ module: 'billing' }], [{ module: {} }], [{ modul: 1 }], ['billing']])(
    'refuses %j as its options',
    (options) => {
      const { app } = shop();
      expectThrow(() => app.override('repo', 'fake', options), 'INVALID_ARGUMENT');
      expect(reposOf(app)).toEqual(REAL_REPOS);
    },
  );
});
