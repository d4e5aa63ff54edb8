// An app that is made of modules: containers that it imports.
import { Container, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectThrow, ledger, problemsOf } from '../support.js';

const storageModule = (make) =>
  new Container()
    .registerSingleton('pool', () => make('pool'), { tags: ['pools'] })
    .registerSingleton('db', ({ pool }) => ({ pool }));

const userOf = (storage, name) => new Container().import(storage).registerSingleton(name, ({ db }) => ({ db }));

describe('a module that arrives twice is there once', () => {
  const ROUTES = {
    directly: (storage) => [storage, storage],
    'through a diamond': (storage) => [userOf(storage, 'billing'), userOf(storage, 'shipping')],
    'directly and through another module': (storage) => [storage, userOf(storage, 'billing')],
    'through a container that adds nothing': (storage) => [new Container().import(storage), storage],
    'as forks': (storage) => [storage.fork(), storage.fork().fork(), storage],
    'as a fork, through a diamond': (storage) => [userOf(storage.fork(), 'billing'), userOf(storage, 'shipping')],
  };

  it.each(Object.entries(ROUTES))('%s', async (_, routes) => {
    const { built, make, expectEachReleasedOnce } = ledger();
    const app = new Container();
    for (const module of routes(storageModule(make))) app.import(module);

    await app.start();

    expect(built).toEqual(['pool1']);
    expect(app.resolve(tagged('pools'))).toEqual([app.resolve('db').pool]);
    await app.dispose();
    expectEachReleasedOnce();
  });

  it('when it is imported into a fork of an app that has it', () => {
    const storage = storageModule(ledger().make);
    const { nodes } = new Container().import(storage).fork().import(storage).graph();
    expect(nodes.map(({ name }) => name)).toEqual(['pool', 'db']);
  });

  it('but is DUPLICATE_KEY, and imports nothing, as a fork that has replaced a key', () => {
    const storage = storageModule(ledger().make);
    const app = new Container().import(storage);
    const before = app.graph();

    expectThrow(() => app.import(storage.fork().registerValue('db', 2, { replace: true })), 'DUPLICATE_KEY', ['db']);

    expect(app.graph()).toEqual(before);
  });
});

describe("a module's service", () => {
  it("is validated, and its needs are met by the importer's keys", () => {
    const app = new Container().import(new Container().registerSingleton('repo', ({ db }) => db));

    expect(problemsOf(app)).toMatchObject([{ code: 'MISSING_KEY', key: 'db', path: ['repo', 'db'] }]);
    expect(app.registerValue('db', 'app db').resolve('repo')).toBe('app db');
  });

  it("is given the importer as its container, and the importer's keys in its deps object and init hook", () => {
    const init = (seen, { db }) => void seen.push(db);
    const module = new Container().registerSingleton('seen', (deps) => [deps.container, deps.db], { init });
    const app = new Container().import(module).registerValue('db', 'app db');

    const [container, ...dbs] = app.resolve('seen');

    expect(container).toBe(app);
    expect(dbs).toEqual(['app db', 'app db']);
  });

  it('shares the scope values that its module declared with the importer', async () => {
    const module = new Container().declareScoped('user').registerScoped('greeting', ({ user }) => `Hello, ${user}`);
    const app = new Container().import(module).registerScoped('audit', ({ user }) => user);

    const seen = await app.withScope({ user: 'Ada' }, (scope) => scope.resolve(['greeting', 'audit']));

    expect(seen).toEqual(['Hello, Ada', 'Ada']);
  });

  it('answers to all the names of its class', () => {
    class Invoices {}
    const app = new Container().import(new Container().registerSingleton(Invoices));
    expect(new Set(app.resolve([Invoices, 'invoices', 'Invoices'])).size).toBe(1);
  });

  it('is started, stopped and disposed in order, even if nothing needs it', async () => {
    const log = [];
    const hooks = (name) =>
      Object.fromEntries(['start', 'stop', 'dispose'].map((hook) => [hook, () => void log.push(`${hook} ${name}`)]));
    const module = new Container()
      .registerSingleton('queue', async () => ({}), hooks('queue'))
      .registerSingleton('consumer', ({ queue }) => ({ queue }), hooks('consumer'));

    await (await new Container().import(module).start()).dispose();

    expect(log.join(', ')).toBe(
      'start queue, start consumer, stop consumer, stop queue, dispose consumer, dispose queue',
    );
  });

  it('is built and disposed once for each importer', async () => {
    const { released, make } = ledger();
    const storage = storageModule(make);
    const apps = [await new Container().import(storage).start(), await new Container().import(storage).start()];

    await apps[0].dispose();
    expect(released).toEqual(['pool1']);
    await apps[1].dispose();
    expect(released).toEqual(['pool1', 'pool2']);
  });

  it('belongs to the scope that imported it', async () => {
    const { released, make } = ledger();
    const app = new Container();
    const tenant = app.createScope().import(storageModule(make));

    expect([tenant.createScope().resolve('db').pool.id, app.has('db')]).toEqual(['pool1', false]);
    await tenant.dispose();
    expect(released).toEqual(['pool1']);
  });
});

