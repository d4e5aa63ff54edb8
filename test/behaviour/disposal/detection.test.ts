import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarm, coldAndWarmAsync, expectRejection, ledger, LIFETIMES, schemaOf } from '../support.js';

const METHODS = [Symbol.asyncDispose, Symbol.dispose, 'dispose'];

async function buildAndDispose(service) {
  const app = new Container().registerSingleton('service', () => service);
  app.resolve(['service']);
  await app.dispose();
}

describe('detected disposal', () => {
  it("looks at each result of a function, and at a class's own fields", async () => {
    const { released, make } = ledger();
    const results = [{}, null, { dispose: 'no' }, make('late')];
    const app = new Container()
      .registerTransient('mixed', () => results.shift())
      .registerTransient(
        'fielded',
        class {
          dispose = make('field').dispose;
        },
      );
    await app.withScope((scope) => coldAndWarm(() => scope.resolve(['mixed', 'fielded'])));
    expect(released).toEqual(['field4', 'late1', 'field3', 'field2', 'field1']);
  });

  it('releases a function that has a dispose method', async () => {
    const service = Object.assign(() => {}, { dispose: vi.fn() });
    await new Container().registerScoped('fn', () => service).withScope((scope) => scope.resolve('fn'));
    expect(service.dispose).toHaveBeenCalledOnce();
  });

  it.each(LIFETIMES)('releases a singleton once, though an alias and a %s provider hand it back', async (method) => {
    const { released, make } = ledger();
    const app = new Container()
      .registerSingleton('pool', () => make('pool'))
      .registerAlias('alias', 'pool')
      [method]('same', ({ alias }) => alias)
      [method]('later', async ({ pool }) => pool);
    await coldAndWarmAsync(() => app.withScope((scope) => scope.resolveAsync(['alias', 'same', 'later'])));
    expect(released).toEqual([]);
    await app.dispose();
    expect(released).toEqual(['pool1']);
  });

  it.each(LIFETIMES)('leaves open what a %s provider hands back but does not own', async (method) => {
    const { released, make } = ledger();
    const other = new Container().registerSingleton('pool', () => make('pool'));
    const pool = other.resolve('pool');
    const app = new Container()
      .registerValue('value', make('value'))
      .registerSingleton('unowned', () => make('unowned'), { dispose: false })
      .registerSingleton('mocked', () => 1)
      .override('mocked', make('mock'))
      [method]('a', ({ value }) => value)
      [method]('b', ({ unowned }) => unowned)
      [method]('c', ({ mocked }) => mocked)
      [method]('d', () => pool)
      [method]('e', ({ container }) => container);
    await coldAndWarmAsync(() => app.withScope((scope) => scope.resolve(['a', 'b', 'c', 'd', 'e'])));
    await app.dispose();
    expect(released).toEqual([]);
    await other.dispose();
    expect(released).toEqual(['pool1']);
  });

  it('releases once what two services of one scope both give', async () => {
    const { built, make, expectEachReleasedOnce } = ledger();
    const app = new Container()
      .registerScoped('tx', () => make('tx'))
      .registerScoped('db', ({ tx }) => tx)
      .registerTransient('handle', ({ db }) => db)
      .registerScoped('custom', () => make('custom'), { dispose: (custom) => custom.dispose() })
      .registerScoped('again', ({ custom }) => custom);
    await coldAndWarmAsync(() => app.withScope((scope) => scope.resolve(['handle', 'handle', 'again'])));
    expect(built).toHaveLength(8);
    expectEachReleasedOnce();
  });

  it('leaves open a scoped service marked dispose: false that another hands back', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerScoped('tx', () => make('tx'), { dispose: false })
      .registerScoped('db', ({ tx }) => tx);
    await coldAndWarmAsync(() => app.withScope((scope) => scope.resolve('db')));
    expect(released).toEqual([]);
  });

  it('releases a pooled object after each scope that took it', async () => {
    const connection = { dispose: vi.fn() };
    const app = new Container().registerScoped('connection', () => connection);
    await coldAndWarmAsync(() => app.withScope((scope) => scope.resolve('connection')));
    expect(connection.dispose).toHaveBeenCalledTimes(4);
  });

  it('does not hold back a dispose option, which runs once for each build', async () => {
    const dispose = vi.fn();
    const app = new Container()
      .registerSingleton('pool', () => ({}))
      .registerTransient('lease', ({ pool }) => pool, { dispose });
    await app.withScope((scope) => coldAndWarm(() => scope.resolve('lease')));
    expect(dispose).toHaveBeenCalledTimes(4);
  });
});

