import { literal } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { buildOnce, eachBuild, fromSource } from '../support.js';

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

describe('a proxy', () => {
  it('of a class gets new', () => {
    class Server {
      constructor({ port }) {
        this.port = port;
      }
    }
    expect(buildOnce(new Proxy(Server, {}))).toEqual({ port: 80 });
  });

  it('of a plain function is called', () => {
    expect(buildOnce(new Proxy(fromSource('function (deps) { return deps.port }'), {}))).toBe(80);
  });
});

it('calls a function that has no prototype chain, or parameters that cannot be read', () => {
  expect(buildOnce(Object.setPrototypeOf(fromSource('function () { return arguments[0].port }'), null))).toBe(80);
  expect(buildOnce(fromSource('function (deps = {} / 2) { return deps.port }'))).toBe(80);
});

describe('a global class', () => {
  function buildAsGlobal(enumerable) {
    const Probe = fromSource('class MortiseProbe { constructor(deps) { this.port = deps?.port } }');
    Object.defineProperty(globalThis, Probe.name, { value: Probe, enumerable, configurable: true });
    try {
      return buildOnce(Probe).port;
    } finally {
      delete globalThis[Probe.name];
    }
  }

  it('of the platform gets no arguments', () => {
    expect(buildAsGlobal(false)).toBeUndefined();
  });

  it('of a script gets the deps object', () => {
    expect(buildAsGlobal(true)).toBe(80);
  });

  it('is not confused with a class of its name', () => {
    expect(buildOnce(fromSource('class Map { constructor({ port }) { this.port = port } }')).port).toBe(80);
  });
});

it('builds a mock of a class with new', () => {
  expect(buildOnce(vi.fn(fromSource('class { constructor({ port }) { this.port = port } }'))).port).toBe(80);
});

it('awaits nothing that lacks then, nor what a function-style constructor makes', () => {
  const query = { catch() {}, finally() {} };
  expect(buildOnce(() => query)).toBe(query);
  const Query = fromSource('function Query() {}');
  Object.assign(Query.prototype, query, { then() {} });
  expect(buildOnce(Query)).toBeInstanceOf(Query);
});
