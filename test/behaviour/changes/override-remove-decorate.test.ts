import { Container, literal, optional, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectThrow, fromSource, ledger, LIFETIMES, schemaOf } from '../support.js';

describe('override and restore', () => {
  it.each([[undefined], [null], [() => 1], [Map], [Promise.resolve()]])(
    'give exactly %o, past every step of a build',
    (value) => {
      const app = new Container()
        .registerSingleton('db', async () => 1, { init: expect.unreachable, schema: schemaOf(expect.unreachable) })
        .decorate('db', () => 'decorated')
        .intercept(() => 'intercepted');
      expect(app.override('db', value)).toBe(app);
      expect(app.resolve('db')).toBe(value);
    },
  );

  it('hold whether the key is registered earlier or later, or replaced', () => {
    const app = new Container().override('db', 'mock');
    expect([app.resolve('db'), app.has('db'), app.keys(), app.size]).toEqual(['mock', true, [], 0]);
    expect(app.registerValue('db', 'real', { tags: ['stores'] }).resolve(tagged('stores'))).toEqual(['mock']);
    expect(app.registerValue('db', 'next', { replace: true }).resolve('db')).toBe('mock');
    expect(app.restore('db').resolve('db')).toBe('next');
  });

  it('hold for a class that is registered after its name was overridden', () => {
    class Mailer {}
    const app = new Container().override('mailer', 'mock').registerSingleton(Mailer);
    expect([app.resolve([Mailer, 'mailer']), app.validate()]).toEqual([['mock', 'mock'], []]);
  });

  it('make the key need nothing, not even a scope', async () => {
    const app = new Container()
      .registerScoped('session', ({ ghost, captor }) => ghost)
      .registerSingleton('captor', ({ session }) => session)
      .override('session', 'mock');
    expect((await app.start()).resolve(['captor', 'session'])).toEqual(['mock', 'mock']);
  });

  it('lift one override, or all, or none without complaint', () => {
    const app = new Container()
      .registerValue('a', 1)
      .registerSingleton('b', () => ({}))
      .override('a', 'x')
      .override('c', 'y');
    const b = app.resolve('b');
    expect(app.restore('ghost').restore('b')).toBe(app);
    expect(app.restore('a').resolve(['a', 'c'])).toEqual([1, 'y']);
    expect(app.restore().has('c')).toBe(false);
    expect(app.resolve('b')).toBe(b);
  });
});

describe('remove and clear', () => {
  it('unregister, and leave dependents lacking the key', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerSingleton('db', () => make('db'))
      .registerSingleton('repo', ({ db }) => make('repo'));
    const scope = app.createScope();
    scope.resolve('repo');
    expect(app.remove('db')).toBe(app);
    expect([app.has('db'), scope.has('db'), app.keys()]).toEqual([false, false, ['repo']]);
    expectThrow(() => scope.resolve('repo'), 'MISSING_KEY', ['repo', 'db']);
    await app.dispose();
    expect(released).toEqual(['repo1', 'db1']);
  });

  it.each([
    ['remove', (app) => app.remove('db').registerTransient('db', ({ url }) => url)],
    [
      'clear',
      (app) =>
        app
          .clear()
          .registerValue('url', 'real')
          .registerTransient('db', ({ url }) => url),
    ],
    ['replace', (app) => app.restore().registerTransient('db', ({ url }) => url, { replace: true })],
  ])('%s sheds what was attached to the registration', (_, renew) => {
    const app = new Container()
      .registerValue('url', 'real')
      .registerTransient('db', ({ url }) => url)
      .decorate('db', (db) => `${db}!`)
      .rewire('db', { url: literal('rewired') })
      .override('db', 'mock');
    expect(renew(app).resolve('db')).toBe('real');
  });

  it('clear empties the container and its scopes, and all is still released', async () => {
    const { make, expectEachReleasedOnce } = ledger();
    const app = new Container()
      .registerValue('socket', make('socket'), { dispose: (socket) => socket.dispose() })
      .registerSingleton('db', () => make('db'))
      .registerScoped('tx', ({ db }) => make('tx'));
    const scope = app.createScope();
    scope.resolve('tx');
    expect(app.clear()).toBe(app);
    expect([app.size, scope.size]).toEqual([0, 0]);
    expectThrow(() => scope.resolve('tx'), 'MISSING_KEY', ['tx']);
    expect(app.resolve(Container)).toBe(app);
    await app.dispose();
    expectEachReleasedOnce();
  });
});

