import { Container, lazy, literal, optional, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectThrow, ledger, thrownBy } from '../support.js';

describe('arrays and objects', () => {
  const app = new Container()
    .registerValue('a', 1)
    .registerSingleton('b', () => 2)
    .registerValue('other', 3);

  it('give plain data of exactly what was asked', async () => {
    const shape = { first: 'a', list: ['b', { deep: literal('a') }], none: [], empty: {} };
    const expected = { first: 1, list: [2, { deep: 'a' }], none: [], empty: {} };
    const user = app.fork().registerTransient('user', (got) => got, [shape]);
    expect(app.resolve(shape)).toStrictEqual(expected);
    expect(await app.resolveAsync(shape)).toStrictEqual(expected);
    coldAndWarm(() => expect(user.resolve('user')).toStrictEqual(expected));
    expect(user.resolve('user').list).not.toBe(user.resolve('user').list);
  });

  it('keep a property named __proto__ as data', () => {
    const result = app.resolve({ ['__proto__']: ['a'] });
    expect(Object.entries(result)).toEqual([['__proto__', [1]]]);
    expect(Object.getPrototypeOf(result)).toBe(Object.prototype);
  });

  it('add nothing to a path', () => {
    expectThrow(() => app.resolve({ x: ['a', 'ghost'] }), 'MISSING_KEY', ['ghost']);
  });
});

describe('literal', () => {
  it.each([['key'], [undefined], [null], [Map], [['key']], [optional('key')], [Promise.resolve(1)]])(
    'gives %o as it is',
    async (value) => {
      const app = new Container().registerValue('key', 1).registerTransient('user', (got) => [got], [literal(value)]);
      expect(app.resolve(literal(value))).toBe(value);
      expect((await app.resolveAsync('user'))[0]).toBe(value);
      coldAndWarm(() => expect(app.resolve('user')[0]).toBe(value));
    },
  );
});

describe('optional', () => {
  it('gives the service, or undefined when nothing registers it', () => {
    const app = new Container().registerValue('here', 0);
    expect(app.resolve([optional('here'), optional('ghost'), optional(Map), optional(Symbol())])).toEqual([
      0,
      undefined,
      undefined,
      undefined,
    ]);
  });

  it('gives undefined for a scope value that is absent', () => {
    const app = new Container().declareScoped('user').registerTransient('who', (got) => got, [optional('user')]);
    coldAndWarm(() => {
      expect(app.createScope({ user: 'a' }).resolve('who')).toBe('a');
      expect(app.createScope().resolve('who')).toBeUndefined();
      expect(app.resolve('who')).toBeUndefined();
    });
  });

  it("lets a registered key's failures through", () => {
    const failure = new Error('down');
    const app = new Container()
      .declareScoped('user')
      .registerSingleton('broken', () => {
        throw failure;
      })
      .registerSingleton('lacking', ({ ghost }) => ghost)
      .registerScoped('session', ({ user }) => user)
      .registerSingleton('slow', async () => 1);
    expect(thrownBy(() => app.resolve(optional('broken')))).toBe(failure);
    expectThrow(() => app.resolve(optional('lacking')), 'MISSING_KEY', ['lacking', 'ghost']);
    expectThrow(() => app.resolve(optional('session')), 'SCOPE_REQUIRED', ['session']);
    expectThrow(() => app.createScope().resolve(optional('session')), 'MISSING_SCOPE_VALUE', ['session', 'user']);
    expectThrow(() => app.resolve(optional('slow')), 'NOT_READY', ['slow']);
  });

  it('is what a destructured default means', async () => {
    const app = new Container().registerTransient('client', ({ retries = 3 }) => retries);
    coldAndWarm(() => expect(app.resolve('client')).toBe(3));
    expect(app.fork().registerValue('retries', 0).resolve('client')).toBe(0);
    expect(
      await app
        .fork()
        .registerSingleton('retries', async () => 7)
        .resolveAsync('client'),
    ).toBe(7);
    expect(app.fork().declareScoped('retries').createScope().resolve('client')).toBe(3);
  });

  it('is not what a default means inside a nested pattern, or in the body', () => {
    const app = new Container()
      .registerTransient('nested', ({ config: { port = 80 } }) => port)
      .registerTransient('opaque', (deps) => {
        const { retries = 3 } = deps;
        return retries;
      });
    expectThrow(() => app.resolve('nested'), 'MISSING_KEY', ['nested', 'config']);
    expectThrow(() => app.resolve('opaque'), 'MISSING_KEY', ['opaque', 'retries']);
  });
});

