import { Container, lazy, optional, tagged, toMermaid } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { expectError, expectRejection, expectThrow, problemsOf, recorder, rejectionOf } from '../support.js';
import { featureModule, REAL_REPOS, reposOf, shop } from './support.js';

const abc = () => new Container().registerValue('a', 1).registerValue('b', 2).registerValue('c', 3);
const importedKeys = (module) => new Container().import(module).keys();

describe('expose', () => {
  it('returns the container', () => {
    const module = abc();
    expect(module.expose('a')).toBe(module);
  });

  it('lets two modules and the app each own a key', () => {
    expect(reposOf(shop().app)).toEqual(REAL_REPOS);
  });

  it('adds up over calls, hides everything with no keys, and hides nothing if it is never called', () => {
    expect(importedKeys(abc().expose('a').expose('c').expose('a'))).toEqual(['a', 'c']);
    expect(importedKeys(abc().expose())).toEqual([]);
    expect(importedKeys(abc().expose('a').expose())).toEqual(['a']);
    expect(importedKeys(abc())).toEqual(['a', 'b', 'c']);
  });

  it('keeps private what the module registers later', () => {
    expect(importedKeys(abc().expose('a').registerValue('d', 4))).toEqual(['a']);
  });

  it("doesn't change what was imported earlier", () => {
    const module = abc();
    const app = new Container().import(module);
    module.expose('a');
    expect(app.resolve('b')).toBe(2);
  });

  it('leaves scope values public', async () => {
    const module = new Container()
      .declareScoped('user')
      .registerScoped('greeting', ({ user }) => `Hello, ${user}`)
      .expose('greeting');
    const app = new Container().import(module).registerScoped('audit', ({ user }) => user);

    const seen = await app.withScope({ user: 'Ada' }, (scope) => scope.resolve(['greeting', 'audit']));

    expect(seen).toEqual(['Hello, Ada', 'Ada']);
  });

  it('leaves every key visible on the module, its forks and its scopes', () => {
    const module = abc().expose('a');
    for (const view of [module, module.fork(), module.createScope()]) {
      expect([view.keys(), view.size, view.has('b'), view.resolve('b')]).toEqual([['a', 'b', 'c'], 3, true, 2]);
    }
  });

  it("on a fork doesn't change the original, nor the other way round", () => {
    const module = abc().expose('a');
    const fork = module.fork().expose('b');
    module.expose('c');
    expect([importedKeys(module), importedKeys(fork)]).toEqual([
      ['a', 'c'],
      ['a', 'b'],
    ]);
  });

  it('refuses an unknown key, and exposes none of the others', () => {
    const module = new Container({ name: 'billing' }).registerValue('invoices', 1).registerValue('repo', 2);

    const error = expectThrow(() => module.expose('invoices', 'rep'), 'MISSING_KEY', ['rep']);

    expect(error.message).toContain('"repo"');
    expect(importedKeys(module)).toEqual(['invoices', 'repo']);
  });

  it.each([[undefined], [''], [42], [['a']], [lazy('a')]])('refuses %j as a key, and changes nothing', (key) => {
    const module = abc();
    expectThrow(() => module.expose('a', key), 'INVALID_ARGUMENT');
    expect(importedKeys(module)).toEqual(['a', 'b', 'c']);
  });

  it('is refused on a scope', () => {
    const module = abc();
    expect(expectThrow(() => module.createScope().expose('a'), 'INVALID_ARGUMENT').message).toContain('scope');
    expect(importedKeys(module)).toEqual(['a', 'b', 'c']);
  });

  it.each([[42], [''], [{}]])('refuses %j as the name of a module', (name) => {
    expectThrow(() => new Container({ name }), 'INVALID_ARGUMENT');
  });
});

