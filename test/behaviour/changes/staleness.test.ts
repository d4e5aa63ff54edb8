import { Container, lazy, literal, optional, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, flush, gate, ledger, LIFETIMES } from '../support.js';

const tags = ['stores'];

/** Each change, with the id that `db` has before and after it. */
const changes = [
  { name: 'override', change: (app) => app.override('db', { id: 'mock' }), after: 'mock' },
  {
    name: 'a second override',
    prepare: (app) => app.override('db', { id: 'mock' }),
    before: 'mock',
    change: (app) => app.override('db', { id: 'other' }),
    after: 'other',
  },
  {
    name: 'restore',
    prepare: (app) => app.override('db', { id: 'mock' }),
    before: 'mock',
    change: (app) => app.restore('db'),
    after: 'real1',
  },
  {
    name: 'replace',
    change: (app, make) => app.registerSingleton('db', () => make('next'), { replace: true, tags }),
    after: 'next1',
  },
  {
    name: 'replacing what it needs',
    change: (app) => app.registerValue('url', 'next', { replace: true }),
    after: 'next1',
  },
  { name: 'release', change: (app) => app.release('db'), after: 'real2' },
  { name: 'remove', change: (app) => app.remove('db').registerValue('db', { id: 'next' }, { tags }), after: 'next' },
  { name: 'decorate', change: (app) => app.decorate('db', () => ({ id: 'wrapped' })), after: 'wrapped' },
  { name: 'rewire', change: (app) => app.rewire('db', { url: literal('rewired') }), after: 'rewired1' },
];

/** Each way to come by `db` during a build: the arguments that register a consumer, given what wraps the result. */
const routes = [
  ['destructuring', (wrap) => [({ db }) => wrap(db)]],
  ['a list', (wrap) => [(got) => wrap(got), ['db']]],
  ['a map', (wrap) => [({ source }) => wrap(source), { inject: { source: 'db' } }]],
  ['a nested shape', (wrap) => [(got) => wrap(got.all[0]), [{ all: ['db'] }]]],
  ['an alias', (wrap) => [({ store }) => wrap(store)]],
  ['a tag', (wrap) => [(all) => wrap(all[0]), [tagged('stores')]]],
  ['optional', (wrap) => [(got) => wrap(got), [optional('db')]]],
  ['a transient', (wrap) => [({ cursor }) => wrap(cursor.db)]],
  ['a singleton', (wrap) => [({ repo }) => wrap(repo.db)]],
  ['an opaque read', (wrap) => [(deps) => wrap(deps.db)]],
  ['a nested resolve', (wrap) => [({ container }) => wrap(container.resolve('db'))]],
  ['invoke', (wrap) => [({ container }) => wrap(container.invoke(({ db }) => db))]],
  ['a lazy call', (wrap) => [(get) => wrap(get()), [lazy('db')]]],
  ['a factory call', (wrap) => [({ queries }) => wrap(queries.create())]],
  ['init', (wrap) => [() => wrap(), { init: (service, { db }) => void (service.db = db) }]],
];

