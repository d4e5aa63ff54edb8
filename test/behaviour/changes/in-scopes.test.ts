import { Container, lazy, literal, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectThrow, gate, ledger } from '../support.js';

/** A scope, one nested in it and a sibling, all of which have already built everything. */
function setUp() {
  const book = ledger();
  const app = new Container()
    .registerValue('url', 'real')
    .registerSingleton('pool', ({ url }) => book.make('pool', { url }))
    .registerScoped('tx', ({ url }) => book.make('tx', { url }))
    .registerTransient('query', ({ tx }) => ({ tx }))
    .registerScoped('repo', ({ query }) => book.make('repo', { url: query.tx.url }))
    .registerScoped('cart', ({ pool }) => book.make('cart'));
  const [scope, sibling] = [app.createScope(), app.createScope()];
  const nested = scope.createScope();
  const all = [scope, nested, sibling];
  const [repos, carts] = ['repo', 'cart'].map((key) => all.map((each) => each.resolve(key)));
  const urls = () => all.map((each) => each.resolve('repo').url);
  return { ...book, app, scope, nested, sibling, all, repos, carts, urls };
}

describe('a change made in a scope that has already built things', () => {
  it.each([
    ['override', (scope) => scope.override('url', 'local')],
    ['override of a scoped service', (scope) => scope.override('tx', { url: 'local' })],
    ['decorate', (scope) => scope.decorate('tx', () => ({ url: 'local' }))],
    ['decorate of a transient', (scope) => scope.decorate('query', () => ({ tx: { url: 'local' } }))],
    ['rewire', (scope) => scope.rewire('tx', { url: literal('local') })],
    ['replace', (scope) => scope.registerValue('url', 'first').registerValue('url', 'local', { replace: true })],
  ])('by %s reaches it and its nested scopes, and nothing else', async (_, change) => {
    const { app, scope, sibling, all, repos, carts, urls, expectEachReleasedOnce } = setUp();
    expect(change(scope)).toBe(scope);
    expect(urls()).toEqual(['local', 'local', 'real']);
    expect([scope, app].map((each) => each.createScope().resolve('repo').url)).toEqual(['local', 'real']);
    expect(sibling.resolve('repo')).toBe(repos[2]);
    expect(scope.resolve('pool')).toMatchObject({ id: 'pool1', url: 'real' });
    all.forEach((each, index) => expect(each.resolve('cart')).toBe(carts[index]));
    await app.dispose();
    expectEachReleasedOnce();
  });

  it('by a plain registration drops nothing, and serves later builds', async () => {
    const { scope, nested, urls } = setUp();
    const get = nested.resolve(lazy('url'));
    get();
    scope.registerValue('url', 'local');
    expect(urls()).toEqual(['real', 'real', 'real']);
    expect([nested.resolve('url'), get(), scope.createScope().resolve('repo').url]).toEqual([
      'local',
      'local',
      'local',
    ]);
    await scope.release('tx');
    expect(urls()).toEqual(['local', 'local', 'real']);
  });

  it('by shadowing a scoped service gives the new one for that key', async () => {
    const { app, scope, nested, make, expectEachReleasedOnce } = setUp();
    scope.registerScoped('tx', () => make('local'));
    expect([scope.resolve('tx').id, nested.resolve('query').tx.id]).toEqual(['local1', 'local2']);
    await app.dispose();
    expectEachReleasedOnce();
  });

  it('by shadowing leaves the dependents of the hidden service to go stale with it', () => {
    const { app, scope, urls } = setUp();
    scope.registerScoped('query', ({ url }) => ({ tx: { url: `${url}!` } }));
    expect(urls()).toEqual(['real', 'real', 'real']);
    app.override('url', 'mock');
    expect(urls()).toEqual(['mock!', 'mock!', 'mock']);
  });

  it('keeps an unrelated build in flight', async () => {
    const { app, scope, make } = setUp();
    const slow = gate();
    app.registerScoped('report', () => slow.promise.then(() => make('report')));
    const early = scope.resolveAsync('report');
    const late = scope.override('url', 'local').resolveAsync('report');
    slow.open();
    expect([await early, await late, scope.resolve('report')].map(({ id }) => id)).toEqual(Array(3).fill('report1'));
  });

  it('is undone by restore, remove or clear', () => {
    const { scope, urls } = setUp();
    for (const [change, undo] of [
      [() => scope.override('url', 'local'), () => scope.restore()],
      [() => scope.registerValue('url', 1).override('url', 'local'), () => scope.remove('url')],
      [() => scope.registerValue('url', 1).override('url', 'local'), () => scope.clear()],
    ]) {
      change();
      expect(urls()).toEqual(['local', 'local', 'real']);
      undo();
      expect(urls()).toEqual(['real', 'real', 'real']);
    }
  });

  it('reaches a nested scope that had made changes of its own first', () => {
    const { scope, nested, urls } = setUp();
    nested.decorate('repo', ({ url }) => ({ url: `${url}!` }));
    expect(urls()).toEqual(['real', 'real!', 'real']);
    scope.override('url', 'local');
    expect(urls()).toEqual(['local', 'local!', 'real']);
  });

  it('leaves a build in flight to its callers', async () => {
    const { app, scope, nested, make, expectEachReleasedOnce } = setUp();
    const slow = gate();
    app.registerScoped('report', async ({ url }) => (await slow.promise, make('report', { url })));
    const early = nested.resolveAsync('report');
    scope.override('url', 'local');
    slow.open();
    expect([(await early).url, (await nested.resolveAsync('report')).url]).toEqual(['real', 'local']);
    await app.dispose();
    expectEachReleasedOnce();
  });
});