describe('decorate', () => {
  it.each(LIFETIMES)('stacks in order on %s, with deps', (method) => {
    const app = new Container().registerValue('mark', '!')[method]('text', () => 'a');
    expect(app.decorate('text', (text, { mark }) => text + mark)).toBe(app);
    app.decorate('text', (text, deps) => `${deps.mark}(${text})`);
    coldAndWarm(() => expect(app.createScope().resolve('text')).toBe('!(a!)'));
  });

  it('wraps a value once, and a factory or an alias', () => {
    const app = new Container()
      .registerValue('value', 1)
      .registerValue('target', 2)
      .registerAlias('alias', 'target')
      .registerFactory('factory', () => 3)
      .decorate('value', (value) => ({ value }))
      .decorate('alias', (value) => value * 10)
      .decorate('factory', (factory) => ({ create: () => factory.create() * 10 }));
    expect(app.resolve('value')).toBe(app.resolve('value'));
    expect([...app.resolve(['value', 'alias', 'target']), app.resolve('factory').create()]).toEqual([
      { value: 1 },
      20,
      2,
      30,
    ]);
  });

  it('may be async, and gets the settled service and deps', async () => {
    const app = new Container()
      .registerSingleton('text', async () => 'a')
      .registerSingleton('mark', async () => '!')
      .decorate('text', async (text, { mark }) => text + mark)
      .decorate('text', (text) => [text]);
    expect(await app.resolveAsync('text')).toEqual(['a!']);
  });

  it.each(LIFETIMES)('leaves disposal in %s to the original', async (method) => {
    const { released, make } = ledger();
    const app = new Container()
      [method]('a', () => make('a'))
      [method]('b', () => make('b'), { dispose: (b) => b.dispose() })
      .decorate('a', () => make('wrapper'))
      .decorate('b', () => make('wrapper'));
    app.createScope().resolve(['a', 'b']);
    await app.dispose();
    expect(released).toEqual(['b1', 'a1']);
  });

  it('is a cycle when the decorator asks for its own key', () => {
    const app = new Container().registerSingleton('db', () => 1).decorate('db', (_, { db }) => db);
    expectThrow(() => app.resolve('db'), 'CIRCULAR_DEPENDENCY', ['db', 'db']);
  });
});

it('decorates an alias of a singleton or scoped service once for each instance', () => {
  const app = new Container()
    .registerSingleton('db', () => ({}))
    .registerScoped('tx', () => ({}))
    .registerAlias('store', 'db')
    .registerAlias('unit', 'tx')
    .decorate('store', (db) => ({ db }))
    .decorate('unit', (tx) => ({ tx }));
  const [first, second] = [app.createScope(), app.createScope()];
  expect(first.resolve('store')).toBe(second.resolve('store'));
  expect(first.resolve('unit')).toBe(first.resolve('unit'));
  expect(second.resolve('unit').tx).toBe(second.resolve('tx'));
});

it('replaces a class by its name, and refuses to change a name that two classes share', () => {
  const [First, Second] = [fromSource('class Repo {}'), fromSource('class Repo {}')];
  const app = new Container().registerSingleton(First).registerValue('repo', 'next', { replace: true });
  expect([app.resolve(First), app.keys()]).toEqual(['next', [First]]);
  expectThrow(() => app.registerSingleton(Second).remove('repo'), 'AMBIGUOUS_KEY', ['repo']);
  expect(app.size).toBe(2);
});

describe('clear', () => {
  it('drops what was built from an override of nothing', () => {
    const app = new Container().registerScoped('api', (db) => ({ db }), [optional('db')]);
    const scope = app.createScope().override('db', 'fake');
    expect(scope.resolve('api')).toEqual({ db: 'fake' });
    expect(scope.clear().resolve('api')).toEqual({ db: undefined });
  });

  it('keeps interceptors', () => {
    const app = new Container().intercept((_, next) => `${next()}!`).clear();
    expect(app.registerSingleton('db', () => 'db').resolve('db')).toBe('db!');
  });
});

it('keeps two scoped services apart when one takes the slot of a removed one', () => {
  const app = new Container();
  for (const key of 'abc') app.registerScoped(key, () => ({ key }));
  const scope = app.createScope();
  const [, b] = scope.resolve(['a', 'b']);
  app.remove('a');
  const c = scope.resolve('c');
  expect([scope.resolve('b') === b, scope.resolve('c') === c, c.key]).toEqual([true, true, 'c']);
});