describe.each(changes)('after $name', ({ prepare, before = 'real1', change, after }) => {
  function setUp() {
    const book = ledger();
    const app = new Container()
      .registerValue('url', 'real')
      .registerSingleton('db', ({ url }) => book.make(url), { tags })
      .registerAlias('store', 'db')
      .registerTransient('cursor', ({ db }) => ({ db }))
      .registerSingleton('repo', ({ db }) => book.make('repo', { db }))
      .registerFactory('queries', ({ db }) => db)
      .registerSingleton('bystander', () => book.make('bystander'))
      .registerScoped('cart', ({ bystander }) => book.make('cart'));
    prepare?.(app);
    return { ...book, app };
  }

  it.each(routes)('whatever was built through %s is built anew, and all is released once', async (_, consumer) => {
    for (const method of LIFETIMES) {
      const { app, make, expectEachReleasedOnce } = setUp();
      app[method]('consumer', ...consumer((db) => make('consumer', { db })));
      const outer = app.createScope();
      const scopes = [outer, outer.createScope(), app.createScope().registerValue('own', 1), app.createScope()];
      const held = scopes.map((scope) => scope.resolve('consumer'));
      const carts = scopes.map((scope) => scope.resolve('cart'));

      await change(app, make);
      for (const scope of [...scopes, app.createScope()]) expect(scope.resolve('consumer').db.id, method).toBe(after);
      for (const { db } of held) expect(db.id).toBe(before);
      scopes.forEach((scope, index) => expect(scope.resolve('cart')).toBe(carts[index]));
      await app.dispose();
      expectEachReleasedOnce();
    }
  });

  it('a deps object, a lazy and a factory that callers kept give the new service', async () => {
    const { app, make } = setUp();
    const readers = [app, app.createScope()].flatMap((each) => {
      const [deps, get, queries] = [each.export(), ...each.resolve([lazy('db'), 'queries'])];
      return [() => deps.db, () => deps.cursor.db, get, () => queries.create(), () => each.resolve('store')];
    });
    for (const read of readers) coldAndWarm(() => expect(read().id).toBe(before));
    await change(app, make);
    for (const read of readers) expect(read().id).toBe(after);
  });

  it.each([
    ['a kept deps object', () => [(deps) => ({ read: () => deps.db })]],
    ['a lazy', () => [(read) => ({ read }), [lazy('db')]]],
    ['a factory', (factory) => [(got) => ({ read: () => got.create() }), [factory]]],
  ])('a consumer with %s is built anew only if it has read the key', async (_, consumer) => {
    for (const method of ['registerSingleton', 'registerScoped']) {
      const { app, make } = setUp();
      app
        .registerFactory('spare', ({ db }) => db)
        [method]('used', ...consumer('queries'))
        [method]('idle', ...consumer('spare'))
        [method]('above', ({ used }) => ({ used }));
      coldAndWarm(() => app.createScope().resolve(['above', 'idle']));
      const scope = app.createScope();
      const [used, idle, above] = scope.resolve(['used', 'idle', 'above']);
      used.read();

      await change(app, make);
      expect(scope.resolve('above')).not.toBe(above);
      expect(scope.resolve('used')).not.toBe(used);
      expect(scope.resolve('idle')).toBe(idle);
      expect(idle.read().id).toBe(after);
    }
  });

  it.each(['registerSingleton', 'registerScoped'])(
    'a %s build in flight serves its callers, and no one else',
    async (method) => {
      const { app, make, released, expectEachReleasedOnce } = setUp();
      const gates = [gate(), gate()];
      const waiting = [...gates];
      app[method]('consumer', ({ db }) => waiting.shift().promise.then(() => make('consumer', { db })));
      const scope = app.createScope();
      const early = scope.resolveAsync('consumer');

      await change(app, make);
      expect(released).toEqual([]);
      const late = scope.resolveAsync('consumer');
      // The stale build finishes last, when it could overwrite the fresh one.
      gates[1].open();
      await flush();
      gates[0].open();
      expect([(await early).db.id, (await late).db.id]).toEqual([before, after]);
      expect(scope.resolve('consumer')).toBe(await late);
      await app.dispose();
      expectEachReleasedOnce();
    },
  );

  it.each(['registerSingleton', 'registerScoped'])(
    'a %s build that was waiting for something else is not kept',
    async (method) => {
      const { app, make, expectEachReleasedOnce } = setUp();
      const slow = gate();
      app.registerSingleton('slow', () => slow.promise)[method]('consumer', ({ db, slow }) => make('consumer', { db }));
      const scope = app.createScope();
      const early = scope.resolveAsync('consumer');
      await change(app, make);
      slow.open();
      await early;
      expect((await scope.resolveAsync('consumer')).db.id).toBe(after);
      await app.dispose();
      expectEachReleasedOnce();
    },
  );

  it('an unrelated build in flight is kept', async () => {
    const { app, make } = setUp();
    const slow = gate();
    app.registerSingleton('slow', () => slow.promise.then(() => make('slow'))).resolve('db');
    const early = app.resolveAsync('slow');
    await change(app, make);
    const late = app.resolveAsync('slow');
    slow.open();
    expect([(await early).id, (await late).id, app.resolve('slow').id]).toEqual(['slow1', 'slow1', 'slow1']);
  });

  it('what was dropped is released dependents first', async () => {
    const { app, make, released } = setUp();
    app
      .registerScoped('tx', ({ repo }) => make('tx'))
      .createScope()
      .resolve('tx');
    await change(app, make);
    await app.dispose();
    expect(released).toEqual(before === 'mock' ? ['tx1', 'repo1'] : ['tx1', 'repo1', 'real1']);
  });
});
