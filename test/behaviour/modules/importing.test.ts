import * as first from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarm, expectThrow, ledger } from '../support.js';
import { featureModule } from './support.js';

const { Container, lazy, optional, tagged } = first;

// An app that loads both the ESM and the CommonJS build has two copies of the engine.
vi.resetModules();
const second = await import('mortise-di');

/** `db` is exposed, and built from a private `pool`. */
const storageModule = (make, { Container } = first) =>
  new Container({ name: 'storage' })
    .registerSingleton('pool', () => make('pool'), { tags: ['pools'] })
    .registerSingleton('db', ({ pool }) => ({ pool }))
    .expose('db');

const userOf = (storage, name, { Container } = first) =>
  new Container({ name })
    .import(storage)
    .registerSingleton('repo', ({ db }) => ({ name, db }))
    .registerSingleton(name, ({ repo }) => repo)
    .expose(name);

const namesIn = (app) => app.graph().nodes.map(({ name }) => name);

function expectRefusedImport(app, module, code) {
  const before = app.graph();
  const error = expectThrow(() => app.import(module), code);
  expect(app.graph()).toEqual(before);
  return error;
}

describe('a module that arrives twice is there once', () => {
  const ROUTES = {
    directly: (storage) => [storage, storage],
    'through a diamond': (storage) => [userOf(storage, 'billing'), userOf(storage, 'shipping')],
    'directly and through another module': (storage) => [storage, userOf(storage, 'billing')],
    'through a container that exposes nothing': (storage) => [new Container().import(storage), storage],
    'as forks that were made after its first expose': (storage) => [storage.fork(), storage.fork().fork(), storage],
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

  it('with its decorators applied once', () => {
    const storage = new Container()
      .registerSingleton('pool', () => 'pool')
      .decorate('pool', (pool) => `traced ${pool}`)
      .registerSingleton('db', ({ pool }) => pool)
      .decorate('db', (db, { pool }) => `${db} and ${pool}`)
      .expose('db');
    const app = new Container().import(userOf(storage, 'billing')).import(userOf(storage, 'shipping')).import(storage);

    expect(app.resolve('db')).toBe('traced pool and traced pool');
  });

  it('and keeps its instances when it arrives again', () => {
    const storage = storageModule(ledger().make);
    const app = new Container().import(storage);
    const db = app.resolve('db');

    expect(app.import(storage).resolve('db')).toBe(db);
  });

  it('when it is imported into a fork of an app that has it', () => {
    const storage = storageModule(ledger().make);
    expect(namesIn(new Container().import(storage).fork().import(storage))).toEqual(['storage/pool', 'db']);
  });
});

describe('what a module imported keeps its visibility', () => {
  it('so a public key stays public and a private one private', () => {
    const plain = new Container().registerValue('clock', 'clock');
    const app = new Container().import(userOf(storageModule(ledger().make).import(plain), 'billing'));

    expect(app.keys()).toEqual(['db', 'clock', 'billing']);
  });

  it("so the module can't see the private keys of its import", () => {
    const billing = new Container()
      .import(storageModule(ledger().make))
      .registerSingleton('invoices', ({ pool }) => pool)
      .expose('invoices');

    for (const container of [billing, new Container().import(billing)]) {
      expectThrow(() => container.resolve('invoices'), 'MISSING_KEY', ['invoices', 'pool']);
    }
  });

  it('and exposing an imported key changes nothing', () => {
    const billing = userOf(storageModule(ledger().make), 'billing').expose('db');
    expect(new Container().import(billing).keys()).toEqual(['db', 'billing']);
  });

  it('three deep, where each level has a private key of one name', () => {
    const level = (name, inner, below) =>
      new Container({ name })
        .import(inner)
        .registerValue('config', `${name} config`)
        .registerTransient(name, (config, rest) => [config, ...rest], ['config', below])
        .expose(name);
    const bottom = level('bottom', new Container().registerValue('end', []), 'end');
    const top = level('top', level('middle', bottom, 'bottom'), 'middle');
    const app = new Container().registerValue('config', 'app config').import(top);

    coldAndWarm(() => expect(app.resolve('top')).toEqual(['top config', 'middle config', 'bottom config']));
    expect(app.keys()).toEqual(['config', 'end', 'bottom', 'middle', 'top']);
    expect(namesIn(app)).toEqual(expect.arrayContaining(['bottom/config', 'middle/config', 'top/config']));
    expect(app.override('config', 'fake', { module: bottom }).resolve('top')).toEqual([
      'top config',
      'middle config',
      'fake',
    ]);
  });
});

describe('import is DUPLICATE_KEY, and imports nothing,', () => {
  const base = () => new Container({ name: 'billing' }).registerValue('extra', 0).registerValue('repo', 1);

  it('for a registration that arrives both public and private, in either order', () => {
    const open = new Container({ name: 'billing' }).registerValue('repo', 1);
    const closed = open.fork().expose();

    for (const [earlier, later] of [
      [open, closed],
      [closed, open],
    ]) {
      const error = expectRefusedImport(new Container().import(earlier), later, 'DUPLICATE_KEY');
      expect(error.message).toMatch(/repo/);
      expect(error.message).toMatch(/billing/);
    }
  });

  it('when a fork of the module has exposed more', () => {
    const module = base().expose('extra');
    expectRefusedImport(new Container().import(module), module.fork().expose('repo'), 'DUPLICATE_KEY');
  });

  it('for a registration that arrives from two modules, which were forked before any expose', () => {
    const shared = base();
    expectRefusedImport(new Container().import(shared.fork().expose()), shared.fork().expose(), 'DUPLICATE_KEY');
  });

  it('when a fork of the module has replaced a private key', () => {
    const module = base().expose();
    const changed = module.fork().registerValue('repo', 2, { replace: true });
    expectRefusedImport(new Container().import(module), changed, 'DUPLICATE_KEY');
  });

  it('when two modules expose one key', () => {
    const app = new Container().import(featureModule('billing', 'api'));
    expectRefusedImport(app, featureModule('shipping', 'api'), 'DUPLICATE_KEY');
  });
});

it('keeps two modules of one name apart', () => {
  const named = (key) =>
    new Container({ name: 'feature' }).registerValue('repo', key).registerAlias(key, 'repo').expose(key);
  expect(new Container().import(named('a')).import(named('b')).resolve(['a', 'b'])).toEqual(['a', 'b']);
});

it('imports a module into a scope, for that scope alone', async () => {
  const { released, make } = ledger();
  const app = new Container();
  const tenant = app.createScope().import(storageModule(make));

  expect([tenant.createScope().resolve('db').pool.id, tenant.has('pool'), app.has('db')]).toEqual([
    'pool1',
    false,
    false,
  ]);
  await tenant.dispose();
  expect(released).toEqual(['pool1']);
});

describe('a module that keeps private what one of its imports needs', () => {
  const billingOver = (storage) =>
    new Container({ name: 'billing' }).import(storage).registerValue('url', 'billing url');
  const storageWith = (...db) => new Container({ name: 'storage' }).registerSingleton('db', ...db);

  it.each([
    ['by destructuring', () => storageWith(({ url }) => url)],
    ['optionally', () => storageWith((url) => url, [optional('url')])],
    ['lazily', () => storageWith((url) => url, [lazy('url')])],
    ['in an init hook', () => storageWith(() => ({}), { init: (db, { url }) => void url })],
    ['in a decorator', () => storageWith(() => ({})).decorate('db', (db, { url }) => url)],
    ['in a factory', () => new Container().registerFactory('db', ({ url }) => url)],
    ['in a private service', () => storageWith(({ url }) => url).expose()],
    ['two imports down', () => new Container().import(storageWith(({ url }) => url).expose('db')).expose()],
  ])('%s is refused', (_, storage) => {
    const app = new Container().registerValue('url', 'app url');

    const { message } = expectRefusedImport(app, billingOver(storage()).expose(), 'INVALID_ARGUMENT');

    expect(message).toMatch(/"url"/);
    expect(message).toMatch(/billing/);
    expect(message).toMatch(/expose/i);
  });

  it('is accepted once it exposes the key', () => {
    const billing = billingOver(storageWith(({ url }) => url)).expose('url');
    expect(new Container().import(billing).resolve('db')).toBe('billing url');
  });

  it('is accepted if the import has a private key of that name', () => {
    const storage = storageWith(({ url }) => url)
      .registerValue('url', 'storage url')
      .expose('db');
    expect(new Container().import(billingOver(storage).expose()).resolve('db')).toBe('storage url');
  });

  it('is accepted if it rewires the need to its own key', () => {
    const billing = new Container()
      .import(storageWith(({ url }) => url))
      .registerValue('billingUrl', 'billing url')
      .rewire('db', { url: 'billingUrl' })
      .expose();
    expect(new Container().import(billing).resolve('db')).toBe('billing url');
  });
});

describe.each([
  ['first', first, second],
  ['second', second, first],
])('an app of the %s copy of the package', (_, own, other) => {
  it("keeps the private keys of both copies' modules apart", () => {
    const moduleOf = ({ Container }, name) =>
      new Container({ name })
        .registerValue('repo', `${name} repo`)
        .registerTransient(name, (deps) => [deps.repo, deps.container.createScope().resolve('repo')])
        .decorate(name, (seen, { repo }) => [...seen, repo])
        .expose(name);
    const [billing, shipping] = [moduleOf(own, 'billing'), moduleOf(other, 'shipping')];
    const app = new own.Container().import(billing).import(shipping);

    coldAndWarm(() =>
      expect(app.resolve(['billing', 'shipping'])).toEqual([
        Array(3).fill('billing repo'),
        Array(3).fill('shipping repo'),
      ]),
    );
    expect(app.keys()).toEqual(['billing', 'shipping']);
    expect(namesIn(app)).toContain('shipping/repo');
    expect(expectThrow(() => new own.Container().import(shipping).resolve('repo'), 'MISSING_KEY').message).toMatch(
      /shipping/,
    );
    expect(app.override('repo', 'fake', { module: shipping }).resolve('shipping')).toEqual(Array(3).fill('fake'));
  });

  it('has a module once that arrives through modules of both copies', async () => {
    const { built, make } = ledger();
    const storage = storageModule(make, other);

    const app = await new own.Container()
      .import(userOf(storage, 'billing', own))
      .import(userOf(storage, 'shipping', other))
      .start();

    expect(built).toEqual(['pool1']);
    expect(app.resolve('billing').db).toBe(app.resolve('shipping').db);
    expect(app.keys()).toEqual(['db', 'billing', 'shipping']);
  });

  it("isolates a service of the other copy's app", async () => {
    const app = new other.Container().import(userOf(storageModule(ledger().make, other), 'billing', own));
    const { unit, mocks } = await own.isolate(app, 'billing', { mock: vi.fn });
    expect(vi.isMockFunction(unit)).toBe(true);
    expect(unit).toBe(mocks.repo);
  });
});
