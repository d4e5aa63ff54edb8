import { runInNewContext } from 'node:vm';
import { Container, lazy, tagged } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import {
  coldAndWarm,
  coldAndWarmAsync,
  expectRejection,
  expectThrow,
  flush,
  gate,
  ledger,
  LIFETIMES,
  rejectionOf,
  stateOf,
} from '../support.js';

function foreignPromise(value) {
  const inner = Promise.resolve(value);
  return { then: (...args) => inner.then(...args), catch: (fn) => inner.catch(fn), finally: (fn) => inner.finally(fn) };
}

describe('what counts as async', () => {
  it.each([
    ['an async function', async () => 'settled'],
    ['an arrow that returns a promise', () => Promise.resolve('settled')],
    [
      'a plain function that returns a promise',
      function connect() {
        return Promise.resolve('settled');
      },
    ],
    ['a promise of another realm', () => runInNewContext('Promise.resolve("settled")')],
    ['a promise of another library', () => foreignPromise('settled')],
  ])('%s does', async (_, provider) => {
    for (const method of LIFETIMES) {
      const app = new Container()[method]('db', provider).registerTransient('repo', ({ db }) => ({ db }));
      await coldAndWarmAsync(async () =>
        expect(await app.createScope().resolveAsync('repo')).toEqual({ db: 'settled' }),
      );
    }
  });

  it('a constructor, a value, a scope value or an override never does', async () => {
    const promise = new Promise(() => {});
    const scope = new Container()
      .registerTransient(
        'made',
        class {
          constructor() {
            return promise;
          }
        },
      )
      .registerValue('value', promise)
      .declareScoped('given')
      .registerSingleton('swapped', async () => 1)
      .override('swapped', promise)
      .createScope({ given: promise });
    const keys = ['made', 'value', 'given', 'swapped'];
    for (const service of [...coldAndWarm(() => scope.resolve(keys)).flat(), ...(await scope.resolveAsync(keys))]) {
      expect(service).toBe(promise);
    }
  });

  it.each([[['then']], [['then', 'catch']], [['then', 'finally']]])(
    'a thenable with only %j does not',
    async (names) => {
      const thenable = Object.fromEntries(names.map((name) => [name, vi.fn()]));
      for (const method of LIFETIMES) {
        const scope = new Container()
          .registerSingleton('db', async () => 1)
          [method]('server', ({ db }) => thenable, { init: async () => {} })
          [method]('plain', () => thenable)
          .registerTransient('user', ({ server }) => ({ server }))
          .createScope();
        expect((await scope.resolveAsync('user')).server).toBe(thenable);
        expect((await scope.resolveAsync(['server']))[0]).toBe(thenable);
        coldAndWarm(() => expect(scope.resolve('plain')).toBe(thenable));
      }
      expect(thenable.then).not.toHaveBeenCalled();
    },
  );

  it.each(['registerScoped', 'registerTransient'])(
    'a warm %s provider may return a promise only sometimes',
    async (method) => {
      let slow = false;
      const { built, make, expectEachReleasedOnce } = ledger();
      const app = new Container()
        [method]('db', () => (slow ? Promise.resolve(make('db')) : make('db')))
        [method]('before', () => make('before'))
        [method]('repo', ({ before, db }) => make('repo', { db }));
      coldAndWarm(() => app.createScope().resolve('repo'));

      slow = true;
      expect((await app.createScope().resolveAsync('repo')).db.id).toBe('db5');
      expect(built.slice(12)).toEqual(['before5', 'db5', 'repo5']);
      expectThrow(() => app.createScope().resolve('repo'), 'NOT_READY', ['repo', 'db']);
      slow = false;
      expect(app.createScope().resolve('repo').db.id).toBe('db7');
      await app.dispose();
      expectEachReleasedOnce();
    },
  );
});

