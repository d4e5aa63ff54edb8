import { runInNewContext } from 'node:vm';
import { Container, literal, tagged } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarm, expectThrow, ledger, LIFETIMES } from '../support.js';

class Widget {
  constructor(...args) {
    this.args = args;
  }
}

const registrations = [
  ['registerValue', (app, options) => app.registerValue('key', 1, options)],
  ['registerInstance', (app, options) => app.registerInstance('key', new Widget(), options)],
  ['registerFactory', (app, options) => app.registerFactory('key', () => 1, options)],
  ['registerAlias', (app, options) => app.registerAlias('key', Container, options)],
  ['register', (app, options) => app.register({ key: 'key', provider: () => 1, ...options })],
  ...LIFETIMES.map((method) => [method, (app, options) => app[method]('key', () => 1, options)]),
];

describe.each(registrations)('%s', (_, register) => {
  it('changes and returns the same container', () => {
    const app = new Container();
    expect(register(app)).toBe(app);
    expect([app.has('key'), app.keys(), app.size]).toEqual([true, ['key'], 1]);
  });

  it('refuses a key that is taken, and keeps the first', () => {
    const app = new Container().registerValue('key', 'first');
    expect(expectThrow(() => register(app), 'DUPLICATE_KEY', ['key']).message).toContain('replace');
    expectThrow(() => register(app, { replace: false }), 'DUPLICATE_KEY', ['key']);
    expect(app.resolve('key')).toBe('first');
  });

  it('takes the place of a registration when told to', () => {
    const app = register(new Container().registerValue('key', 'first'), { replace: true });
    expect(app.createScope().resolve('key')).not.toBe('first');
    expect(app.size).toBe(1);
  });

  it('refuses to replace nothing', () => {
    const app = new Container();
    expectThrow(() => register(app, { replace: true }), 'MISSING_KEY', ['key']);
    expect(app.size).toBe(0);
  });

  it('takes tags', () => {
    const scope = register(new Container(), { tags: ['one', 'two'] }).createScope();
    expect(scope.resolve([tagged('one'), tagged('two'), tagged('three')]).map(({ length }) => length)).toEqual([
      1, 1, 0,
    ]);
  });
});

it('builds nothing when registering, in whatever order', () => {
  const { built, make } = ledger();
  const app = new Container()
    .registerAlias('alias', 'top')
    .registerTransient('top', ({ middle }) => make('top', { middle }))
    .registerSingleton('middle', ({ bottom }) => make('middle', { bottom }))
    .registerFactory('factory', () => make('made'))
    .registerValue('bottom', 1);
  expect(built).toEqual([]);
  expect(app.resolve('alias').middle.bottom).toBe(1);
});

describe('values and instances', () => {
  it.each([[undefined], [null], [0], [''], [false], [NaN], [() => 1], [Widget], [Promise.resolve(1)], [[1]]])(
    'gives %o as it is',
    async (value) => {
      const app = new Container().registerValue('value', value).registerTransient('user', ({ value }) => ({ value }));
      expect(app.has('value')).toBe(true);
      expect(app.resolve('value')).toBe(value);
      coldAndWarm(() => expect(app.resolve('user').value).toBe(value));
      expect((await app.resolveAsync(['value']))[0]).toBe(value);
    },
  );

  it('keys an instance by its class', () => {
    const widget = new Widget();
    const app = new Container().registerInstance(widget);
    expect(app.keys()).toEqual([Widget]);
    for (const key of [Widget, 'Widget', 'widget']) expect(app.resolve(key)).toBe(widget);
  });

  it('keys an instance by the given key alone', () => {
    const [widget, plain] = [new Widget(), {}];
    const app = new Container().registerInstance('main', widget).registerInstance('plain', plain);
    expect(app.resolve('main')).toBe(widget);
    expect(app.resolve('plain')).toBe(plain);
    expect(app.has(Widget)).toBe(false);
  });
});

