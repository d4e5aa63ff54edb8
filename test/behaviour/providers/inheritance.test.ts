import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { buildOnce, coldAndWarm, eachBuild, expectThrow, fromSource, withProvider } from '../support.js';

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

it('lets a forwarding subclass keep the deps that it passed on', () => {
  const Sub = fromSource(
    'class extends (class { constructor({ port }) {} }) { constructor(...args) { super(...args); this.deps = args[0]; } }',
  );
  const app = new Container().registerValue('port', 80).registerTransient('service', Sub);
  coldAndWarm(() => expect(app.resolve('service').deps.port).toBe(80));
});

describe('a subclass compiled to ES5', () => {
  const subclassOf = (Base, body) => Object.setPrototypeOf(fromSource(`function Sub() { ${body} }`, { Base }), Base);

  it('gets the deps object for a parameter with a default, though its base takes nothing', () => {
    const Sub = subclassOf(fromSource('function Base() {}'), 'this.port = arguments[0].port');
    expect(buildOnce(Sub).port).toBe(80);
  });

  it('gets nothing if its base is a built-in', () => {
    expect(buildOnce(subclassOf(Map, 'this.count = arguments.length')).count).toBe(0);
  });
});

it('gives a function-style class its own parameter, and not that of its base', () => {
  const Base = fromSource('function Base(other) {}');
  const Sub = Object.setPrototypeOf(fromSource('function Sub({ ghost }) { arguments }'), Base);
  expectThrow(() => buildOnce(Sub), 'MISSING_KEY', ['service', 'ghost']);
});
