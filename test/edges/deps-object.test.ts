import { EventEmitter } from 'node:events';
import { inspect } from 'node:util';
import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { fromSource, thrownBy } from './support.js';

describe('a deps object', () => {
  const app = new Container().registerValue('port', 80).registerValue('then', 1);

  it('prints as a label', () => {
    expect([JSON.stringify(app.export()), inspect(app.export()), String(app.export())]).toEqual([
      '"[deps]"',
      '[deps]',
      '[object Deps]',
    ]);
  });

  it('has the symbols that printers look for, and no name of theirs', () => {
    const names = [Symbol.toStringTag, Symbol.iterator, 'toJSON', 'toString'];
    expect(names.map((name) => name in app.export())).toEqual([true, false, false, false]);
  });

  it('describes a name by a getter that resolves it', () => {
    expect(Object.getOwnPropertyDescriptor(app.export(), 'port').get()).toBe(80);
  });

  it('lists only what can be read', () => {
    expect(Reflect.ownKeys(app.export())).toEqual(['port']);
  });

  it('refuses to be frozen, and still lists its names', () => {
    const deps = app.export();
    expect(Reflect.preventExtensions(deps)).toBe(false);
    expect(Object.keys(deps)).toEqual(['port']);
  });

  it('puts its advice in the stack too', () => {
    const error = thrownBy(() => ({ ...app.fork().registerAlias('url', 'ghost').export() }));
    expect(error.stack).toContain(error.message);
  });

  it.each([undefined, null])('passes on %s, thrown under an opaque provider', (thrown) => {
    const failing = new Container()
      .registerSingleton('db', () => {
        throw thrown;
      })
      .registerSingleton('api', (deps) => deps.db);
    expect(thrownBy(() => failing.resolve('api'))).toBe(thrown);
  });

  it('lets a function-style base copy and fill in its options, and builds nothing', () => {
    const Base = fromSource('function (options) { options.size = 1; this.options = { ...options } }');
    class Pool extends Base {}
    expect(app.fork().registerSingleton(Pool).resolve(Pool).options).toEqual({ size: 1 });
    class Bus extends EventEmitter {}
    expect(app.fork().registerSingleton(Bus).resolve(Bus)).toBeInstanceOf(EventEmitter);
  });
});

describe('a transient that is injected into a whole deps object', () => {
  function wire(provider) {
    let count = 0;
    return new Container()
      .registerTransient('job', () => ++count)
      .registerScoped('runner', provider, { inject: { task: 'job' } });
  }

  it('serves the first read, and later reads get new ones', () => {
    expect(
      wire((deps) => [deps.task, deps.task])
        .createScope()
        .resolve('runner'),
    ).toEqual([1, 2]);
  });

  it('serves a first read that comes after the build', () => {
    const deps = wire((deps) => deps)
      .createScope()
      .resolve('runner');
    expect([deps.task, deps.task]).toEqual([1, 2]);
  });

  it('serves a first read during the build, whatever has been registered since', () => {
    const app = wire((deps) => (app.registerValue('other', 0), deps.task));
    expect(app.createScope().resolve('runner')).toBe(1);
  });

  it('is not handed out after a change', () => {
    const app = wire((deps) => deps);
    const deps = app.createScope().resolve('runner');
    app.override('job', 'fake');
    expect(deps.task).toBe('fake');
  });

  it('is not handed out after disposal', async () => {
    const deps = await wire((deps) => deps).withScope((scope) => scope.resolve('runner'));
    expect(thrownBy(() => deps.task).code).toBe('DISPOSED');
  });
});

it.each(['myInspect', 'reinspect', 'inspector', 'price$$'])('takes %s for a key, and no probe of a tool', (name) => {
  expect(thrownBy(() => new Container().export()[name]).code).toBe('MISSING_KEY');
});

it('prints a container as a label, without its values', () => {
  expect(inspect(new Container().registerValue('password', 'hunter2'), { depth: null })).toBe('[Container]');
});