it('judges a class by its first instance', async () => {
  const dispose = vi.fn();
  let instances = 0;
  class Sometimes {
    dispose = instances++ ? dispose : undefined;
  }
  await new Container().registerTransient(Sometimes).withScope((scope) => coldAndWarm(() => scope.resolve(Sometimes)));
  expect([instances, dispose.mock.calls]).toEqual([4, []]);
});

describe.each(METHODS)('the method %s', (method) => {
  it('is passed over when it is no function', async () => {
    const close = vi.fn();
    const service = Object.fromEntries(METHODS.map((each) => [each, each === method ? 'text' : close]));
    await buildAndDispose(service);
    expect(close).toHaveBeenCalledOnce();
  });

  it.each(['get', 'has'])('is found on a proxy whose %s throws on any name that it lacks', async (trap) => {
    const close = vi.fn();
    const strict = (target, name) => (name in target ? target[name] : expect.unreachable('No such setting.'));
    await buildAndDispose(new Proxy({ then: undefined, [method]: close }, { [trap]: strict }));
    expect(close).toHaveBeenCalledOnce();
  });

  it('is found on a proxy whose has always throws', async () => {
    const close = vi.fn();
    await buildAndDispose(new Proxy({ [method]: close }, { has: () => expect.unreachable('Not supported.') }));
    expect(close).toHaveBeenCalledOnce();
  });

  it('fails the disposal, not the build, when its getter throws', async () => {
    const error = new Error('Not connected.');
    const service = Object.defineProperty({}, method, {
      get() {
        throw error;
      },
    });
    const app = new Container().registerSingleton('service', () => service);
    expect(app.resolve('service') === service).toBe(true);
    expect((await expectRejection(app.dispose(), 'DISPOSE_FAILED')).errors).toEqual([error]);
  });
});

it('calls nothing on a proxy that answers to any name', async () => {
  const remote = vi.fn();
  await buildAndDispose(new Proxy({}, { get: (_, name) => (name === 'then' ? undefined : remote) }));
  expect(remote).not.toHaveBeenCalled();
});

it('judges a class by its first instance, and a function by each result', async () => {
  const { released, make } = ledger();
  const counts = { classes: 0, functions: 0 };
  class Late {
    constructor() {
      if (counts.classes++) Object.assign(this, make('class'));
    }
  }
  const app = new Container()
    .registerScoped(Late)
    .registerScoped('late', () => (counts.functions++ ? make('function') : {}));
  coldAndWarm(() => app.createScope().resolve([Late, 'late']));
  await app.dispose();
  expect(released.sort()).toEqual(['function1', 'function2', 'function3']);
});

it("judges a class that has a schema by each of the schema's outputs", async () => {
  const { released, make } = ledger();
  let count = 0;
  const schema = schemaOf(() => ({ value: count++ ? make('output') : {} }));
  const app = new Container().registerScoped('form', class {}, { schema });
  coldAndWarm(() => app.createScope().resolve('form'));
  await app.dispose();
  expect(released).toHaveLength(3);
});

it('calls a dispose method in spite of a Symbol.dispose that is no function', async () => {
  const dispose = vi.fn();
  await buildAndDispose({ [Symbol.dispose]: 'text', dispose });
  expect(dispose).toHaveBeenCalledOnce();
});
