import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { expectRejection, expectThrow, flush, gate, ledger, schemaOf, stateOf } from './support.js';

const wiring = () => new Container().registerValue('a', 'A').registerValue('b', 'B').registerValue('c', 'C');
const fail = () => {
  throw new Error('Failed');
};

describe('each step gets its own dependencies', () => {
  it('for a service', () => {
    const app = wiring()
      .registerSingleton('all', (...args) => args, { inject: ['a'], init: (all, { b }) => all.push(b) })
      .decorate('all', (all, { c }) => [...all, c]);
    expect(app.resolve('all')).toEqual(['A', 'B', 'C']);
  });

  it('for a factory', () => {
    const app = wiring()
      .registerFactory('all', ({ a }) => a)
      .decorate('all', (all, { b }) => [all.create(), b]);
    expect(app.resolve('all')).toEqual(['A', 'B']);
  });
});

it('checks a decorated value against its schema only once', () => {
  const schema = schemaOf((value) => ({ value: value + 1 }));
  expect(
    new Container()
      .registerValue('n', 1, { schema })
      .decorate('n', (n) => n)
      .resolve('n'),
  ).toBe(2);
});

describe("a schema's output is what is released", () => {
  const copying = (output) => schemaOf(() => ({ value: output }));

  it('by a dispose option', async () => {
    const dispose = vi.fn();
    const app = new Container().registerScoped('db', () => ({ dispose() {} }), { schema: copying('output'), dispose });
    await app.withScope((scope) => scope.resolve('db'));
    expect(dispose.mock.calls[0][0]).toBe('output');
  });

  it('by a method of its own', async () => {
    const { released, make } = ledger();
    const app = new Container().registerScoped('db', () => make('input'), { schema: copying(make('output')) });
    await app.withScope((scope) => scope.resolve('db'));
    expect(released).toEqual(['output1']);
  });

  it('and stopped, when neither has a method', async () => {
    const stop = vi.fn();
    const app = await new Container()
      .registerSingleton('db', () => 'input', { schema: copying('output'), stop })
      .start();
    await app.dispose();
    expect(stop).toHaveBeenCalledExactlyOnceWith('output');
  });
});

it('releases no value whose decorator fails', () => {
  const dispose = vi.fn();
  const app = new Container().registerValue('db', {}, { dispose }).decorate('db', fail);
  expect(() => app.resolve('db')).toThrow('Failed');
  expect(dispose).not.toHaveBeenCalled();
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

    it('resolveAsync rejects once the service is released', async () => {
      const { app, open, make, released } = wire();
      const building = app.resolveAsync('db');
      expect(await stateOf(building)).toBe('pending');
      open(make('db'));
      await expect(building).rejects.toThrow('Failed');
      expect(released).toEqual(['db1']);
    });
  });
});

it('invoke does not wait for an async dependency', () => {
  const app = new Container().registerSingleton('db', async () => 1);
  expectThrow(() => app.invoke(({ db }) => db), 'NOT_READY', ['db']);
});

it('names every link of an async cycle between two callers', async () => {
  const app = new Container()
    .registerSingleton('ready', async () => 1)
    .registerSingleton('a', ({ ready, container }) => container.resolveAsync('b'))
    .registerSingleton('b', ({ c }) => c)
    .registerSingleton('c', ({ ready, container }) => container.resolveAsync('d'))
    .registerSingleton('d', ({ a }) => a);
  const builds = [app.resolveAsync('a'), app.resolveAsync('c')];
  await Promise.all(builds.map((each) => expectRejection(each, 'CIRCULAR_DEPENDENCY', ['a', 'b', 'c', 'd', 'a'])));
});

it('finds no cycle when a build that others have joined joins another', async () => {
  const slow = gate();
  const app = new Container()
    .registerSingleton('ready', async () => 1)
    .registerSingleton('db', () => slow.promise)
    .registerSingleton('api', ({ ready, container }) => container.resolveAsync('db'));
  const builds = ['db', 'api', 'api'].map((key) => app.resolveAsync(key));
  await flush();
  slow.open('db');
  expect(await Promise.all(builds)).toEqual(['db', 'db', 'db']);
});