describe("an importer's change to a module's key", () => {
  function billingApp() {
    const { released, make } = ledger();
    const billing = new Container()
      .registerSingleton('rates', () => make('rates', { value: 'real' }))
      .registerSingleton('repo', ({ rates }) => make('repo', { rate: rates.value }))
      .registerSingleton('invoices', ({ repo }) => make('invoices', { repo }));
    const app = new Container().import(billing);
    app.resolve('invoices');
    return { app, billing, released };
  }

  it.each([
    ['override', (app) => app.override('rates', { value: 'changed' })],
    ['decorate', (app) => app.decorate('rates', () => ({ value: 'changed' }))],
    ['replace', (app) => app.registerValue('rates', { value: 'changed' }, { replace: true })],
    ['remove', (app) => app.remove('rates').registerValue('rates', { value: 'changed' })],
  ])('by %s reaches the imported services that need it, but not the module', async (_, change) => {
    const { app, billing, released } = billingApp();

    change(app);

    expect(app.resolve('invoices').repo).toMatchObject({ id: 'repo2', rate: 'changed' });
    await app.dispose();
    expect(released).toEqual(expect.arrayContaining(['invoices1', 'repo1', 'rates1', 'invoices2', 'repo2']));
    expect(billing.resolve('invoices').repo.rate).toBe('real');
  });

  it('by release disposes its dependents, in order, and not its dependencies', async () => {
    const { app, released } = billingApp();

    await app.release('invoices');
    expect(released).toEqual(['invoices1']);
    app.resolve('invoices');
    await app.release('rates');

    expect(released).toEqual(['invoices1', 'invoices2', 'repo1', 'rates1']);
  });

  it('by release() or clear() covers them all', async () => {
    const { app, billing, released } = billingApp();

    await app.release();
    expect(released).toEqual(['invoices1', 'repo1', 'rates1']);

    expect(app.clear().graph().nodes).toEqual([]);
    expect(app.import(billing).resolve('invoices').repo.id).toBe('repo2');
  });

  it('by rewire redirects a need', () => {
    const { app } = billingApp();
    app.registerValue('archive', 'archive').rewire('invoices', { repo: 'archive' });
    expect(app.resolve('invoices').repo).toBe('archive');
  });

  it("by a rewiring function starts from the module's list", () => {
    const module = new Container().registerValue('repo', 'repo').registerSingleton('all', (...all) => all, ['repo']);
    const app = new Container().registerValue('archive', 'archive').import(module);

    app.rewire('all', (list) => [...list, 'archive']);

    expect(app.resolve('all')).toEqual(['repo', 'archive']);
  });

  it("by decorate goes round the module's own decorator", () => {
    const module = new Container().registerTransient('seen', () => []).decorate('seen', (seen) => [...seen, 'module']);
    const app = new Container().import(module).decorate('seen', (seen) => [...seen, 'app']);
    coldAndWarm(() => expect(app.resolve('seen')).toEqual(['module', 'app']));
  });
});

it.each([
  ['decorate', (module) => module.decorate('repo', () => 'changed')],
  ['replace', (module) => module.registerValue('repo', 'changed', { replace: true })],
  ['remove', (module) => module.remove('repo').registerValue('repo', 'changed')],
])("gives a module's change by %s to later importers only", (_, change) => {
  const module = new Container()
    .registerSingleton('repo', () => 'real')
    .registerSingleton('invoices', ({ repo }) => repo);
  const earlier = new Container().import(module);

  const later = new Container().import(change(module));

  expect([earlier, module, later].map((each) => each.resolve('invoices'))).toEqual(['real', 'changed', 'changed']);
});
