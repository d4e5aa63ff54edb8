import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, lazy, literal, optional, tagged, token, toMermaid } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { buildOnce, expectRejection, expectThrow, schemaOf } from '../support.js';

class Widget {}
const provider = () => 1;

function setUp() {
  const app = new Container({ context: new AsyncLocalStorage() })
    .declareScoped('user')
    .registerValue('url', 'real')
    .registerSingleton('db', ({ url }) => ({ url }))
    .registerSingleton('repo', (got) => ({ got }), ['db'])
    .override('url', 'mock');
  const repo = app.resolve('repo');
  const graph = app.graph();
  function expectUnchanged() {
    expect(app.graph()).toEqual(graph);
    expect(app.resolve('repo')).toBe(repo);
    expect(app.fork().resolve('repo')).toEqual({ got: { url: 'mock' } });
  }
  return { app, expectUnchanged };
}

function expectRefusal(call, cause) {
  const { app, expectUnchanged } = setUp();
  expect(expectThrow(() => call(app), 'INVALID_ARGUMENT').message).toMatch(cause);
  expectUnchanged();
}

/** Titles each case with the text of its call. */
const titled = (cases) => cases.map(([call, cause]) => [String(call).replace(/\s+/g, ' '), call, cause]);

const hook = () => {};

describe('a key that is not one', () => {
  const calls = [
    (app, key) => app.registerValue(key, 1),
    (app, key) => app.registerInstance(key, new Widget()),
    (app, key) => app.registerFactory(key, provider),
    (app, key) => app.registerSingleton(key, provider),
    (app, key) => app.registerScoped(key, provider),
    (app, key) => app.registerTransient(key, provider),
    (app, key) => app.register({ key, provider }),
    (app, key) => app.registerAlias(key, 'db'),
    (app, key) => app.registerAlias('alias', key),
    (app, key) => app.declareScoped('fine', key),
    (app, key) => app.registerSingleton('x', provider, [key]),
    (app, key) => app.resolve(key),
    (app, key) => app.has(key),
    (app, key) => app.override(key, 1),
    (app, key) => app.restore(key),
    (app, key) => app.remove(key),
    (app, key) => app.decorate(key, provider),
    (app, key) => app.rewire(key, { url: 'db' }),
    (app, key) => app.rewire('db', { url: key }),
    (_, key) => optional(key),
    (_, key) => lazy(key),
    (_, key) => ambient(key),
  ];

  it.each(titled(calls.map((call) => [call])))('is refused by %s', (_, call) => {
    for (const key of ['', null, 7, true, () => 1, new Date()])
      expectRefusal((app) => call(app, key), /key|dependency/i);
  });
});