describe('to the importer, a private key', () => {
  const importer = () => new Container().import(featureModule('billing', 'invoices'));

  it('is absent from has, keys, size, export and optional, in scopes and forks too', () => {
    for (const app of [importer(), importer().createScope(), importer().fork()]) {
      expect([app.has('repo'), app.keys(), app.size]).toEqual([false, ['invoices'], 1]);
      expect(['repo' in app.export(), Reflect.ownKeys(app.export())]).toEqual([false, ['invoices']]);
      expect(app.resolve(optional('repo'))).toBeUndefined();
    }
  });

  it("can't be reached by the name that it is shown under", () => {
    expect(importer().has('billing/repo')).toBe(false);
    expect(importer().registerValue('billing/repo', 'mine').resolve('invoices').repo).toBe('billing repo');
  });

  it.each([
    ['resolve', (app) => app.resolve('repo')],
    ['resolveAsync', (app) => app.resolveAsync('repo')],
    ['export', (app) => app.export().repo],
    ['invoke', (app) => app.invoke(({ repo }) => repo)],
    ['a provider', (app) => app.registerSingleton('report', ({ repo }) => repo).resolve('report')],
    ['expose', (app) => app.expose('repo')],
  ])('is MISSING_KEY for %s, which names the module that keeps it', async (_, ask) => {
    const error = expectError(await rejectionOf((async () => ask(importer()))()), 'MISSING_KEY');
    expect(error.key).toBe('repo');
    expect(error.message).toMatch(/billing/);
    expect(error.message).toMatch(/private/);
  });

  it('is reported by validate(), which names the module that keeps it', () => {
    const problems = importer()
      .registerSingleton('report', ({ repo }) => repo)
      .validate();
    expect(problems).toMatchObject([{ code: 'MISSING_KEY', key: 'repo', message: expect.stringMatching(/billing/) }]);
  });

  it('is called private also when its module has no name', () => {
    const app = new Container().import(abc().expose('a'));
    expect(expectThrow(() => app.resolve('b'), 'MISSING_KEY').message).toMatch(/private/);
  });

  it("doesn't meet the need of another module", () => {
    const reports = new Container().registerSingleton('report', ({ repo }) => repo).expose('report');
    expectThrow(() => importer().import(reports).resolve('report'), 'MISSING_KEY', ['report', 'repo']);
  });

  it('is given by tagged', () => {
    const checked = (name) =>
      new Container({ name }).registerSingleton('check', () => `${name} ok`, { tags: ['health'] }).expose();
    const app = new Container().import(checked('billing')).import(checked('shipping'));
    expect(app.resolve(tagged('health'))).toEqual(['billing ok', 'shipping ok']);
  });
});

describe('a private service', () => {
  const importing = (...repo) =>
    new Container().import(
      new Container({ name: 'billing' })
        .registerSingleton('repo', ...repo)
        .registerSingleton('invoices', ({ repo }) => ({ repo }))
        .expose('invoices'),
    );

  it("is validated, and its needs are met by the importer's keys", () => {
    const app = importing(({ db }) => db);

    expect(problemsOf(app)).toMatchObject([{ code: 'MISSING_KEY', key: 'db' }]);
    expect(app.validate()[0].path).toContain('billing/repo');
    expect(app.registerValue('db', 'app db').resolve('invoices').repo).toBe('app db');
  });

  it('is started, stopped and disposed in order, even if nothing needs it', async () => {
    const log = [];
    const hooks = (name) =>
      Object.fromEntries(['start', 'stop', 'dispose'].map((hook) => [hook, () => void log.push(`${hook} ${name}`)]));
    const module = new Container()
      .registerSingleton('queue', async () => ({}), hooks('queue'))
      .registerSingleton('consumer', ({ queue }) => ({ queue }), hooks('consumer'))
      .expose();

    await (await new Container().import(module).start()).dispose();

    expect(log.join(', ')).toBe(
      'start queue, start consumer, stop consumer, stop queue, dispose consumer, dispose queue',
    );
  });

  it('is built and disposed once for each importer', async () => {
    const { closed, closable } = recorder();
    const module = new Container().registerSingleton('repo', () => closable('repo')).expose();
    const apps = await Promise.all([1, 2].map(() => new Container().import(module).start()));

    await apps[0].dispose();
    expect(closed).toEqual(['repo']);
    await apps[1].dispose();
    expect(closed).toEqual(['repo', 'repo']);
  });

  it("is drawn under its module's name", () => {
    const graph = shop().app.graph();

    expect(graph.nodes.map(({ name }) => name)).toEqual([
      'repo',
      'billing/repo',
      'invoices',
      'shipping/repo',
      'parcels',
    ]);
    expect(graph.edges).toEqual([
      { from: 'invoices', to: 'billing/repo', kind: 'direct' },
      { from: 'parcels', to: 'shipping/repo', kind: 'direct' },
    ]);
    expect(toMermaid(graph)).toMatch(/billing.{1,5}repo/);
  });

  it('is a node of its own when its module has no name', () => {
    const app = abc().import(abc().expose()).import(abc().expose());
    expect(new Set(app.graph().nodes.map(({ id }) => id)).size).toBe(9);
  });

  it("is observed under its module's name", () => {
    const events = [];
    importing(() => ({}))
      .observe(({ phase, key, path }) => void events.push({ phase, key, path }))
      .resolve('invoices');
    expect(events).toContainEqual({ phase: 'build', key: 'billing/repo', path: ['invoices', 'billing/repo'] });
  });

  it('is intercepted under the key that it was registered with', () => {
    const keys = [];
    importing(() => ({}))
      .intercept(({ key }, next) => (keys.push(key), next()))
      .resolve('invoices');
    expect(keys).toEqual(['repo', 'invoices']);
  });

  it('is named with its module when it fails to start, or is part of a cycle', async () => {
    const down = await expectRejection(importing(() => Promise.reject(new Error('down'))).start(), 'START_FAILED');
    expect(down.key).toBe('billing/repo');

    const cyclic = importing(({ invoices }) => invoices);
    expectThrow(() => cyclic.resolve('invoices'), 'CIRCULAR_DEPENDENCY', ['invoices', 'billing/repo', 'invoices']);
  });

  it("can't be kept by a singleton if it is scoped", () => {
    const module = new Container({ name: 'billing' })
      .registerScoped('transaction', () => ({}))
      .registerSingleton('invoices', ({ transaction }) => ({ transaction }))
      .expose('invoices');
    const app = new Container().import(module);

    expectThrow(() => app.createScope().resolve('invoices'), 'CAPTIVE_DEPENDENCY', ['invoices', 'billing/transaction']);
    expect(problemsOf(app)).toMatchObject([{ code: 'CAPTIVE_DEPENDENCY' }]);
  });
});

