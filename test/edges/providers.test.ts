import { Container, lazy, optional, tagged } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { expectThrow, fromSource } from './support.js';

const build = (provider, options?) =>
  new Container().registerValue('port', 80).registerSingleton('service', provider, options).resolve('service');

describe('a proxy', () => {
  it('of a class gets new', () => {
    class Server {
      constructor({ port }) {
        this.port = port;
      }
    }
    expect(build(new Proxy(Server, {}))).toEqual({ port: 80 });
  });

  it('of a plain function is called', () => {
    expect(build(new Proxy(fromSource('function (deps) { return deps.port }'), {}))).toBe(80);
  });
});

describe('a subclass compiled to ES5', () => {
  const subclassOf = (Base, body) => Object.setPrototypeOf(fromSource(`function Sub() { ${body} }`, { Base }), Base);

  it('gets the deps object for a parameter with a default, though its base takes nothing', () => {
    const Sub = subclassOf(fromSource('function Base() {}'), 'this.port = arguments[0].port');
    expect(build(Sub).port).toBe(80);
  });

  it('gets nothing if its base is a built-in', () => {
    expect(build(subclassOf(Map, 'this.count = arguments.length')).count).toBe(0);
  });
});

it('gives a function-style class its own parameter, and not that of its base', () => {
  const Base = fromSource('function Base(other) {}');
  const Sub = Object.setPrototypeOf(fromSource('function Sub({ ghost }) { arguments }'), Base);
  expectThrow(() => build(Sub), 'MISSING_KEY', ['service', 'ghost']);
});

it('calls a function that has no prototype chain, or parameters that cannot be read', () => {
  expect(build(Object.setPrototypeOf(fromSource('function () { return arguments[0].port }'), null))).toBe(80);
  expect(build(fromSource('function (deps = {} / 2) { return deps.port }'))).toBe(80);
});

it('gives the deps object to a rest parameter, and to arguments', () => {
  expect(build(fromSource('(...args) => args[0].port'))).toBe(80);
  const app = new Container().registerValue('port', 80).registerValue('url', 'db:');
  expect(app.decorate('url', (...args) => args[0] + args[1].port).resolve('url')).toBe('db:80');
});

describe('a global class', () => {
  function buildAsGlobal(enumerable) {
    const Probe = fromSource('class MortiseProbe { constructor(deps) { this.port = deps?.port } }');
    Object.defineProperty(globalThis, Probe.name, { value: Probe, enumerable, configurable: true });
    try {
      return build(Probe).port;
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
    expect(build(fromSource('class Map { constructor({ port }) { this.port = port } }')).port).toBe(80);
  });
});

it('gives the deps object to a bound function, though it prints a name as in JavaScriptCore', () => {
  const bound = ((deps) => deps.port).bind(undefined);
  const { toString } = Function.prototype;
  Function.prototype.toString = () => 'function connect() {\n    [native code]\n}';
  try {
    expect(build(bound)).toBe(80);
  } finally {
    Function.prototype.toString = toString;
  }
});

it('builds a mock of a class with new', () => {
  expect(build(vi.fn(fromSource('class { constructor({ port }) { this.port = port } }'))).port).toBe(80);
});

it('awaits nothing that lacks then, nor what a function-style constructor makes', () => {
  const query = { catch() {}, finally() {} };
  expect(build(() => query)).toBe(query);
  const Query = fromSource('function Query() {}');
  Object.assign(Query.prototype, query, { then() {} });
  expect(build(Query)).toBeInstanceOf(Query);
});

describe('a redirect', () => {
  const wiring = () => new Container().registerValue('port', 80, { tags: ['ports'] }).registerValue('other', 81);

  it('of a name with a default may be to a helper', () => {
    expect(build(({ get = 1 }) => get(), { inject: { get: lazy('port') } })).toBe(80);
  });

  it('of an optional key may be to a group, and of a lazy one stays lazy', () => {
    const app = wiring().registerSingleton('api', (a, b) => [a, b()], [optional('port'), lazy('port')]);
    expect(app.rewire('api', { port: ['other'] }).resolve('api')).toEqual([[81], [81]]);
  });

  it('leaves a tag of the same name', () => {
    const app = wiring().registerSingleton('api', (...all) => all, [tagged('ports'), 'ports']);
    expect(app.rewire('api', { ports: 'other' }).resolve('api')).toEqual([[80], 81]);
  });

  it('keeps a name of an opaque provider lazy', () => {
    const app = wiring().registerSingleton('api', (deps) => deps.get(), { inject: { get: lazy('port') } });
    expect(app.rewire('api', { get: 'other' }).resolve('api')).toBe(81);
  });

  it('of a list is refused for an alias and for a value', () => {
    const app = wiring().registerAlias('alias', 'port');
    for (const key of ['alias', 'port']) expectThrow(() => app.rewire(key, (list) => list), 'INVALID_ARGUMENT', [key]);
  });
});

it('takes an undefined option as left out', () => {
  expect(build(() => 1, { init: undefined, tags: undefined })).toBe(1);
});

it('refuses null, and an heir of a plain object, as an instance', () => {
  for (const each of [null, Object.create({})])
    expectThrow(() => new Container().registerInstance(each), 'INVALID_ARGUMENT');
});

it('refuses options in the place of the provider of a string key, for what they are', () => {
  expect(() => new Container().registerSingleton('db', {})).toThrow('The provider of "db" is an object');
});