describe("a scope and its parent's changes", () => {
  it("stacks the scope's decorators on the parent's, whenever those come", () => {
    const app = new Container().registerScoped('text', () => 'a');
    const scope = app.createScope().decorate('text', (text) => `${text} scope`);
    expect(scope.resolve('text')).toBe('a scope');
    app.decorate('text', (text) => `${text} root`);
    expect([scope.resolve('text'), app.createScope().resolve('text')]).toEqual(['a root scope', 'a root']);
  });

  it('keeps what the scope built from its own shadow of the changed key', () => {
    const app = new Container().registerValue('url', 'real').registerScoped('tx', ({ url }) => ({ url }));
    const scope = app.createScope().registerValue('url', 'local');
    const tx = scope.resolve('tx');
    app.override('url', 'mock');
    expect(scope.resolve('tx')).toBe(tx);
  });

  it("rebuilds a scope's own singleton when an ancestor changes what it resolved by hand", () => {
    const app = new Container().registerValue('url', 'real');
    const scope = app.createScope().registerSingleton('db', () => app.resolve('url'));
    scope.resolve('db');
    app.override('url', 'mock');
    expect(scope.resolve('db')).toBe('mock');
  });

  it("gives a scope's override of a parent's singleton to that scope alone", () => {
    const { app, scope } = setUp();
    app.registerSingleton('api', ({ pool }) => pool.id).registerTransient('probe', ({ pool }) => pool.id);
    scope.override('pool', { id: 'mock' });
    coldAndWarm(() =>
      expect([...scope.resolve(['probe', 'api']), app.resolve('probe')]).toEqual(['mock', 'pool1', 'pool1']),
    );
  });

  it("adds a scope's tagged members for the services that it builds", () => {
    const tags = ['steps'];
    const app = new Container()
      .registerValue('a', 1, { tags })
      .registerTransient('all', (got) => got, [tagged('steps')]);
    const scope = app.createScope();
    coldAndWarm(() => scope.resolve('all'));
    expect([scope.registerValue('b', 2, { tags }).resolve('all'), app.resolve('all')]).toEqual([[1, 2], [1]]);
  });

  it.each([
    ['decorate a singleton', 'pool', (scope) => scope.decorate('pool', () => 1)],
    ['decorate a value', 'url', (scope) => scope.decorate('url', () => 1)],
    ['rewire a singleton', 'pool', (scope) => scope.rewire('pool', { url: literal(1) })],
    ['remove a key', 'tx', (scope) => scope.remove('tx')],
  ])('does not let the scope %s of its parent', (_, key, change) => {
    const { scope } = setUp();
    const before = scope.resolve(key);
    expect(expectThrow(() => change(scope), 'INVALID_ARGUMENT').message).toContain(key);
    expect(scope.resolve(key)).toBe(before);
  });

  it("does not let the scope lift its parent's override", () => {
    const scope = new Container().registerValue('url', 'real').override('url', 'mock').createScope();
    expect(scope.restore('url').restore().resolve('url')).toBe('mock');
  });
});

