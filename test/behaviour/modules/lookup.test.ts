import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, lazy, optional } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, flush, LIFETIMES, recorder } from '../support.js';
import { featureModule } from './support.js';

const appWith = (module) =>
  new Container({ context: new AsyncLocalStorage() }).registerValue('repo', 'app repo').import(module);

// Each is a provider of `{ read }`, whose function gives `repo`.
const READERS = {
  destructuring: [({ repo }) => ({ read: () => repo })],
  'destructuring with a default': [({ repo = 'none' }) => ({ read: () => repo })],
  "a class's constructor": [
    class {
      constructor({ repo }) {
        this.read = () => repo;
      }
    },
  ],
  'an inject list': [(repo) => ({ read: () => repo }), ['repo']],
  'an inject map': [({ store }) => ({ read: () => store }), { inject: { store: 'repo' } }],
  'a nested group': [({ all }) => ({ read: () => all[0] }), [{ all: ['repo'] }]],
  optional: [(repo) => ({ read: () => repo }), [optional('repo')]],
  lazy: [(read) => ({ read }), [lazy('repo')]],
  ambient: [(read) => ({ read }), [ambient('repo')]],
  'a deps object, during the build': [(deps) => ((repo) => ({ read: () => repo }))(deps.repo)],
  'a deps object that it keeps': [(deps) => ({ read: () => deps.repo })],
  'container.resolve, during the build': [
    ({ container }) => ((repo) => ({ read: () => repo }))(container.resolve('repo')),
  ],
  'a container that it keeps': [({ container }) => ({ read: () => container.resolve('repo') })],
  'the Container key': [(container) => ({ read: () => container.resolve('repo') }), [Container]],
  'the container of its deps object': [(deps) => ({ read: () => deps.container.resolve('repo') })],
  'container.resolve of a group': [({ container }) => ({ read: () => container.resolve([lazy('repo')])[0]() })],
  'container.export': [({ container }) => ({ read: () => container.export().repo })],
  'container.invoke': [({ container }) => ({ read: () => container.invoke(({ repo }) => repo) })],
  'container.invoke of an opaque function': [
    ({ container }) => ({ read: () => container.invoke((deps) => deps.repo) }),
  ],
  'container.createScope': [({ container }) => ({ read: () => container.createScope().createScope().resolve('repo') })],
  "the container's own container": [
    ({ container }) => ({ read: () => container.resolve('container').resolve('repo') }),
  ],
};

describe.each(LIFETIMES)("a module's provider for %s gets the module's private key", (register) => {
  it.each(Object.entries(READERS))('through %s', (_, provider) => {
    const app = appWith(featureModule('billing', 'invoices', provider, register));

    for (const owner of [app, app.fork(), new Container({ context: new AsyncLocalStorage() }).import(app)]) {
      coldAndWarm(() => {
        const scope = owner.createScope();
        expect(scope.run(() => scope.resolve('invoices').read())).toBe('billing repo');
      });
    }
  });
});

describe('a name is looked up in the module that wrote it', () => {
  const billing = () => new Container({ name: 'billing' }).registerValue('repo', 'billing repo');

  it('in an init hook', () => {
    const init = (invoices, { repo }) => void invoices.push(repo);
    const module = billing().registerSingleton('invoices', () => [], { init });
    expect(appWith(module.expose('invoices')).resolve('invoices')).toEqual(['billing repo']);
  });

  it('in an alias and a factory', () => {
    const module = billing()
      .registerAlias('store', 'repo')
      .registerFactory('declared', ({ repo }, id) => `${id} in ${repo}`)
      .registerFactory('opaque', (deps, id) => `${id} in ${deps.repo}`);
    const { store, declared, opaque } = appWith(module.expose('store', 'declared', 'opaque')).export();

    expect([store, declared.create(1), opaque.create(2)]).toEqual([
      'billing repo',
      '1 in billing repo',
      '2 in billing repo',
    ]);
  });

  it.each([
    ['destructuring', (seen, { repo }) => [...seen, repo]],
    ['opaque', (seen, deps) => [...seen, deps.repo]],
    ['container', (seen, { container }) => [...seen, container.resolve('repo')]],
  ])("in the module's and the importer's %s decorators of one service", (_, decorator) => {
    const module = billing()
      .registerTransient('invoices', () => [])
      .decorate('invoices', decorator);
    const app = appWith(module.expose('invoices')).decorate('invoices', decorator);

    coldAndWarm(() => expect(app.resolve('invoices')).toEqual(['billing repo', 'app repo']));
  });

  it('in its decorator of a service that it imported', () => {
    const storage = new Container().registerSingleton('db', ({ repo }) => [repo]);
    const module = new Container()
      .import(storage)
      .registerValue('label', 'billing label')
      .decorate('db', (db, { label }) => [...db, label])
      .expose();

    expect(appWith(module).registerValue('label', 'app label').resolve('db')).toEqual(['app repo', 'billing label']);
  });

  it.each([
    ['a map', { db: 'repo' }, [({ db }) => db]],
    ['a map, for an opaque provider', { db: 'repo' }, [(deps) => deps.db]],
    ['a function', () => ['repo'], [(db) => db, ['db']]],
  ])('in a rewiring by %s', (_, rewiring, provider) => {
    const module = () =>
      billing()
        .registerValue('db', 'db')
        .registerSingleton('invoices', ...provider);

    expect(appWith(module().rewire('invoices', rewiring).expose('invoices')).resolve('invoices')).toBe('billing repo');
    expect(appWith(module().expose('db', 'invoices')).rewire('invoices', rewiring).resolve('invoices')).toBe(
      'app repo',
    );
  });

  it("and then among the importer's keys", () => {
    const module = billing().registerSingleton('invoices', (deps) => [
      deps.repo,
      deps.db,
      deps.container.resolve('db'),
    ]);
    const app = appWith(module.expose('invoices')).registerValue('db', 'app db');
    expect(app.resolve('invoices')).toEqual(['billing repo', 'app db', 'app db']);
  });

  it("so a scope's own key of that name doesn't shadow it", () => {
    const app = appWith(featureModule('billing', 'invoices', undefined, 'registerScoped'));
    expect(app.createScope().registerValue('repo', 'scope repo').resolve('invoices').repo).toBe('billing repo');
  });

  it("so an importer's provider that the module's container builds gets the importer's key", () => {
    const module = featureModule('billing', 'invoices', [({ container }) => container.resolve('report')]);
    const app = appWith(module).registerTransient('report', (deps) => [deps.repo, deps.container.resolve('repo')]);
    expect(app.resolve('invoices')).toEqual(['app repo', 'app repo']);
  });

  it("so the app's own container stays the app's while a module's provider runs", () => {
    const app = appWith(featureModule('billing', 'invoices', [() => app.resolve('repo')]));
    expect(app.resolve('invoices')).toBe('app repo');
  });
});

