import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { buildOnce, coldAndWarm, eachBuild, expectThrow, fromSource, withProvider } from '../support.js';

describe('a provider with no list', () => {
  it.each([
    '(a, b) => a',
    'function (a, b, c) {}',
    'class { constructor(a, b) {} }',
    'class extends (class { constructor(a, b) {} }) {}',
    '({ port, ...rest }) => rest',
    'class { constructor({ ...all }) {} }',
  ])('is refused as %s', (source) => {
    const app = new Container();
    const error = expectThrow(() => app.registerSingleton('service', fromSource(source)), 'INVALID_ARGUMENT');
    expect(error.message).toContain('service');
    expect(app.size).toBe(0);
  });

  it('may have further parameters that have defaults', () => {
    const provider = ({ port }, step = 2) => port + step;
    eachBuild(provider, (service) => expect(service).toBe(82));
  });

  it('may have a rest element in a nested pattern', () => {
    const app = withProvider(({ config: { a, ...others } }) => [a, others]).registerValue('config', { a: 1, b: 2 });
    expect(app.resolve('service')).toEqual([1, { b: 2 }]);
  });
});

describe('source that could fool a reader', () => {
  // An async dependency arrives settled only if the names were read beforehand.
  it.each([
    ['a quote in a comment', `({ /* it's */ db }) => ({ db })`],
    ['a brace in a comment', `({ // } ghost, {\n db }) => ({ db })`],
    ['a backtick in a comment', '(/* ` */ { db /* ", ghost */ }) => ({ db })'],
    ['a comment before the parameters', 'function /* ({ ghost }) */ make({ db }) { return { db }; }'],
    ['a renamed property', '({ db: e }) => ({ db: e })'],
    ['a quoted property', `({ 'db': e }) => ({ db: e })`],
    ['a default for the whole pattern', '({ db } = {}) => ({ db })'],
    ['a default holding a string', `({ text = '}, ghost', db }) => ({ db })`],
    ['a default holding a regular expression', `({ pattern = /[}'/]/, db }) => ({ db })`],
    ['a default holding a template', '({ text = `${{ a: `}` }.a}, ghost`, db }) => ({ db })'],
    [
      'a method above',
      'class { copy({ ghost }) { return new this.constructor({ ghost }); } constructor({ db }) { this.db = db; } }',
    ],
    ['a field above', `class { note = 'constructor({ ghost })'; constructor({ db }) { this.db = db; } }`],
    ['a template above', 'class { note = `constructor({ ghost }) {`; constructor({ db }) { this.db = db; } }'],
    ['a static constructor above', 'class { static constructor({ ghost }) {} constructor({ db }) { this.db = db; } }'],
    ['a class above', 'class { Inner = class { constructor({ ghost }) {} }; constructor({ db }) { this.db = db; } }'],
    [
      'a class as the base',
      'class extends class { constructor(x) {} } { constructor({ db }) { super(); this.db = db; } }',
    ],
  ])('reads past %s', async (_, source) => {
    const app = withProvider(fromSource(source)).registerSingleton('db', async () => 'connected');
    expect(app.validate()).toEqual([]);
    expect((await app.resolveAsync('service')).db).toBe('connected');
  });

  it('treats a default that a coverage tool rewrote as any other default', () => {
    const counter = { hits: 0 };
    const provider = fromSource('({ retries = (counter.hits++, 3), port }) => [retries, port]', { counter });
    expect(withProvider(provider).validate()).toEqual([]);
    eachBuild(provider, (service) => expect(service).toEqual([3, 80]));
    expect(counter.hits).toBe(4);
    expect(withProvider(provider).registerValue('retries', 5).resolve('service')).toEqual([5, 80]);
  });

  it('does not count a rewritten default as further parameters', () => {
    const provider = fromSource('({ port }, step = (counter++, 3)) => port + step', { counter: 0 });
    eachBuild(provider, (service) => expect(service).toBe(83));
  });

  it.each([
    ['a computed name', `({ ['po' + 'rt']: port }) => port`],
    ['a bound function', '(({ port }) => port).bind(null)'],
    ['lowered destructuring', 'function (_a) { var port = _a.port; return port; }'],
  ])('runs %s as opaque', (_, source) => {
    const app = withProvider(fromSource(source));
    expect(app.graph().nodes.find(({ name }) => name === 'service').opaque).toBe(true);
    coldAndWarm(() => expect(app.resolve('service')).toBe(80));
  });

  it('serves a provider that reads further names through arguments', () => {
    const provider = fromSource('function ({ port }) { return [port, arguments[0].host]; }');
    const app = withProvider(provider).registerValue('host', 'local');
    coldAndWarm(() => expect(app.resolve('service')).toEqual([80, 'local']));
  });
});

it('keeps the arguments of a warm provider apart from those of a build nested in its parameters', () => {
  const app = new Container()
    .registerValue('a', 'a')
    .registerValue('b', 'b')
    .registerTransient('inner', ({ a }) => a)
    .registerTransient('outer', ({ extra = app.resolve('inner'), b }) => [extra, b]);
  coldAndWarm(() => expect([app.resolve('inner'), app.resolve('outer')]).toEqual(['a', ['a', 'b']]));
});

it('builds a transient once for a pattern that names it twice', () => {
  let builds = 0;
  const app = new Container()
    .registerTransient('id', () => ++builds)
    .registerTransient('pair', ({ id, id: again }) => [id, again]);
  expect(coldAndWarm(() => app.resolve('pair')[0])).toEqual([1, 2, 3, 4]);
});

it('gives the deps object to a rest parameter, and to arguments', () => {
  expect(buildOnce(fromSource('(...args) => args[0].port'))).toBe(80);
  const app = new Container().registerValue('port', 80).registerValue('url', 'db:');
  expect(app.decorate('url', (...args) => args[0] + args[1].port).resolve('url')).toBe('db:80');
});

it('gives the deps object to a bound function, though it prints a name as in JavaScriptCore', () => {
  const bound = ((deps) => deps.port).bind(undefined);
  const { toString } = Function.prototype;
  Function.prototype.toString = () => 'function connect() {\n    [native code]\n}';
  try {
    expect(buildOnce(bound)).toBe(80);
  } finally {
    Function.prototype.toString = toString;
  }
});
