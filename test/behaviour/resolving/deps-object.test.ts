import { EventEmitter } from 'node:events';
import { format, inspect } from 'node:util';
import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarm, expectThrow, fromSource, ledger, thrownBy } from '../support.js';

const sources = [
  ['from export()', (app) => app.export()],
  ["from a scope's export()", (app) => app.createScope().export()],
  ['kept by a provider', (app) => app.invoke((deps) => ({ deps })).deps],
];

describe.each(sources)('a deps object %s', (_, depsOf) => {
  function setUp() {
    const { built, make } = ledger();
    const app = new Container()
      .registerSingleton('db', () => make('db'))
      .registerTransient('job', () => make('job'))
      .registerValue('secret', 'hunter2');
    return { app, built, deps: depsOf(app) };
  }

  it('resolves a key at each read', () => {
    const { deps, built } = setUp();
    expect(built).toEqual([]);
    expect([deps.db.id, deps.db.id, deps.job.id, deps.job.id]).toEqual(['db1', 'db1', 'job1', 'job2']);
  });

  it('refuses an unknown name, until it is registered', () => {
    const { app, deps } = setUp();
    const error = expectThrow(() => deps.secert, 'MISSING_KEY');
    expect(error.key).toBe('secert');
    expect(error.message).toContain('secret');
    app.registerValue('secert', 1);
    expect(deps.secert).toBe(1);
  });

  it('answers in and Object.keys without building', () => {
    const { deps, built } = setUp();
    expect(['db' in deps, 'ghost' in deps, Object.hasOwn(deps, 'db'), Object.hasOwn(deps, 'ghost')]).toEqual([
      true,
      false,
      true,
      false,
    ]);
    expect(Object.keys(deps)).toEqual(['db', 'job', 'secret']);
    expect(built).toEqual([]);
  });

  it('is read-only', () => {
    const { app, deps } = setUp();
    expect(() => (deps.secret = 1)).toThrow();
    expect(() => (deps.fresh = 1)).toThrow();
    expect(() => delete deps.secret).toThrow();
    expect(() => Object.defineProperty(deps, 'secret', { value: 1 })).toThrow();
    expect([deps.secret, app.has('fresh')]).toEqual(['hunter2', false]);
  });

  it('gives every name to a spread', () => {
    const { deps } = setUp();
    expect({ ...deps }).toMatchObject({ db: { id: 'db1' }, job: { id: 'job1' }, secret: 'hunter2' });
  });

  it('says so when a spread causes an error, and only then', () => {
    const { app, deps } = setUp();
    app.registerSingleton('broken', ({ ghost }) => ghost);
    expect(expectThrow(() => deps.broken, 'MISSING_KEY').message).not.toMatch(/spread/i);
    expect(expectThrow(() => ({ ...deps }), 'MISSING_KEY').message).toMatch(/spread/i);
    expect(expectThrow(() => deps.broken, 'MISSING_KEY').message).not.toMatch(/spread/i);
  });

  it('can be awaited, logged and serialised, briefly and without building', async () => {
    const { app, deps, built } = setUp();
    for (let index = 0; index < 200; index++) app.registerValue(`filler${index}`, index);
    expect((await deps) === deps).toBe(true);
    for (const text of [inspect({ deps }), format('%s %O %j', deps, deps, deps), JSON.stringify({ deps })]) {
      expect(text.length).toBeLessThan(500);
      expect(text).not.toContain('hunter2');
    }
    expect(built).toEqual([]);
  });

  it('can be printed by a test runner without building', () => {
    const { deps, built } = setUp();
    const spy = vi.fn();
    spy({ deps });
    expect(() => expect(spy).not.toHaveBeenCalled()).toThrow(/to not be called/);
    expect(built).toEqual([]);
  });

  it.each(['then', 'asymmetricMatch', 'nodeType', '$$typeof', Symbol.iterator, Symbol('probe')])(
    'gives undefined for the probe %s',
    (name) => expect(setUp().deps[name]).toBeUndefined(),
  );

  it('gives a service registered under a probed name, except then and toJSON', async () => {
    const { app, deps } = setUp();
    const service = vi.fn();
    app.registerValue('nodeType', 1).registerValue('then', service).registerValue('toJSON', service);
    expect(deps.nodeType).toBe(1);
    expect(deps.then).toBeUndefined();
    expect(deps.toJSON).not.toBe(service);
    expect(app.resolve(['then', 'toJSON'])).toEqual([service, service]);
  });
});

describe('a deps object that a provider keeps', () => {
  const keeper = (deps) => ({ deps });

  it('reads from the scope that built the provider', () => {
    const app = new Container()
      .declareScoped('user')
      .registerScoped('keeper', keeper)
      .registerTransient('brief', keeper);
    for (const key of ['keeper', 'brief']) {
      const keepers = coldAndWarm((user) => app.createScope({ user }).resolve(key));
      expect(keepers.map(({ deps }) => deps.user)).toEqual([0, 1, 2, 3]);
    }
  });

  it("reads from the root for a singleton, whoever asked, and can't capture a scoped service", () => {
    const app = new Container()
      .registerValue('name', 'root')
      .registerScoped('cart', () => ({}))
      .registerSingleton('keeper', keeper);
    const { deps } = app.createScope().registerValue('name', 'local').resolve('keeper');
    expect(deps.name).toBe('root');
    expectThrow(() => deps.cart, 'CAPTIVE_DEPENDENCY', ['keeper', 'cart']);
  });

  it('may later read a service that was built from its keeper', () => {
    const app = new Container().registerSingleton('hen', keeper).registerSingleton('egg', ({ hen }) => ({ hen }));
    expect(app.resolve('hen').deps.egg.hen === app.resolve('hen')).toBe(true);
  });

  it('is DISPOSED once its scope is', async () => {
    const app = new Container().registerValue('name', 1).registerScoped('keeper', keeper);
    const { deps } = await app.withScope((scope) => scope.resolve('keeper'));
    expectThrow(() => deps.name, 'DISPOSED');
    expect(() => JSON.stringify({ deps }) + inspect(deps)).not.toThrow();
  });
});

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