describe('a class key', () => {
  class Invoices {}
  const repoClass = (owner) =>
    class UserRepo {
      owner = owner;
    };

  it.each([[Invoices], ['invoices'], ['Invoices']])('that is exposed as %o is exposed under all its names', (key) => {
    const app = new Container().import(new Container().registerSingleton(Invoices).expose(key));
    expect(new Set(app.resolve([Invoices, 'invoices', 'Invoices'])).size).toBe(1);
  });

  it('that is private is hidden under all its names', () => {
    const app = new Container().import(new Container({ name: 'billing' }).registerSingleton(Invoices).expose());

    for (const key of [Invoices, 'invoices', 'Invoices']) {
      expect(app.has(key)).toBe(false);
      expect(expectThrow(() => app.resolve(key), 'MISSING_KEY').message).toMatch(/billing/);
    }
  });

  it('that is private answers to all its names in its module, though others have a class of that name', () => {
    const moduleWith = (name) => {
      const UserRepo = repoClass(name);
      return new Container({ name })
        .registerSingleton(UserRepo)
        .registerSingleton(name, (...repos) => repos.map(({ owner }) => owner), [UserRepo, 'userRepo', 'UserRepo'])
        .expose(name);
    };
    const app = new Container()
      .registerSingleton(repoClass('app'))
      .import(moduleWith('billing'))
      .import(moduleWith('shipping'));

    expect(app.resolve('billing')).toEqual(['billing', 'billing', 'billing']);
    expect(app.resolve('shipping')).toEqual(['shipping', 'shipping', 'shipping']);
    expect(app.resolve('userRepo').owner).toBe('app');
  });

  it('can be private in two modules, with an instance for each', () => {
    const moduleWith = (name) => new Container().registerSingleton(Invoices).registerAlias(name, Invoices).expose(name);
    const app = new Container().import(moduleWith('first')).import(moduleWith('second'));

    expect(app.resolve('first')).toBeInstanceOf(Invoices);
    expect(app.resolve('first')).not.toBe(app.resolve('second'));
  });

  it("that is private doesn't take a name from its module's explicit key", () => {
    const module = new Container()
      .registerSingleton(Invoices)
      .registerValue('invoices', 'explicit')
      .registerSingleton('page', ({ invoices }) => invoices)
      .expose('invoices', 'page');
    expect(new Container().import(module).resolve('page')).toBe('explicit');
  });

  it('that shares its name with another private class is AMBIGUOUS_KEY by that name', () => {
    const module = new Container()
      .registerSingleton(repoClass('first'))
      .registerSingleton(repoClass('second'))
      .registerSingleton('page', ({ userRepo }) => userRepo)
      .expose('page');
    const app = new Container().registerValue('userRepo', 'app').import(module);

    expectThrow(() => module.resolve('page'), 'AMBIGUOUS_KEY');
    expectThrow(() => app.resolve('page'), 'AMBIGUOUS_KEY');
  });
});

it('keeps a symbol key private', () => {
  const secret = Symbol('secret');
  const module = new Container().registerValue(secret, 1).registerAlias('answer', secret).expose('answer');
  const app = new Container().registerValue(secret, 2).import(module);
  expect(app.resolve(['answer', secret])).toEqual([1, 2]);
});