describe('resolveAsync', () => {
  it('builds what the key needs, and nothing behind lazy or a factory', async () => {
    const { built, make } = ledger();
    const app = new Container()
      .registerSingleton('db', async () => make('db'))
      .registerSingleton('unrelated', async () => make('unrelated'))
      .registerSingleton('later', async () => make('later'))
      .registerFactory('jobs', ({ later }) => later)
      .registerSingleton('repo', (db, get, jobs) => ({ get, jobs }), ['db', lazy('later'), 'jobs']);
    const { get, jobs } = await app.resolveAsync('repo');
    expectThrow(get, 'NOT_READY', ['repo', 'later']);
    expectThrow(() => jobs.create(), 'NOT_READY', ['jobs', 'later']);
    expect(built).toEqual(['db1']);

    const later = await app.resolveAsync('later');
    for (const service of [get(), jobs.create(), app.resolve('later'), app.export().later]) expect(service).toBe(later);
  });

  it.each([['both'], [['a', 'b']], [tagged('slow')]])('runs the branches of %o concurrently', async (dependency) => {
    const [a, b, started] = [gate(), gate(), []];
    const app = new Container()
      .registerSingleton('a', () => (started.push('a'), a.promise), { tags: ['slow'] })
      .registerTransient('b', () => (started.push('b'), b.promise), { tags: ['slow'] })
      .registerSingleton('both', ({ a, b }) => [a, b]);
    const both = app.resolveAsync(dependency);
    await flush();
    expect(started).toEqual(['a', 'b']);
    b.open(2);
    expect(await stateOf(both)).toBe('pending');
    a.open(1);
    expect(await both).toEqual([1, 2]);
  });

  it.each(['registerSingleton', 'registerScoped'])(
    'shares one %s build, and one release, among callers',
    async (method) => {
      const { built, released, make } = ledger();
      const slow = gate();
      const app = new Container()
        [method]('db', () => slow.promise.then(() => make('db')))
        [method]('repo', ({ db }) => make('repo', { db }));
      const scope = app.createScope();
      const calls = ['repo', 'db', 'repo'].map((key) => scope.resolveAsync(key));
      slow.open();
      expect((await Promise.all(calls)).map(({ id }) => id)).toEqual(['repo1', 'db1', 'repo1']);
      expect(scope.resolve('repo').id).toBe('repo1');
      await app.dispose();
      expect([built, released]).toEqual([
        ['db1', 'repo1'],
        ['repo1', 'db1'],
      ]);
    },
  );

  it('keeps concurrent scopes and transients apart, with no false cycle', async () => {
    const slow = gate();
    const app = new Container()
      .declareScoped('user')
      .registerTransient('token', async ({ user }) => (await slow.promise, user))
      .registerScoped('session', ({ token, user }) => [token, user]);
    const sessions = coldAndWarm((user) => app.createScope({ user }).resolveAsync(['session', 'token']));
    slow.open();
    expect(await Promise.all(sessions)).toEqual(coldAndWarm((user) => [[user, user], user]));
  });

  it('gives a rejection to every caller, and does not cache it', async () => {
    const [first, failure] = [gate(), new Error('refused')];
    const connect = vi.fn().mockReturnValueOnce(first.promise).mockResolvedValue('connected');
    const app = new Container().registerSingleton('db', () => connect()).registerSingleton('repo', ({ db }) => db);
    const errors = ['db', 'repo', 'db'].map((key) => rejectionOf(app.resolveAsync(key)));
    first.fail(failure);
    for (const error of await Promise.all(errors)) expect(error).toBe(failure);
    expect(await app.resolveAsync('repo')).toBe('connected');
    expect(connect).toHaveBeenCalledTimes(2);
  });

  it('runs a failed build anew while another is in flight', async () => {
    const slow = gate();
    const connect = vi.fn().mockRejectedValueOnce(new Error('refused')).mockResolvedValue('db');
    const app = new Container()
      .registerSingleton('cache', () => slow.promise)
      .registerSingleton('db', () => connect())
      .registerSingleton('repo', ({ cache, db }) => [cache, db]);
    const cache = app.resolveAsync('cache');
    await expect(app.resolveAsync('db')).rejects.toThrow('refused');
    const repo = app.resolveAsync('repo');
    slow.open('cache');
    expect([await cache, await repo]).toEqual(['cache', ['cache', 'db']]);
  });

  it('leaves no rejection unhandled', async () => {
    const unhandled = vi.fn();
    process.on('unhandledRejection', unhandled);
    const gates = { a: gate(), b: gate(), c: gate(), d: gate() };
    const app = new Container();
    for (const [key, { promise }] of Object.entries(gates)) app.registerTransient(key, () => promise.then());

    const both = rejectionOf(app.resolveAsync(['a', 'b']));
    expectThrow(() => app.resolve('c'), 'NOT_READY', ['c']);
    const abandoned = rejectionOf(app.resolveAsync(['d', 'ghost']));
    for (const [key, { promise, fail }] of Object.entries(gates)) {
      promise.catch(() => {});
      fail(key);
      await flush();
    }
    process.off('unhandledRejection', unhandled);
    expect([await both, (await abandoned).key]).toEqual(['a', 'ghost']);
    expect(unhandled).not.toHaveBeenCalled();
  });

  it('keeps the whole path of an error met after a wait', async () => {
    const app = new Container()
      .registerTransient('slow', async () => 1)
      .registerTransient('middle', (one, container) => container.resolve('ghost'), ['slow', Container])
      .registerTransient('top', ({ middle }) => middle);
    await coldAndWarmAsync(() => expectRejection(app.resolveAsync('top'), 'MISSING_KEY', ['top', 'middle', 'ghost']));
  });
});