describe('factories', () => {
  it('constructs a lone class from the arguments of create alone', () => {
    const app = new Container().registerFactory(Widget);
    const factory = app.resolve('widgetFactory');
    expect(app.keys()).toEqual(['widgetFactory']);
    expect(factory.create(1, 'two')).toStrictEqual(new Widget(1, 'two'));
    expect(factory.create().args).toEqual([]);
    expect(factory.create()).not.toBe(factory.create());
  });

  it('takes options after a lone class', () => {
    const app = new Container().registerFactory(Widget, { tags: ['maker'] });
    expect(app.resolve(tagged('maker'))[0].create(1).args).toEqual([1]);
  });

  it('hands a function the deps and then the arguments', () => {
    const app = new Container()
      .registerValue('unit', 'mm')
      .registerFactory(Widget, ({ unit }, ...sizes) => new Widget(unit, ...sizes))
      .registerFactory('labels', (deps, size) => `${size}${deps.unit}`);
    expect(app.keys()).toEqual(['unit', 'widgetFactory', 'labels']);
    const { create } = app.resolve('widgetFactory');
    coldAndWarm((round) => expect(create(round, 2, 3, 4, 5).args).toEqual(['mm', round, 2, 3, 4, 5]));
    expect(app.resolve('labels').create(5)).toBe('5mm');
  });

  it('resolves deps at each create, and not before', () => {
    const { built, make } = ledger();
    const app = new Container()
      .registerTransient('part', () => make('part'))
      .registerFactory('kit', ({ part }) => part.id);
    const kit = app.resolve('kit');
    expect(built).toEqual([]);
    expect(coldAndWarm(() => kit.create())).toEqual(['part1', 'part2', 'part3', 'part4']);
  });

  it('uses the scope that the factory was resolved in', () => {
    const app = new Container().declareScoped('user').registerFactory('notes', ({ user }, text) => `${user}: ${text}`);
    const [first, second] = ['a', 'b'].map((user) => app.createScope({ user }).resolve('notes'));
    coldAndWarm(() => expect([first.create('x'), second.create('y')]).toEqual(['a: x', 'b: y']));
  });

  it('lets a factory call itself to build a tree', () => {
    const app = new Container().registerFactory('tree', ({ tree }, depth) =>
      depth ? [tree.create(depth - 1)] : 'leaf',
    );
    expect(app.validate()).toEqual([]);
    expect(app.resolve('tree').create(3)).toEqual([[['leaf']]]);
  });

  it('returns the promise of an async function from create', async () => {
    const app = new Container().registerValue('base', 1).registerFactory('sums', async ({ base }, more) => base + more);
    await expect(app.resolve('sums').create(2)).resolves.toBe(3);
  });

  it('names the factory in the path of what it lacks', () => {
    const kit = new Container().registerFactory('kit', ({ part }) => part).resolve('kit');
    coldAndWarm(() => expectThrow(() => kit.create(), 'MISSING_KEY', ['kit', 'part']));
  });
});

describe('lifetimes', () => {
  it.each([
    ['singleton', 'registerSingleton', [1, 1, 1, 1]],
    ['scoped', 'registerScoped', [1, 1, 2, 3]],
    ['transient', 'registerTransient', [1, 2, 3, 4]],
  ])('builds a %s service as often as it should', (lifetime, method, expected) => {
    for (const register of [
      (provider) => new Container()[method]('id', provider),
      (provider) => new Container().register({ key: 'id', provider, lifetime }),
    ]) {
      let builds = 0;
      const app = register(() => ++builds);
      const scope = app.createScope();
      expect([scope, scope, scope.createScope(), app.createScope()].map((each) => each.resolve('id'))).toEqual(
        expected,
      );
    }
  });

  it.each(LIFETIMES)('%s takes a key or a class, then a list or options', (method) => {
    const list = [literal(1)];
    for (const injection of [list, { inject: list }]) {
      expect(new Container()[method](Widget, injection).createScope().resolve(Widget).args).toEqual([1]);
      expect(new Container()[method]('key', Widget, injection).createScope().resolve('key').args).toEqual([1]);
    }
  });

  describe.each(['registerSingleton', 'registerScoped'])('%s', (method) => {
    it.each([undefined, null, 0, '', false])('builds %j once, and disposes of it', async (value) => {
      const [provider, dispose] = [vi.fn(() => value), vi.fn()];
      const app = new Container()[method]('plain', () => provider())[method]('owned', () => provider(), { dispose });
      const scope = app.createScope();
      coldAndWarm(() => expect(scope.resolve(['plain', 'owned'])).toEqual([value, value]));
      expect(provider).toHaveBeenCalledTimes(2);
      await app.dispose();
      expect(dispose.mock.calls.map(([service]) => service)).toEqual([value]);
    });
  });

  it('gives each consumer of a transient its own', () => {
    let builds = 0;
    const app = new Container().registerTransient('id', () => ++builds).registerTransient('pair', Widget, ['id', 'id']);
    expect(coldAndWarm(() => app.resolve('pair').args).flat()).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  });
});