describe('a near miss', () => {
  it.each(
    titled([
      [(app) => app.registerValue('a'), /value/],
      [(app) => app.registerInstance(Widget), /class|function/],
      [(app) => app.registerInstance([1]), /key/],
      [(app) => app.registerInstance({ plain: true }), /key/],
      [(app) => app.registerInstance(Object.create(null)), /key/],
      [(app) => app.registerInstance(provider), /key|function/],
      [(app) => app.registerInstance('a'), /object|instance/],
      [(app) => app.registerInstance('a', 5), /object/],
      [(app) => app.registerInstance('a', null), /object/],
      [(app) => app.registerFactory(Widget, undefined), /undefined/],
      [(app) => app.registerFactory(function makeWidget() {}), /key|class/],
      [(app) => app.registerFactory(provider), /key|class/],
      [(app) => app.registerFactory('a'), /function|undefined/],
      [(app) => app.registerFactory('a', 5), /function/],
      [(app) => app.registerFactory('a', ({ url, ...rest }) => rest), /rest/],
      [(app) => app.registerSingleton('a'), /provider/],
      [(app) => app.registerSingleton('a', new Widget()), /provider/],
      [(app) => app.registerSingleton(provider), /key/],
      [(app) => app.registerSingleton('a', provider, 'db'), /options|list/],
      [(app) => app.registerSingleton('a', (first, second) => 1), /inject|list/],
      [(app) => app.register(), /definition/],
      [(app) => app.register([null]), /definition/],
      [(app) => app.register(Widget), /definition/],
      [(app) => app.register({ provider }), /key/],
      [(app) => app.register({ key: 'a', provider, lifetime: 'request' }), /lifetime/],
      [(app) => app.declareScoped(), /key/],
      [(app) => app.createScope({ usr: 1 }), /usr/],
      [(app) => app.createScope({ db: 1 }), /db/],
      [(app) => app.createScope('user'), /values|object/],
      [(app) => app.createScope([]), /values|object/],
      [(app) => app.createScope().run('work'), /function/],
      [(app) => app.invoke('db'), /function/],
      [(app) => app.invoke(provider, 'db'), /inject|list/],
      [(app) => app.invoke((first, second) => 1), /inject|list/],
      [(app) => app.import({}), /container/i],
      [(app) => app.import(undefined), /container|undefined/i],
      [(app) => app.override('db'), /value/],
      [(app) => app.decorate('db', {}), /function/],
      [(app) => app.decorate('db', (db, { ...rest }) => db), /rest/],
      [(app) => app.rewire('db'), /function|object|map/],
      [(app) => app.rewire('db', { ulr: 'repo' }), /ulr/],
      [(app) => app.rewire('repo', { url: 'db' }), /url/],
      [(app) => app.rewire('repo', () => 'db'), /list|array/],
      [(app) => app.rewire('repo', (list) => [...list, 5]), /key|dependency/],
      [(app) => app.rewire('url', { db: 'repo' }), /url/],
      [(app) => app.intercept({}), /function/],
      [(app) => app.override('db', 1, {}), /arguments/],
      [(app) => app.registerSingleton(Widget, [], {}), /arguments|provider/],
    ]),
  )('is refused: %s', (_, call, cause) => expectRefusal(call, cause));

  it.each([
    ['an empty token', () => token(''), /token|key/],
    ['a token that is a number', () => token(5), /token|key/],
    ['an empty tag', () => tagged(''), /tag/],
    ['no tag', () => tagged(), /tag/],
    ['a literal made optional', () => optional(literal(1)), /key/],
    ['a lazy made ambient', () => ambient(lazy('db')), /key/],
    ['a container in place of its graph', (app) => toMermaid(app), /graph/],
    ['no graph', () => toMermaid(), /graph/],
    ['a misspelt container option', () => new Container({ contxt: new AsyncLocalStorage() }), /contxt/],
    ['a context that is a class', () => new Container({ context: AsyncLocalStorage }), /context/],
    ['container options that are a string', () => new Container('strict'), /options/],
  ])('is refused: %s', (_, call, cause) => expectRefusal(call, cause));

  it.each(
    titled([
      [(app) => app.resolveAsync(5), /key|dependency/],
      [(app) => app.release(5), /key/],
      [(app) => app.withScope(), /function/],
      [(app) => app.withScope({ user: 1 }), /function/],
      [(app) => app.withScope({ usr: 1 }, provider), /usr/],
      [(app) => app.dispose({ eror: 1 }), /eror/],
      [(app) => app.dispose({ signal: 5000 }), /signal/],
      [(app) => app.dispose('now'), /options/],
    ]),
  )('is a rejection: %s', async (_, call, cause) => {
    const { app, expectUnchanged } = setUp();
    expect((await expectRejection(call(app), 'INVALID_ARGUMENT')).message).toMatch(cause);
    expectUnchanged();
    await expect(app.dispose()).resolves.toBeUndefined();
  });

  it('is refused when a list holds itself', () => {
    const list = [];
    list.push(list);
    expectRefusal((app) => app.registerSingleton('a', provider, list), /literal/);
  });

  it('cannot take the built-in Container key', () => {
    expectThrow(() => new Container().registerValue(Container, 1), 'DUPLICATE_KEY', ['Container']);
  });

  it('leaves no key of a declaration behind when one is taken', () => {
    const { app, expectUnchanged } = setUp();
    expectThrow(() => app.declareScoped('fine', 'db'), 'DUPLICATE_KEY', ['db']);
    expectUnchanged();
  });
});

describe('options', () => {
  const samples = {
    inject: [],
    checkNames: false,
    init: hook,
    stop: hook,
    dispose: hook,
    schema: schemaOf((value) => ({ value })),
  };
  const service = ['inject', 'checkNames', 'init', 'dispose', 'schema'];

  describe.each([
    ['registerValue', 1, ['dispose', 'schema']],
    ['registerInstance', new Widget(), ['dispose', 'schema']],
    ['registerFactory', provider, []],
    ['registerAlias', 'db', []],
    ['registerSingleton', provider, [...service, 'stop']],
    ['registerScoped', provider, service],
    ['registerTransient', provider, service],
  ])('of %s', (method, subject, meaningful) => {
    it('are refused when unknown, or meaningless there', () => {
      for (const [name, value] of Object.entries({ ...samples, dipsose: hook, lifetime: 'scoped' })) {
        const register = (app) => app[method]('fresh', subject, { [name]: value });
        if (meaningful.includes(name)) expect(register(setUp().app).has('fresh')).toBe(true);
        else expectRefusal(register, name);
      }
    });
  });

  it.each([
    ['inject', 'db'],
    ['checkNames', 'no'],
    ['init', 'connect'],
    ['stop', false],
    ['dispose', true],
    ['dispose', 'close'],
    ['tags', 'report'],
    ['tags', ['']],
    ['tags', [5]],
    ['schema', {}],
    ['schema', hook],
    ['replace', 'yes'],
    ['lifetme', 'scoped'],
  ])('are refused when %s is %o', (name, value) => {
    const cause = name === 'tags' ? 'tag' : name;
    expectRefusal((app) => app.registerSingleton('fresh', provider, { [name]: value }), cause);
    expectRefusal((app) => app.register({ key: 'fresh', provider, [name]: value }), cause);
  });
});

it('takes an undefined option as left out', () => {
  expect(buildOnce(() => 1, { init: undefined, tags: undefined })).toBe(1);
});

it('refuses null, and an heir of a plain object, as an instance', () => {
  for (const each of [null, Object.create({})])
    expectThrow(() => new Container().registerInstance(each), 'INVALID_ARGUMENT');
});

it('refuses options in the place of the provider of a string key, for what they are', () => {
  expect(() => new Container().registerSingleton('db', {})).toThrow('The provider of "db" is an object');
});