describe('lazy', () => {
  it('resolves at each call, and not before', () => {
    const { built, make } = ledger();
    const app = new Container()
      .registerSingleton('one', () => make('one'))
      .registerTransient('many', () => make('many'));
    const [one, many] = app.resolve([lazy('one'), lazy('many')]);
    expect(built).toEqual([]);
    expect([one().id, one().id, many().id, many().id]).toEqual(['one1', 'one1', 'many1', 'many2']);
  });

  it('breaks a cycle', async () => {
    const app = await new Container()
      .registerSingleton('hen', (getEgg) => ({ getEgg }), [lazy('egg')])
      .registerSingleton('egg', ({ hen }) => ({ hen }))
      .start();
    expect(app.resolve('hen').getEgg().hen).toBe(app.resolve('hen'));
  });

  it('does not break a cycle when called during the build', () => {
    const app = new Container()
      .registerSingleton('hen', (getEgg) => getEgg(), [lazy('egg')])
      .registerSingleton('egg', ({ hen }) => hen);
    expectThrow(() => app.resolve('hen'), 'CIRCULAR_DEPENDENCY', ['hen', 'egg', 'hen']);
  });

  it('stays with the scope that it was made in', () => {
    const app = new Container().declareScoped('user').registerScoped('getUser', (get) => get, [lazy('user')]);
    const getters = coldAndWarm((user) => app.createScope({ user }).resolve('getUser'));
    expect(getters.map((get) => get())).toEqual([0, 1, 2, 3]);
  });

  it('reports a missing key at the call, and finds one registered later', () => {
    const app = new Container().registerSingleton('user', (get) => get, [lazy('late')]);
    const get = app.resolve('user');
    expectThrow(get, 'MISSING_KEY', ['user', 'late']);
    app.registerValue('late', 1);
    expect(get()).toBe(1);
  });
});

describe('tagged', () => {
  const tags = ['report'];

  it('gives every member in registration order, or none', async () => {
    const app = new Container()
      .registerSingleton('z', async () => 'z', { tags })
      .registerValue('other', 0, { tags: ['other'] })
      .registerTransient('a', () => 'a', { tags: ['other', 'report', 'report'] })
      .registerValue('1', '1', { tags });
    expect(await app.resolveAsync(tagged('report'))).toEqual(['z', 'a', '1']);
    expect(app.resolve(tagged('none'))).toEqual([]);
  });

  it('puts parents first, and gives a shadowed key once', () => {
    const app = new Container().registerValue('a', 'root a', { tags });
    const scope = app.createScope().registerValue('c', 'scope c', { tags });
    app.registerValue('b', 'root b', { tags });
    expect(scope.resolve(tagged('report'))).toEqual(['root a', 'root b', 'scope c']);

    const nested = scope.createScope().registerValue('a', 'nested a', { tags });
    expect(nested.resolve(tagged('report')).sort()).toEqual(['nested a', 'root b', 'scope c']);
    expect(app.resolve(tagged('report'))).toEqual(['root a', 'root b']);
  });

  it('gives a new array each time', () => {
    const app = new Container()
      .registerValue('a', 1, { tags })
      .registerTransient('all', (got) => got, [tagged('report')]);
    coldAndWarm(() => expect(app.resolve('all').splice(0)).toEqual([1]));
  });

  it('shows a later member to later builds, and drops nothing for it', () => {
    const app = new Container()
      .registerValue('a', 1, { tags })
      .registerSingleton('kept', (got) => got, [tagged('report')])
      .registerTransient('fresh', (got) => got, [tagged('report')]);
    coldAndWarm(() => app.resolve(['kept', 'fresh']));
    app.registerValue('b', 2, { tags });
    expect(app.resolve(['kept', 'fresh'])).toEqual([[1], [1, 2]]);
  });

  it('finds a cycle through a member that asks for its own tag', () => {
    const app = new Container().registerSingleton('all', (got) => got, { inject: [tagged('report')], tags });
    expectThrow(() => app.resolve('all'), 'CIRCULAR_DEPENDENCY', ['all', 'all']);
  });
});

it('takes a dependency nested 33 deep', () => {
  const nested = (depth, inner) => (depth ? [nested(depth - 1, inner)] : inner);
  expect(new Container().registerValue('db', 1).resolve(nested(33, 'db'))).toEqual(nested(33, 1));
});

it('takes an alias that leads to a group, or to nothing, for no scope value', () => {
  const app = new Container().registerValue('db', 1).registerAlias('store', 'db').registerAlias('log', 'ghost');
  expect(app.rewire('store', { db: ['db'] }).resolve(optional('store'))).toEqual([1]);
  expectThrow(() => app.resolve(optional('log')), 'MISSING_KEY', ['log', 'ghost']);
});