describe("a module's view of the container", () => {
  function viewIn(app = new Container()) {
    const { closed, closable } = recorder();
    const module = new Container({ name: 'billing' })
      .declareScoped('user')
      .registerValue('repo', 'billing repo')
      .registerSingleton('rates', async () => 'rates')
      .registerScoped('job', ({ repo, user }) => closable('job', { repo, user }))
      .registerSingleton('worker', ({ container }) => ({ container }))
      .registerSingleton('keeper', (deps) => ({ deps }))
      .expose('worker', 'keeper');
    app.import(module);
    return { app, closed, view: app.resolve('worker').container, deps: app.resolve('keeper').deps };
  }

  it('is a Container, of the same subclass', () => {
    class App extends Container {}
    expect(viewIn(new App()).view).toBeInstanceOf(App);
  });

  it('resolves private keys after an await', async () => {
    const provider = async ({ container }) => (
      await flush(),
      [container.resolve('repo'), await container.resolveAsync('repo')]
    );
    const app = appWith(featureModule('billing', 'invoices', [provider]));
    expect(await app.resolveAsync('invoices')).toEqual(['billing repo', 'billing repo']);
  });

  it('opens scopes that resolve private keys after an await, and disposes them', async () => {
    const { view, closed } = viewIn();

    const job = await view.withScope({ user: 'ada' }, async (scope) => {
      await flush();
      expect(await scope.withScope((nested) => nested.resolveAsync('rates'))).toBe('rates');
      return scope.resolve('job');
    });

    expect(job).toMatchObject({ repo: 'billing repo', user: 'ada' });
    expect(closed).toEqual(['job']);
  });

  it("opens scopes that the app's disposal reaches", async () => {
    const { app, view, closed } = viewIn();
    view.createScope({ user: 'ada' }).resolve('job');

    await app.dispose();

    expect(closed).toEqual(['job']);
    expect(() => view.resolve('repo')).toThrow(expect.objectContaining({ code: 'DISPOSED' }));
  });

  it('has and lists private keys, as its deps object does, and the app still does neither', () => {
    const { app, view, deps } = viewIn();

    expect([view.has('repo'), view.keys().includes('repo')]).toEqual([true, true]);
    expect(['repo' in deps, Object.keys(deps).includes('repo')]).toEqual([true, true]);
    expect([app.has('repo'), app.keys().includes('repo')]).toEqual([false, false]);
  });

  it("doesn't see another module's private keys", () => {
    const { view, deps } = viewIn(new Container().import(new Container().registerValue('secret', 1).expose()));
    expect([view.has('secret'), 'secret' in deps, view.keys().includes('secret')]).toEqual([false, false, false]);
  });

  it('releases and overrides its own private keys, as it does when the module runs alone', async () => {
    const { app, view, closed } = viewIn(new Container().registerValue('repo', 'app repo'));
    const scope = view.createScope({ user: 'ada' });
    scope.resolve('job');

    await scope.release('job');
    scope.override('repo', 'fake');

    expect(closed).toEqual(['job']);
    expect([scope.resolve('job').repo, app.resolve('repo')]).toEqual(['fake', 'app repo']);
  });
});
