import { AsyncLocalStorage } from 'node:async_hooks';
import { runInNewContext } from 'node:vm';
import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { plain } from '../clock.js';
import { coldAndWarm, expectThrow, flush, LIFETIMES, schemaOf, stateOf } from '../support.js';

/** Runs its query whenever it is awaited. */
const queryBuilder = () => ({ then: vi.fn((resolve) => resolve('rows')), catch() {}, finally() {} });

describe('async: false', () => {
  it.each(LIFETIMES)('gives the result of a %s provider as it is, to dependents too', async (method) => {
    const app = new Container()
      [method]('users', queryBuilder, { async: false })
      .registerScoped('repo', ({ users }) => ({ users }));
    await app.start();
    const built = coldAndWarm(() => app.createScope().resolve('repo').users);
    built.push(
      (await app.createScope().resolveAsync('repo')).users,
      ...(await app.createScope().resolveAsync(['users'])),
    );
    await app.dispose();
    for (const { then } of built) expect(then).not.toHaveBeenCalled();
  });

  it('makes a promise the service, even that of an async function, and start() does not wait for it', async () => {
    const app = new Container().registerSingleton('ready', async () => new Promise(() => {}), { async: false });
    expect(app.resolve('ready')).toBeInstanceOf(Promise);
    expect(await stateOf(app.start())).toBe('fulfilled');
  });

  it('holds when the build waits for a dependency and for init, and hooks get that result', async () => {
    const users = queryBuilder();
    const seen = [];
    const note = async (service) => void seen.push(service);
    const app = new Container()
      .registerSingleton('db', async () => ({}))
      .registerSingleton('users', ({ db }) => users, {
        async: false,
        init: note,
        start: note,
        stop: note,
        dispose: note,
      });
    expect((await app.start()).resolve('users')).toBe(users);
    await app.dispose();
    expect(seen).toEqual([users, users, users, users]);
    expect(users.then).not.toHaveBeenCalled();
  });

  it.each([
    ['an interceptor', (app) => app.intercept((_, next) => next())],
    ['an observer', (app) => app.observe(() => () => {})],
    ['a decorator that hands it back', (app) => app.decorate('users', (users) => users)],
    ['a fork', (app) => app.fork()],
    ['an importer', (app) => new Container().import(app)],
  ])('holds through %s', (_, change) => {
    const app = change(new Container().registerTransient('users', queryBuilder, { async: false }));
    coldAndWarm(() => expect(app.resolve('users').then).not.toHaveBeenCalled());
  });

  it('must be a boolean', () => {
    expectThrow(() => new Container().registerTransient('users', plain, { async: 'no' }), 'INVALID_ARGUMENT');
  });
});

describe.each([
  ['object', () => new Proxy({}, { get: () => () => null })],
  ['function', () => new Proxy(() => {}, { get: () => () => null })],
  ['object that claims to have it', () => new Proxy({}, { get: () => () => null, has: () => true })],
])('a proxy of an %s that answers to every name', (_, createMock) => {
  it.each(LIFETIMES)('is the service of a %s provider', async (method) => {
    const mock = createMock();
    const app = new Container()[method]('db', () => mock);
    expect(await stateOf(app.start())).toBe('fulfilled');
    coldAndWarm(() => expect(app.createScope().resolve('db') === mock).toBe(true));
  });

  it('is not awaited when a decorator, an interceptor or a hook returns it', async () => {
    const mock = createMock();
    const give = () => mock;
    const app = new Container()
      .registerSingleton('db', plain, { init: give, start: give, stop: give, dispose: give })
      .decorate('db', give)
      .intercept((_, next) => (next(), mock));
    expect(await stateOf(app.start())).toBe('fulfilled');
    expect(await stateOf(app.dispose())).toBe('fulfilled');
  });
});

it.each([
  [
    'a proxy of a promise',
    () => new Proxy(Promise.resolve('db'), { get: (promise, name) => promise[name]?.bind?.(promise) }),
  ],
  ['a promise of another realm', () => runInNewContext('Promise.resolve("db")')],
  ["a library's promise", () => ({ then: (resolve) => resolve('db'), catch() {}, finally() {} })],
])('%s is still awaited', async (_, provider) => {
  expect((await new Container().registerSingleton('db', provider).start()).resolve('db')).toBe('db');
});

it('run(fn) calls fn with no argument', () => {
  const scope = new Container({ context: new AsyncLocalStorage() }).createScope();
  expect(scope.run((...args) => args)).toEqual([]);
});

it.each([
  ['a value', (app, options) => app.registerValue('url', 'bad', options)],
  ['a service', (app, options) => app.registerSingleton('url', () => 'bad', options).resolve('url')],
])('the schema of %s that gives a rejected promise is said to have thrown or be async', async (_, use) => {
  const schema = schemaOf(() => Promise.reject(new TypeError('Invalid URL')));
  expect(() => use(new Container(), { schema })).toThrow(/threw.*async|async.*threw/s);
  // An unhandled rejection would fail the run.
  await flush();
});