describe('register', () => {
  it('defaults to a singleton keyed by its class', () => {
    const app = new Container().register({ provider: Widget, inject: [literal(1)] });
    expect(app.resolve(Widget)).toBe(app.resolve('widget'));
    expect(app.resolve(Widget).args).toEqual([1]);
  });

  it('takes many definitions, or none', () => {
    const app = new Container().register([]).register([
      { key: 'b', provider: ({ a }) => a + 1 },
      { key: 'a', provider: () => 1 },
    ]);
    expect([app.keys(), app.resolve('b')]).toEqual([['b', 'a'], 2]);
  });

  it.each([
    ['is malformed', { key: 'bad', provider: 5 }, 'INVALID_ARGUMENT'],
    ['repeats a registered key', { key: 'other', provider: () => 2 }, 'DUPLICATE_KEY'],
    ['repeats a key of the batch', { key: 'fresh', provider: () => 2 }, 'DUPLICATE_KEY'],
    ['replaces nothing', { key: 'ghost', provider: () => 2, replace: true }, 'MISSING_KEY'],
  ])('registers nothing when the last definition %s', (_, last, code) => {
    const app = new Container().registerSingleton('kept', () => ({})).registerValue('other', 1);
    const kept = app.resolve('kept');
    const batch = [{ key: 'fresh', provider: () => 1 }, { key: 'kept', provider: () => 1, replace: true }, last];
    expectThrow(() => app.register(batch), code);
    expect(app.keys()).toEqual(['kept', 'other']);
    expect(app.resolve('kept')).toBe(kept);
  });

  it('is not swayed by later edits to the lists and options it was given', () => {
    const options = { inject: [literal(1), [literal(2)]], tags: ['a'] };
    const app = new Container().registerTransient(Widget, options);
    options.inject[1].push(literal(3));
    options.inject.push(literal(4));
    options.tags[0] = 'b';
    expect(app.resolve(tagged('a'))[0].args).toEqual([1, [2]]);
  });
});

describe('aliases', () => {
  it('gives whatever its key gives, with that lifetime', () => {
    const { make } = ledger();
    const app = new Container();
    for (const method of LIFETIMES) app[method](method, () => make(method)).registerAlias(`${method}Alias`, method);
    const scope = app.createScope();
    expect(scope.resolve('registerSingletonAlias')).toBe(app.resolve('registerSingleton'));
    expect(scope.resolve('registerScopedAlias')).toBe(scope.resolve('registerScoped'));
    expect(scope.resolve('registerTransientAlias')).not.toBe(scope.resolve('registerTransientAlias'));
    expectThrow(() => app.resolve('registerScopedAlias'), 'SCOPE_REQUIRED', ['registerScopedAlias', 'registerScoped']);
  });

  it('follows a chain, to its end or to its gap', () => {
    const app = new Container().registerAlias('a', 'b').registerAlias('b', 'c');
    expectThrow(() => app.resolve('a'), 'MISSING_KEY', ['a', 'b', 'c']);
    expect(app.registerValue('c', 1).resolve('a')).toBe(1);
  });

  it('follows what a scope shadows', () => {
    const app = new Container().registerValue('key', 'root').registerAlias('alias', 'key');
    expect(app.resolve('alias')).toBe('root');
    expect(app.createScope().registerValue('key', 'local').resolve('alias')).toBe('local');
  });

  it('gives the settled service of an async key, and a promise value as it is', async () => {
    const promise = Promise.resolve(1);
    const app = new Container()
      .registerSingleton('db', async () => 'connected')
      .registerValue('promise', promise)
      .registerAlias('store', 'db')
      .registerAlias('later', 'promise');
    expect(await app.resolveAsync(['store'])).toEqual(['connected']);
    expect(app.resolve('later')).toBe(promise);
  });
});

it('takes a plain object of another realm', () => {
  expect(new Container().registerValue('db', 1).resolve(runInNewContext('({ store: "db" })'))).toEqual({ store: 1 });
});