describe("a scope's decorator", () => {
  const wire = () =>
    new Container()
      .registerSingleton('db', () => 'db')
      .registerScoped('tx', () => 'tx')
      .registerAlias('store', 'db')
      .registerAlias('unit', 'tx');

  it("is refused on an alias of a parent's singleton", () => {
    expectThrow(() => wire().createScope().decorate('store', String), 'INVALID_ARGUMENT', ['store']);
  });

  it('is taken on an alias of a scoped service', () => {
    expect(
      wire()
        .createScope()
        .decorate('unit', (tx) => `${tx}!`)
        .resolve('unit'),
    ).toBe('tx!');
  });

  it('is taken on an alias of nothing, which stays an error', () => {
    const scope = wire()
      .registerAlias('log', 'ghost')
      .createScope()
      .decorate('log', (log) => log);
    expectThrow(() => scope.resolve('log'), 'MISSING_KEY', ['log', 'ghost']);
    expect(scope.graph().nodes.at(-1)).toMatchObject({ name: 'log', lifetime: 'transient' });
  });

  it('is taken on a scoped service that the scope overrides', () => {
    const scope = wire()
      .createScope()
      .override('tx', 'fake')
      .decorate('tx', (tx) => `${tx}!`);
    expect(scope.restore('tx').resolve('tx')).toBe('tx!');
  });
});

describe('a scope with registrations of its own', () => {
  it("is not made stale again by a parent's change that it has seen", () => {
    const app = new Container().registerValue('db', 1).registerScoped('api', ({ db }) => ({ db }));
    const scope = app.createScope().registerValue('own', 1);
    app.override('db', 2);
    const api = scope.resolve('api');
    app.registerValue('other', 1);
    expect(scope.resolve('api')).toBe(api);
  });

  it('goes stale by the nearest change, when two ancestors change one key', () => {
    const app = new Container().registerValue('db', 'root').registerScoped('api', ({ db }) => ({ db }));
    const middle = app.createScope().registerValue('db', 'middle');
    const scope = middle.createScope().registerValue('own', 1);
    scope.resolve('api');
    app.override('db', 'root fake');
    middle.override('db', 'middle fake');
    expect(scope.resolve('api')).toEqual({ db: 'middle fake' });
  });

  it('builds its own service under a key whose inherited one it had built', () => {
    const scope = new Container().registerScoped('tx', () => 'inherited').createScope();
    const nested = scope.createScope();
    nested.resolve('tx');
    scope.registerScoped('tx', () => 'own');
    expect(nested.resolve('tx')).toBe('own');
  });

  it("builds its own singleton, once it imports its parent's registration", () => {
    const module = new Container().registerSingleton('db', () => ({}));
    const scope = module.createScope().registerValue('own', 1);
    const inherited = scope.resolve('db');
    expect(scope.import(module).resolve('db')).not.toBe(inherited);
  });
});

describe("a scope's service, when another scope's instance of it reads a key that this scope has changed", () => {
  function setUpLateRead() {
    const book = ledger();
    const app = new Container()
      .registerValue('unrelated', 1)
      .registerScoped('tx', () => book.make('tx'))
      .registerScoped('report', (getTx) => book.make('report', { getTx }), { inject: [lazy('tx')] });
    const scope = app.createScope();
    const nested = scope.createScope();
    const reports = [scope, nested].map((each) => each.resolve('report'));
    scope.resolve('tx');
    scope.override('tx', 'local');
    app.createScope().resolve('report').getTx();
    return { ...book, app, scope, nested, reports };
  }

  it.each(['app', 'scope', 'nested'])('outlives the release of an unrelated key in the %s container', async (where) => {
    const containers = setUpLateRead();
    const { scope, nested, released } = containers;
    await containers[where].release('unrelated');
    expect([scope, nested].map((each) => each.resolve('report').id)).toEqual(['report1', 'report2']);
    expect(released.filter((id) => id.startsWith('report'))).toEqual([]);
  });

  it('still goes stale with what it reads itself', () => {
    const { scope, reports } = setUpLateRead();
    expect(reports[0].getTx()).toBe('local');
    scope.restore('tx');
    expect(scope.resolve('report')).not.toBe(reports[0]);
  });
});

describe('what a nested scope built before its parent first changed anything', () => {
  function built() {
    const { released, make } = ledger();
    const parent = new Container()
      .registerValue('db', 1)
      .registerValue('other', 1)
      .registerScoped('tx', ({ db }) => make('tx'))
      .createScope();
    parent.createScope().resolve('tx');
    return { parent, released };
  }

  it('is released once the parent overrides what it was built from', async () => {
    const { parent, released } = built();
    await parent.override('db', 2).release('other');
    expect(released).toEqual(['tx1']);
  });

  it('stays open when the parent only shadows its key', async () => {
    const { parent, released } = built();
    await parent.registerScoped('tx', () => 'own').release('other');
    expect(released).toEqual([]);
  });
});

it('lets a root singleton read a value that is registered in a scope', () => {
  const scope = new Container().createScope().registerValue('url', 'db:');
  expect(new Container().registerSingleton('db', () => scope.resolve('url')).resolve('db')).toBe('db:');
});