describe('resolve of something unsettled', () => {
  it.each([
    ['provider', (app, run) => app.registerSingleton('db', async () => run())],
    ['init', (app, run) => app.registerSingleton('db', () => run(), { init: async () => {} })],
    ['decorator', (app, run) => app.registerSingleton('db', () => run()).decorate('db', async (db) => db)],
  ])('is NOT_READY, and starts nothing, for an async %s', async (_, register) => {
    const run = vi.fn(() => 'connected');
    const app = register(new Container(), run).registerTransient('repo', ({ db }) => db);
    for (const error of coldAndWarm(() => expectThrow(() => app.resolve('repo'), 'NOT_READY', ['repo', 'db']))) {
      expect(error.message).toMatch(/start\(\)/);
      expect(error.message).toMatch(/resolveAsync/);
    }
    await flush();
    expect(run).not.toHaveBeenCalled();
    await app.start();
    expect(app.resolve('repo')).toBe('connected');
  });

  it('keeps the build of a provider that turns out to be async', async () => {
    const slow = gate();
    const connect = vi.fn(() => slow.promise);
    const app = new Container().registerSingleton('db', () => connect());
    coldAndWarm(() => expectThrow(() => app.resolve('db'), 'NOT_READY', ['db']));
    slow.open('connected');
    await flush();
    expect(app.resolve('db')).toBe('connected');
    expect(connect).toHaveBeenCalledOnce();
  });

  it('stays NOT_READY for an async transient, and for a scoped service in each new scope', async () => {
    const app = await new Container()
      .registerTransient('job', async () => 1)
      .registerScoped('tx', async () => 2)
      .start();
    await coldAndWarmAsync(async () => {
      const scope = app.createScope();
      expectThrow(() => scope.resolve('tx'), 'NOT_READY', ['tx']);
      await scope.resolveAsync(['job', 'tx']);
      expect(scope.resolve('tx')).toBe(2);
      expectThrow(() => scope.resolve('job'), 'NOT_READY', ['job']);
    });
  });

  it('is NOT_READY for an opaque provider, which is not retried', async () => {
    let runs = 0;
    const app = new Container()
      .registerSingleton('db', async () => 1)
      .registerSingleton('repo', (deps) => (runs++, deps.db));
    await expectRejection(app.resolveAsync('repo'), 'NOT_READY', ['repo', 'db']);
    expect(runs).toBe(1);
    await app.resolveAsync('db');
    expect(app.resolve('repo')).toBe(1);
  });
});

it('shares a build that resolve began before it knew the provider to be async', async () => {
  let runs = 0;
  const app = new Container()
    .registerScoped('db', () => (runs++, Promise.resolve(1)))
    .registerScoped('repo', ({ db }) => db);
  const scope = app.createScope();
  expectThrow(() => scope.resolve('repo'), 'NOT_READY');
  expect([await scope.resolveAsync('repo'), runs]).toEqual([1, 1]);
});

it('starts no provider that has an async decorator among others', () => {
  const provider = vi.fn(() => 1);
  const app = new Container()
    .registerSingleton('db', provider)
    .decorate('db', (db) => db)
    .decorate('db', async (db) => db);
  expectThrow(() => app.resolve('db'), 'NOT_READY');
  expect(provider).not.toHaveBeenCalled();
});

it('builds an async transient for each caller', async () => {
  let count = 0;
  const scope = new Container().registerTransient('job', async () => ++count).createScope();
  expect(await Promise.all([scope.resolveAsync('job'), scope.resolveAsync('job')])).toEqual([1, 2]);
});

it("follows a read through a transient's lazy after its owner has awaited", async () => {
  const app = new Container()
    .registerTransient('helper', (getGhost) => ({ getGhost }), [lazy('ghost')])
    .registerSingleton('owner', async ({ helper }) => {
      await flush();
      return helper.getGhost();
    });
  await expectRejection(app.resolveAsync('owner'), 'MISSING_KEY', ['owner', 'helper', 'ghost']);
});

describe('the path of a late read', () => {
  it('names its holder once, when the holder reads after an await', async () => {
    const app = new Container().registerSingleton('api', async (deps) => (await flush(), deps.ghost));
    await expectRejection(app.resolveAsync('api'), 'MISSING_KEY', ['api', 'ghost']);
  });

  it('names the running provider once, when it calls a lazy that it did not get itself', () => {
    const app = new Container();
    const getGhost = app.resolve(lazy('ghost'));
    expectThrow(() => app.registerSingleton('api', () => getGhost()).resolve('api'), 'MISSING_KEY', ['api', 'ghost']);
  });

  it('names a holder once, when it lends its lazy to a dependency while it is built', () => {
    let lent;
    const app = new Container()
      .registerSingleton('inner', () => lent())
      .registerSingleton('outer', (get, container) => ((lent = get), container.resolve('inner')), [
        lazy('ghost'),
        Container,
      ]);
    expectThrow(() => app.resolve('outer'), 'MISSING_KEY', ['outer', 'inner', 'ghost']);
  });
});

it('invoke does not wait for an async dependency', () => {
  const app = new Container().registerSingleton('db', async () => 1);
  expectThrow(() => app.invoke(({ db }) => db), 'NOT_READY', ['db']);
});
