import { Container, optional } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarm, expectRejection, expectThrow, flush, gate, ledger, schemaOf, stateOf } from './support.js';

const METHODS = [Symbol.asyncDispose, Symbol.dispose, 'dispose'];

async function buildAndDispose(service) {
  const app = new Container().registerSingleton('service', () => service);
  app.resolve(['service']);
  await app.dispose();
}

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

describe('a provider that hands back', () => {
  it.each(['registerSingleton', 'registerScoped'])('the wrapper of a decorated %s closes nothing', async (method) => {
    const { released, make } = ledger();
    const app = new Container()
      [method]('plain', () => ({}))
      .decorate('plain', () => make('wrapper'))
      .registerTransient('same', ({ plain }) => plain);
    await app.withScope((scope) => scope.resolve('same'));
    await app.dispose();
    expect(released).toEqual([]);
  });

  it('the inside of a decorated scoped service leaves it to that service', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerScoped('tx', () => make('tx'))
      .decorate('tx', (inner) => ({ inner }))
      .registerScoped('raw', ({ tx }) => tx.inner);
    await app.withScope((scope) => scope.resolve('raw'));
    expect(released).toEqual(['tx1']);
  });

  it('the wrapper of a decorated value closes nothing', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerValue('url', 'db:')
      .decorate('url', () => make('wrapper'))
      .registerScoped('same', ({ url }) => url);
    await app.withScope((scope) => scope.resolve('same'));
    expect(released).toEqual([]);
  });

  it('an object whose holder is released may close it again', async () => {
    const shared = { dispose: vi.fn() };
    const app = new Container()
      .registerSingleton('pool', () => shared)
      .registerSingleton('same', ({ pool }) => pool)
      .decorate('same', (pool) => ({ pool }));
    for (const round of [1, 2, 3]) {
      app.resolve('same');
      await app.release();
      expect(shared.dispose).toHaveBeenCalledTimes(round);
    }
  });

  it('an object with its own dispose option still holds it when the first holder is gone', async () => {
    const shared = { dispose: vi.fn() };
    const app = new Container()
      .registerSingleton('first', () => shared)
      .registerSingleton('second', () => shared, { dispose() {} })
      .registerScoped('third', () => shared);
    app.resolve(['first', 'second']);
    await app.release('first');
    await app.withScope((scope) => scope.resolve('third'));
    expect(shared.dispose).toHaveBeenCalledOnce();
  });
});

it('awaits stop before it releases a singleton whose init failed', async () => {
  const stopping = gate();
  const dispose = vi.fn();
  const init = () => Promise.reject(new Error('No port'));
  const app = new Container().registerSingleton('server', () => ({ dispose }), { init, stop: () => stopping.promise });
  const failing = app.resolveAsync('server');
  expect(await stateOf(failing)).toBe('pending');
  expect(dispose).not.toHaveBeenCalled();
  stopping.open();
  await expect(failing).rejects.toThrow('No port');
  expect(dispose).toHaveBeenCalledOnce();
});

it('releases an async transient that resolve started and nobody got', async () => {
  const { released, make } = ledger();
  const app = new Container().registerTransient('job', () => Promise.resolve(make('job')));
  expectThrow(() => app.resolve('job'), 'NOT_READY');
  await flush();
  await app.dispose();
  expect(released).toEqual(['job1']);
});

describe('a transient that a provider asks of another container', () => {
  it('is released with the scope that it was asked of', async () => {
    const { released, make } = ledger();
    const app = new Container().registerTransient('job', () => make('job'));
    const other = app.createScope();
    app.registerTransient('runner', () => [other.resolve('job')]).resolve('runner');
    await other.dispose();
    expect(released).toEqual(['job1']);
  });

  it("is the asking scope's when it is asked of the root", async () => {
    const { released, make } = ledger();
    const app = new Container().registerTransient('job', () => make('job'));
    app.registerScoped('runner', () => [app.resolve('job')]);
    await app.withScope((scope) => scope.resolve('runner'));
    expect(released).toEqual(['job1']);
  });
});

it('releases a consumer before what it asked for and did not await', async () => {
  const { released, make } = ledger();
  const app = new Container()
    .registerSingleton('db', async () => make('db'))
    .registerSingleton('api', ({ container }) => make('api', { db: container.resolveAsync('db') }));
  await app.resolve('api').db;
  await app.dispose();
  expect(released).toEqual(['api1', 'db1']);
});

it('lets a disposer read aliases, factories and scope values, and names what it cannot build', async () => {
  let seen;
  const app = new Container()
    .declareScoped('user')
    .registerAlias('me', 'user')
    .registerFactory('jobs', () => 1)
    .registerScoped('mailer', () => ({}))
    .registerScoped('audit', ({ mailer }) => ({}))
    .registerAlias('log', 'audit')
    .registerScoped('tx', ({ container }) => ({
      dispose() {
        const error = expectThrow(() => container.resolve('log'), 'DISPOSED', ['log', 'audit']);
        seen = [...container.resolve(['me', optional('user'), 'jobs']), error.message];
      },
    }));
  await app.withScope({ user: 'Ada' }, (scope) => scope.resolve('tx'));
  expect(seen).toEqual([
    'Ada',
    'Ada',
    { create: expect.any(Function) },
    expect.stringContaining(`so it can't give "audit"`),
  ]);
});

it('calls a dispose method in spite of a Symbol.dispose that is no function', async () => {
  const dispose = vi.fn();
  await buildAndDispose({ [Symbol.dispose]: 'text', dispose });
  expect(dispose).toHaveBeenCalledOnce();
});

it.each(['resolve', 'resolveAsync'])(
  'releases dependents first when %s fails and the disposer closes the scope',
  async (way) => {
    const failure = new Error('No handshake.');
    const log = [];
    const scope = new Container()
      .registerScoped('db', () => 'db', { dispose: () => log.push('db') })
      .registerScoped('tx', ({ db }) => db + 'tx', {
        init() {
          throw failure;
        },
        dispose() {
          void scope.dispose();
          log.push('tx');
        },
      })
      .createScope();
    await expect(async () => scope[way]('tx')).rejects.toBe(failure);
    await scope.dispose();
    expect(log).toEqual(['tx', 'db']);
  },
);
