import { ambient, Container, lazy, literal, tagged, token, toMermaid } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { fromSource, reportOf, schemaOf } from '../support.js';

class Mailer {}
const make = () => 1;
const nested = (depth) => (depth ? [nested(depth - 1)] : 'db');

const wiring = () =>
  new Container()
    .registerValue('db', 1)
    .registerSingleton('repo', ({ db }) => db)
    .registerSingleton('listed', (db) => db, ['db'])
    .declareScoped('user');

describe('a refusal says what is wrong and what to do', () => {
  it.each([
    [
      'an undefined key',
      (app) => app.has(undefined),
      'INVALID_ARGUMENT: The key is undefined. Pass a non-empty string, a symbol or a class. If it is imported, look for an import cycle: a string key or a token avoids one.',
    ],
    [
      'a null key',
      (app) => app.has(null),
      'INVALID_ARGUMENT: The key is null. Pass a non-empty string, a symbol or a class.',
    ],
    [
      'an empty key',
      (app) => app.has(''),
      'INVALID_ARGUMENT: The key is an empty string. Pass a non-empty string, a symbol or a class.',
    ],
    [
      'an array as a key',
      (app) => app.has([]),
      'INVALID_ARGUMENT: The key is an array. Pass a non-empty string, a symbol or a class.',
    ],
    [
      'an object as a key',
      (app) => ambient({}),
      'INVALID_ARGUMENT: The key is an object. Pass a non-empty string, a symbol or a class.',
    ],
    ['zero as a tag', () => tagged(0), 'INVALID_ARGUMENT: A tag is a number. Pass a non-empty string.'],
    ['false as a tag', () => tagged(false), 'INVALID_ARGUMENT: A tag is a boolean. Pass a non-empty string.'],
    ['a number as a tag', () => tagged(1), 'INVALID_ARGUMENT: A tag is a number. Pass a non-empty string.'],
    [
      'a class as a token',
      () => token(Mailer),
      'INVALID_ARGUMENT: The token is a function. Pass a non-empty string or a symbol.',
    ],
    ['a literal of nothing', () => literal(), 'INVALID_ARGUMENT: Too few arguments. Call literal(value).'],
    [
      'a number as a dependency',
      (app) => app.registerSingleton('a', make, [1]),
      'INVALID_ARGUMENT at a: A dependency of "a" is a number. Pass a key, or literal(value) for a fixed value.',
    ],
    [
      'a dependency nested without end',
      (app) => app.resolve(nested(34)),
      'INVALID_ARGUMENT: A dependency is nested too deeply. Wrap data in literal(value).',
    ],
    [
      'options that are no object',
      (app) => app.registerValue('a', 1, 'tags'),
      'INVALID_ARGUMENT at a: The options argument of "a" is a string. Pass a plain object: { tags, replace, schema, dispose }.',
    ],
    [
      'a misspelt option',
      (app) => app.registerSingleton('a', make, { dipsose: false }),
      'INVALID_ARGUMENT at a: "dipsose" is not an option of "a". Did you mean "dispose"? The options are tags, replace, schema, dispose, inject, checkNames, init, async, abort, start, stop.',
    ],
    [
      'an option of the container that is unknown',
      () => new Container({ strict: true }),
      'INVALID_ARGUMENT: "strict" is not an option here. The options are context, compile.',
    ],
    [
      'an init that is no function',
      (app) => app.registerSingleton('a', make, { init: 1 }),
      'INVALID_ARGUMENT at a: The init option of "a" is a number. Pass a function.',
    ],
    [
      'a replace that is no boolean',
      (app) => app.registerValue('a', 1, { replace: 1 }),
      'INVALID_ARGUMENT at a: The replace option of "a" is a number. Pass true or false.',
    ],
    [
      'dispose: true',
      (app) => app.registerValue('a', 1, { dispose: true }),
      'INVALID_ARGUMENT at a: The dispose option of "a" is a boolean. Pass a function or false.',
    ],
    [
      'one tag without an array',
      (app) => app.registerValue('a', 1, { tags: 'x' }),
      'INVALID_ARGUMENT at a: The tags option of "a" is a string. Pass an array of strings.',
    ],
    [
      'a null schema',
      (app) => app.registerValue('a', 1, { schema: null }),
      'INVALID_ARGUMENT at a: The schema option of "a" is null. Pass a Standard Schema.',
    ],
    [
      'a schema of another standard',
      (app) => app.registerValue('a', 1, { schema: {} }),
      'INVALID_ARGUMENT at a: The schema option of "a" is an object. Pass a Standard Schema.',
    ],
    [
      'an async schema',
      (app) => app.registerValue('a', 1, { schema: schemaOf(() => Promise.reject(1)) }),
      'INVALID_ARGUMENT at a: The schema of "a" threw or is async. Use a synchronous one whose checks return false rather than throw, or check in init.',
    ],
    [
      'a value left out',
      (app) => app.registerValue('a'),
      'INVALID_ARGUMENT: Too few arguments. Call registerValue(key, value, options?).',
    ],
    [
      'an instance left out',
      (app) => app.registerInstance(),
      'INVALID_ARGUMENT: Too few arguments. Call registerInstance(key?, object, options?).',
    ],
    [
      'a keyed instance that is no object',
      (app) => app.registerInstance('a', 1),
      'INVALID_ARGUMENT at a: The instance of "a" is a number. Pass an object, or use registerValue.',
    ],
    [
      'a class as an instance',
      (app) => app.registerInstance(Mailer),
      'INVALID_ARGUMENT: The instance is a function. Pass an instance of a class, or a key before it. To have a class built, use registerSingleton.',
    ],
    [
      'a factory with too many arguments',
      (app) => app.registerFactory(Mailer, {}, {}),
      'INVALID_ARGUMENT: Too many arguments. Call registerFactory(Class or key, create?, options?).',
    ],
    [
      'a factory of a nameless class',
      (app) => app.registerFactory(fromSource('class {}')),
      'INVALID_ARGUMENT at anonymous: "anonymous" is not a named class. Give the factory a key, which a minifier keeps: registerFactory(key, (deps, ...args) => …).',
    ],
    [
      'a factory without a function',
      (app) => app.registerFactory('a', 1),
      'INVALID_ARGUMENT at a: The function of "a" is a number. Pass a function.',
    ],
    [
      'a provider that is a value',
      (app) => app.registerSingleton('a', 1),
      'INVALID_ARGUMENT at a: The provider of "a" is a number. Pass a class or a function, or use registerValue.',
    ],
    [
      'a service with too many arguments',
      (app) => app.registerSingleton(Mailer, [], {}),
      'INVALID_ARGUMENT: Too many arguments. Call it with (key, provider, options?) or (Class, options?).',
    ],
    [
      'a definition that is no object',
      (app) => app.register([Mailer]),
      'INVALID_ARGUMENT: A definition is a function. Pass { key?, provider, lifetime?, ...options }.',
    ],
    [
      'a definition of a function without a key',
      (app) => app.register({ provider: make }),
      'INVALID_ARGUMENT: The provider is a function. Pass a class, or add a key.',
    ],
    [
      'an unknown lifetime',
      (app) => app.register({ provider: Mailer, lifetime: 'request' }),
      'INVALID_ARGUMENT at Mailer: The lifetime of "Mailer" is unknown. Use singleton, scoped or transient.',
    ],
    [
      'a lifetime in an array',
      (app) => app.register({ provider: Mailer, lifetime: ['scoped'] }),
      'INVALID_ARGUMENT at Mailer: The lifetime of "Mailer" is unknown. Use singleton, scoped or transient.',
    ],
    [
      'definitions outside an array',
      (app) => app.register({}, {}),
      'INVALID_ARGUMENT: Too many arguments. Call register(definition or definitions[]).',
    ],
    [
      'an alias of nothing',
      (app) => app.registerAlias('a'),
      'INVALID_ARGUMENT: Too few arguments. Call registerAlias(alias, key, options?).',
    ],
    [
      'a declaration of nothing',
      (app) => app.declareScoped(),
      'INVALID_ARGUMENT: Too few arguments. Call declareScoped(...keys).',
    ],
    [
      'a rest element',
      (app) => app.registerSingleton('a', ({ db, ...rest }) => rest),
      'INVALID_ARGUMENT at a: "a" takes its deps with a rest element. Name each one, or give an inject list.',
    ],
    [
      'two parameters without a list',
      (app) => app.registerSingleton('a', (db, repo) => db),
      'INVALID_ARGUMENT at a: The provider of "a" takes 2 parameters. Give it an inject list, or destructure one parameter: ({ a, b }).',
    ],
    [
      'a helper as the inject option',
      (app) => app.registerSingleton('a', make, { inject: lazy('db') }),
      'INVALID_ARGUMENT at a: The inject option of "a" is an object. Pass a list or a map.',
    ],
    [
      'a redirect of a name not taken',
      (app) => app.registerSingleton('a', ({ store }) => 1, { inject: { stor: 'db' } }),
      'INVALID_ARGUMENT at a: The provider of "a" doesn\'t take "stor". Did you mean "store"? An inject map redirects names that it destructures.',
    ],
    [
      'a decorator that is no function',
      (app) => app.decorate('db', 1),
      'INVALID_ARGUMENT at db: The decorator of "db" is a number. Pass a function.',
    ],
    [
      'a rewiring of a name not asked for',
      (app) => app.rewire('repo', { bd: 'user' }),
      'INVALID_ARGUMENT at repo: "repo" doesn\'t ask for "bd". Did you mean "db"? Rewire a key that it needs.',
    ],
    [
      'a rewiring that is a string',
      (app) => app.rewire('repo', 'db'),
      'INVALID_ARGUMENT at repo: The rewiring of "repo" is a string. Pass a map of names, or a function.',
    ],
    [
      'an edit of a list that is not there',
      (app) => app.rewire('repo', (list) => list),
      'INVALID_ARGUMENT at repo: "repo" has no inject list. Rewire it with a map of names.',
    ],
    [
      'an edit that gives no list',
      (app) => app.rewire('listed', () => 'db'),
      'INVALID_ARGUMENT at listed: The new list of "listed" is a string. Pass back an array.',
    ],
    [
      'an override without a value',
      (app) => app.override('db'),
      'INVALID_ARGUMENT: Too few arguments. Call override(key, value).',
    ],
    [
      "removing a parent's key",
      (app) => app.createScope().remove('db'),
      'INVALID_ARGUMENT at db: "db" belongs to a parent. Remove it there, or override it in this scope.',
    ],
    [
      "decorating a parent's singleton",
      (app) => app.createScope().decorate('repo', make),
      'INVALID_ARGUMENT at repo: "repo" is a parent\'s singleton. Change it in the container that registered it, or shadow it in this scope.',
    ],
    [
      'an interceptor that is no function',
      (app) => app.intercept({}),
      'INVALID_ARGUMENT: The interceptor is an object. Pass a function.',
    ],
    ['invoking a string', (app) => app.invoke('db'), 'INVALID_ARGUMENT: What is invoked is a string. Pass a function.'],
    [
      'invoking a nameless function of two parameters',
      (app) => app.invoke((a, b) => a),
      'INVALID_ARGUMENT at anonymous: The provider of "anonymous" takes 2 parameters. Give it an inject list, or destructure one parameter: ({ a, b }).',
    ],
    [
      'invoking a named function of two parameters',
      (app) => app.invoke(function add(a, b) {}),
      'INVALID_ARGUMENT at add: The provider of "add" takes 2 parameters. Give it an inject list, or destructure one parameter: ({ a, b }).',
    ],
    [
      'importing a plain object',
      (app) => app.import({}),
      'INVALID_ARGUMENT: What is imported is an object. Pass a Container of the same version.',
    ],
    [
      'a context that cannot run',
      () => new Container({ context: { getStore() {} } }),
      'INVALID_ARGUMENT: The context option is an object. Pass new AsyncLocalStorage().',
    ],
    [
      'a context that has no store',
      () => new Container({ context: { run() {} } }),
      'INVALID_ARGUMENT: The context option is an object. Pass new AsyncLocalStorage().',
    ],
    [
      'a null context',
      () => new Container({ context: null }),
      'INVALID_ARGUMENT: The context option is null. Pass new AsyncLocalStorage().',
    ],
    [
      'a misspelt scope value',
      (app) => app.createScope({ usr: 1 }),
      'INVALID_ARGUMENT at usr: "usr" is not a declared scope value. Did you mean "user"? Declare it with declareScoped(), or register it on the scope.',
    ],
    [
      'a scope value named nearly as a service',
      (app) => app.createScope({ rep: 1 }),
      'INVALID_ARGUMENT at rep: "rep" is not a declared scope value. Declare it with declareScoped(), or register it on the scope.',
    ],
    [
      'scope values in a map',
      (app) => app.createScope(new Map()),
      'INVALID_ARGUMENT: The values argument is an instance of a class. Pass a plain object of declared scope values.',
    ],
    [
      'a scope value with tags',
      (app) => app.createScope().registerValue('user', 1, { tags: ['a'] }),
      'INVALID_ARGUMENT at user: "user" is a scope value. Leave out tags, or register a scoped service.',
    ],
    [
      'withScope without a function',
      (app) => app.withScope({}),
      'INVALID_ARGUMENT: The last argument is an object. Pass a function.',
    ],
    [
      'withScope with too many arguments',
      (app) => app.withScope({}, {}, make),
      'INVALID_ARGUMENT: Too many arguments. Call withScope(values?, fn).',
    ],
    ['running a string', (app) => app.run('db'), 'INVALID_ARGUMENT: What is run is a string. Pass a function.'],
    [
      'run without a context',
      (app) => app.run(make),
      'INVALID_ARGUMENT: run() needs a context. Use new Container({ context: new AsyncLocalStorage() }).',
    ],
    [
      'a null signal',
      (app) => app.dispose({ signal: null }),
      'INVALID_ARGUMENT: The signal option is null. Pass an AbortSignal.',
    ],
    [
      'a write to the deps object',
      (app) => (app.export().db = 2),
      'INVALID_ARGUMENT: The deps object is read-only, so "db" can\'t change. Use override() on the container.',
    ],
    [
      'drawing a container',
      (app) => toMermaid(app),
      'INVALID_ARGUMENT: The graph is an instance of a class. Pass what container.graph() returns.',
    ],
  ])('for %s', async (_, action, report) => {
    expect(await reportOf(() => action(wiring()))).toBe(report);
  });
});
