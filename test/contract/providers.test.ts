import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import { Container, literal } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarm, expectThrow, fromSource } from './support.js';

const withProvider = (provider, options?) =>
  new Container().registerValue('port', 80).registerTransient('service', provider, options);

function eachBuild(provider, check, options?) {
  const app = withProvider(provider, options);
  coldAndWarm(() => check(app.resolve('service')));
}

describe('how a provider is called', () => {
  it('uses new for class syntax, whatever the name', () => {
    const Class = fromSource('class e { constructor({ port }) { this.port = port; this.target = new.target; } }');
    eachBuild(Class, (service) => expect({ ...service }).toEqual({ port: 80, target: Class }));
  });

  it.each([Map, Set, WeakMap, Date, Array, Error, AbortController])('builds %o with no arguments', (BuiltIn) => {
    eachBuild(BuiltIn, (service) => expect(service).toBeInstanceOf(BuiltIn));
  });

  it('hands a built-in no deps object', () => {
    eachBuild(Date, (date) => expect(date.getTime()).not.toBeNaN());
    eachBuild(Array, (array) => expect(array).toHaveLength(0));
  });

  it('hands a built-in its list', () => {
    eachBuild(Date, (date) => expect(date.getTime()).toBe(80), ['port']);
  });

  it.each([
    ['an arrow', '({ port }) => port + 1'],
    ['a method', '({ make({ port }) { return port + 1; } }).make'],
    ['a method named class', '({ class({ port }) { return port + 1; } }).class'],
    ['a bound function', '(function ({ port }) { return port + this.step; }).bind({ step: 1 })'],
    ['a plain function', 'function make({ port }) { return port + 1; }'],
    ['a capitalised function that returns a primitive', 'function Make({ port }) { return port + 1; }'],
    ['a function that uses this and returns', 'function make({ port }) { this.x = 1; return port + 1; }'],
  ])('takes what %s returns', (_, source) => {
    eachBuild(fromSource(source), (service) => expect(service).toBe(81));
  });

  it.each([
    ['a capitalised empty function', 'function Empty() {}'],
    ['a lower-case function that sets a property', 'function e({ port }) { this.port = port; }'],
    ['a lower-case function with methods', '(() => { function e() {} e.prototype.run = () => {}; return e; })()'],
    [
      'a minified ES5 class with hidden methods and a call check',
      `(() => {
        function t() { if (!(this instanceof t)) throw new TypeError('Cannot call a class as a function'); }
        Object.defineProperty(t.prototype, 'run', { value() {} });
        return t;
      })()`,
    ],
    [
      'a minified ES5 class whose methods are all inherited',
      `(() => {
        function b() {} b.prototype.run = function () {};
        function e() {} e.prototype = Object.create(b.prototype, { constructor: { value: e } });
        return e;
      })()`,
    ],
  ])('gives a fresh instance of %s', (_, source) => {
    const provider = fromSource(source);
    const seen = new Set();
    eachBuild(provider, (service) => {
      expect(Object.getPrototypeOf(service)).toBe(provider.prototype);
      seen.add(service);
    });
    expect(seen.size).toBe(4);
  });

  it.each(['function setUp() {}', 'function () {}', 'function _setUp() {}', '({ Make: () => {} }).Make'])(
    'gives undefined for %s',
    (source) => eachBuild(fromSource(source), (service) => expect(service).toBeUndefined()),
  );

  it('takes null from a capitalised function as its result', () => {
    eachBuild(fromSource('function Make() { return null; }'), (service) => expect(service).toBeNull());
  });

  it("takes a test runner's mock, once for each build", () => {
    const mock = vi.fn(({ port }) => port + 1);
    eachBuild(mock, (service) => expect(service).toBe(81));
    expect(mock).toHaveBeenCalledTimes(4);
  });

  it.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 12])('passes exactly the %i arguments of a list', (length) => {
    const values = Array.from({ length }, (_, index) => index);
    const providers = [
      '(...args) => ({ args })',
      'class { constructor(...args) { this.args = args; } }',
      'function Old() { this.args = [...arguments]; }',
    ];
    for (const source of providers) {
      const list = values.map((value) => literal(value));
      eachBuild(fromSource(source), (service) => expect(service.args).toEqual(values), list);
    }
  });
});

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

describe('inheritance', () => {
  const Base = fromSource('class Base { constructor({ db }) { this.db = db; } }');

  it.each([
    'class Sub extends Base {}',
    'class Sub extends (class extends Base {}) {}',
    'class Sub extends Base { constructor(...args) { super(...args); this.extra = 1; } }',
    'class Sub extends Base { constructor() { super(...arguments); this.extra = 1; } }',
    'class Sub extends Base { field = 1; method({ other }) {} }',
  ])('gives %s the settled service that its base destructures', async (source) => {
    const app = withProvider(fromSource(source, { Base })).registerSingleton('db', async () => 'connected');
    expect((await app.resolveAsync('service')).db).toBe('connected');
  });

  it("uses a subclass's own constructor, not its base's", () => {
    const Sub = fromSource('class extends Base { constructor({ port }) { super({ db: port }); } }', { Base });
    expect(withProvider(Sub).validate()).toEqual([]);
    eachBuild(Sub, (service) => expect(service.db).toBe(80));
  });

  it.each([EventEmitter, Readable, Map, Error, EventTarget])('builds an empty subclass of %o', async (Parent) => {
    class Sub extends Parent {}
    eachBuild(Sub, (service) => expect(service).toBeInstanceOf(Sub));
    const app = await new Container()
      .registerValue('options', {})
      .registerValue('opts', {})
      .registerSingleton(Sub)
      .start();
    expect(app.resolve(Sub)).toBeInstanceOf(Parent);
  });

  it('lets a function-style base read registered names, and undefined for the rest', () => {
    const Old = fromSource('function Old(options) { this.got = [options.port, options.absent]; }');
    eachBuild(class extends Old {}, (service) => expect(service.got).toEqual([80, undefined]));
  });

  it('stays strict for a class-style base', () => {
    const app = withProvider(class extends Base {});
    expectThrow(() => app.resolve('service'), 'MISSING_KEY', ['service', 'db']);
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

it('lets a forwarding subclass keep the deps that it passed on', () => {
  const Sub = fromSource(
    'class extends (class { constructor({ port }) {} }) { constructor(...args) { super(...args); this.deps = args[0]; } }',
  );
  const app = new Container().registerValue('port', 80).registerTransient('service', Sub);
  coldAndWarm(() => expect(app.resolve('service').deps.port).toBe(80));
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
