import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarm, coldAndWarmAsync, flush, gate, ledger, LIFETIMES, thrownBy } from '../support.js';

const fail = () => {
  throw new Error('Failed');
};

describe('intercept', () => {
  it('sees every run of a provider, in scopes too, and nothing else', () => {
    const seen = [];
    const app = new Container()
      .registerValue('url', 1)
      .registerSingleton('db', ({ url }) => url)
      .registerAlias('store', 'db')
      .registerTransient('query', ({ db }) => db)
      .registerScoped('tx', ({ query }) => query)
      .registerFactory('jobs', () => 1);
    const scope = app.createScope();
    expect(app.intercept((build, next) => (seen.push(build), next()))).toBe(app);
    scope.resolve(['tx', 'tx', 'store', 'url']);
    scope.resolve('jobs').create();
    scope.invoke(() => 1);
    expect(seen.sort((a, b) => a.path.length - b.path.length)).toEqual([
      { key: 'tx', lifetime: 'scoped', path: ['tx'] },
      { key: 'query', lifetime: 'transient', path: ['tx', 'query'] },
      { key: 'db', lifetime: 'singleton', path: ['tx', 'query', 'db'] },
    ]);
  });

  it('takes hold of warm services, and drops nothing', () => {
    const app = new Container()
      .registerSingleton('db', () => 'db')
      .registerTransient('job', () => 'job')
      .registerScoped('tx', () => 'tx');
    coldAndWarm(() => app.createScope().resolve(['db', 'job', 'tx']));
    app.intercept((_, next) => `${next()}!`);
    coldAndWarm(() => expect(app.createScope().resolve(['db', 'job', 'tx'])).toEqual(['db', 'job!', 'tx!']));
  });

  it('nests with the first outermost', () => {
    const app = new Container()
      .registerTransient('job', () => 'job')
      .intercept((_, next) => `first(${next()})`)
      .intercept((_, next) => `second(${next()})`);
    expect(app.resolve('job')).toBe('first(second(job))');
  });

  it('may stand in for the provider, or throw', () => {
    const [provider, failure] = [vi.fn(), new Error('denied')];
    const app = new Container().registerTransient('job', provider);
    expect(
      app
        .fork()
        .intercept(() => 'stand-in')
        .resolve('job'),
    ).toBe('stand-in');
    expect(
      thrownBy(() =>
        app
          .intercept(() => {
            throw failure;
          })
          .resolve('job'),
      ),
    ).toBe(failure);
    expect(provider).not.toHaveBeenCalled();
  });

  it.each(LIFETIMES)("hands on an async %s provider's promise, and keeps its disposal", async (method) => {
    const { make, expectEachReleasedOnce } = ledger();
    const app = new Container()
      [method]('db', async () => make('db'))
      .intercept((_, next) => next().then((db) => Object.assign(db, { timed: true })));
    await coldAndWarmAsync(async () => expect((await app.createScope().resolveAsync(['db']))[0].timed).toBe(true));
    await app.dispose();
    expectEachReleasedOnce();
  });

  it('in a scope wraps only what that scope builds', () => {
    const app = new Container().registerSingleton('db', () => 'db').registerTransient('job', () => 'job');
    const scope = app.createScope().intercept((_, next) => `${next()}!`);
    expect([...scope.createScope().resolve(['db', 'job']), app.resolve('job')]).toEqual(['db', 'job!', 'job']);
  });
});

it('releases a service once when an interceptor fails after the provider has run', async () => {
  const { released, make } = ledger();
  const app = new Container()
    .registerSingleton('db', () => make('db'))
    .intercept((_, next) => {
      next();
      throw new Error('denied');
    });
  expect(() => app.resolve('db')).toThrow('denied');
  await app.dispose();
  expect(released).toEqual(['db1']);
});

it('names a class key in the build that an interceptor sees', () => {
  const seen = [];
  new Container()
    .registerSingleton(Map)
    .intercept((build, next) => (seen.push(build), next()))
    .resolve('map');
  expect(seen).toEqual([{ key: Map, lifetime: 'singleton', path: ['Map'] }]);
});

describe('under an interceptor', () => {
  class Query extends Promise {
    constructor() {
      super(() => {});
    }
  }

  it('what a constructor makes is never awaited', () => {
    const app = new Container().registerSingleton(Query).intercept((_, next) => next());
    expect(app.resolve(Query)).toBeInstanceOf(Query);
  });

  it("the interceptor's own promise is awaited, for a class too", async () => {
    class Db {}
    const app = new Container().registerSingleton(Db).intercept(async (_, next) => next());
    expect(await app.resolveAsync([Db])).toEqual([expect.any(Db)]);
  });

  describe('that fails after an async provider has begun', () => {
    function wire() {
      const slow = gate();
      const app = new Container().registerSingleton('db', () => slow.promise).intercept((_, next) => fail(next()));
      return { app, open: slow.open, ...ledger() };
    }

    it('resolve throws its error at once, and the service is released when it comes', async () => {
      const { app, open, make, released } = wire();
      expect(() => app.resolve('db')).toThrow('Failed');
      open(make('db'));
      await flush();
      expect(released).toEqual(['db1']);
    });

    it('resolveAsync rejects at once, and the service is disposed when it comes', async () => {
      const { app, open, make, released } = wire();
      await expect(app.resolveAsync('db')).rejects.toThrow('Failed');
      open(make('db'));
      await flush();
      expect(released).toEqual(['db1']);
    });
  });
});
