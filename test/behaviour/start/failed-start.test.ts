import { Container, lazy } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { expectRejection, flush, gate, ledger, recorder, stateOf } from '../support.js';

const refuse = () => Promise.reject(new Error('Refused'));

describe('a failed start', () => {
  const failure = new Error('refused');
  const fail = () => {
    throw failure;
  };

  it.each([
    ['throws', fail],
    ['rejects', async () => fail()],
  ])('names the singleton that %s, and keeps its error as the cause', async (_, provider) => {
    const app = new Container().registerSingleton('repo', ({ db }) => db).registerSingleton('db', provider);
    const error = await expectRejection(app.start(), 'START_FAILED');
    expect([error.key, error.path.at(-1)]).toEqual(['db', 'db']);
    expect(error.cause).toBe(failure);
  });

  it.each([
    ['throws', fail],
    ['rejects', async () => fail()],
  ])('gives the path to a transient that %s', async (_, provider) => {
    const app = new Container().registerSingleton('repo', ({ socket }) => socket).registerTransient('socket', provider);
    await expectRejection(app.start(), 'START_FAILED', ['repo', 'socket']);
  });

  it('waits for the others in flight, then stops and releases what it built', async () => {
    const { released, make } = ledger();
    const [slow, broken] = [gate(), gate()];
    const app = new Container()
      .registerSingleton('db', () => make('db'))
      .registerSingleton('server', ({ db }) => make('server'), { stop: () => released.push('stop') })
      .registerSingleton('cache', ({ db }) => slow.promise.then(() => make('cache')))
      .registerSingleton('queue', () => broken.promise);
    const starting = app.start();
    await flush();
    broken.fail(failure);
    expect(await stateOf(starting)).toBe('pending');
    expect(released).toEqual([]);

    slow.open();
    await expectRejection(starting, 'START_FAILED', ['queue']);
    expect(released).toEqual(['stop', 'cache1', 'server1', 'db1']);
    await app.dispose();
    expect(released).toHaveLength(4);
  });

  it('leaves alone values and what was built before it', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerValue('value', make('value'), { dispose: (value) => value.dispose() })
      .registerSingleton('early', () => make('early'))
      .registerSingleton('broken', ({ early, value }) => fail());
    app.resolve('early');
    await expectRejection(app.start(), 'START_FAILED');
    expect([released, app.resolve('early').id]).toEqual([[], 'early1']);
  });

  it('may be called again, and builds anew', async () => {
    const { make, expectEachReleasedOnce } = ledger();
    const connect = vi.fn().mockRejectedValueOnce(failure).mockResolvedValue('connected');
    const app = new Container()
      .registerSingleton('pool', () => make('pool'))
      .registerSingleton('db', ({ pool }) => connect());
    await expectRejection(app.start(), 'START_FAILED');
    await app.start();
    expect([app.resolve('pool').id, app.resolve('db')]).toEqual(['pool2', 'connected']);
    await app.dispose();
    expectEachReleasedOnce();
  });

  it('still reports the first failure when the clean-up fails too', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerSingleton('pool', () => make('pool'))
      .registerSingleton('stubborn', ({ pool }) => 1, { dispose: () => Promise.reject(new Error('stuck')) })
      .registerSingleton('db', ({ stubborn }) => fail());
    expect((await expectRejection(app.start(), 'START_FAILED')).cause).toBe(failure);
    expect(released).toEqual(['pool1']);
  });

  it('wraps what an opaque provider turns out to lack', async () => {
    const app = new Container().registerSingleton('repo', (deps) => deps.ghost);
    const error = await expectRejection(app.start(), 'START_FAILED');
    expect(error.cause).toMatchObject({ code: 'MISSING_KEY', path: ['repo', 'ghost'] });
  });

  it('tells the disposers why', async () => {
    const dispose = vi.fn();
    const app = new Container()
      .registerSingleton('db', () => 'db', { dispose })
      .registerSingleton('api', refuse, ['db']);
    const { cause } = await expectRejection(app.start(), 'START_FAILED');
    expect(dispose).toHaveBeenCalledExactlyOnceWith('db', { failed: true, error: cause });
  });

  it('names the singleton whose build it had joined', async () => {
    const app = new Container().registerSingleton('db', () => flush().then(refuse));
    const building = app.resolveAsync('db').catch(() => {});
    await expectRejection(app.start(), 'START_FAILED', ['db']);
    await building;
  });

  it('keeps what was built earlier from a transient that it built too', async () => {
    const app = new Container()
      .registerTransient('id', () => ({}))
      .registerSingleton('early', ({ id }) => ({ id }))
      .registerSingleton('api', refuse, ['id']);
    const early = app.resolve('early');
    await expectRejection(app.start(), 'START_FAILED');
    expect(app.resolve('early')).toBe(early);
  });

  it("keeps an unrelated container's singleton that a provider asked for", async () => {
    const other = new Container().registerSingleton('pool', () => ({}));
    let pool;
    const app = new Container().registerSingleton('api', () => ((pool = other.resolve('pool')), refuse()));
    await expectRejection(app.start(), 'START_FAILED');
    expect(other.resolve('pool')).toBe(pool);
  });

  it("of a scope disposes its own singletons, and leaves the parent's that it built", async () => {
    const { released, make } = ledger();
    const scope = new Container()
      .registerSingleton('db', () => make('db'))
      .createScope()
      .registerSingleton('repo', ({ db }) => make('repo'))
      .registerSingleton('api', refuse, ['repo']);
    await expectRejection(scope.start(), 'START_FAILED');
    expect(released).toEqual(['repo1']);
  });
});

it('releases the transients of a singleton that fails to start, and drops scoped dependents of what it rolls back', async () => {
  const { released, make } = ledger();
  const broken = gate();
  const app = new Container()
    .registerTransient('socket', () => make('socket'))
    .registerSingleton('pool', () => make('pool'))
    .registerSingleton('db', ({ socket }) => broken.promise)
    .registerScoped('tx', ({ pool }) => ({ pool }));
  const [starting, scope] = [app.start(), app.createScope()];
  await flush();
  scope.resolve('tx');
  broken.fail(new Error('refused'));
  await expectRejection(starting, 'START_FAILED', ['db']);
  expect([released.sort(), scope.resolve('tx').pool.id]).toEqual([['pool1', 'socket1'], 'pool2']);
});

it('shares a failure with a third call, made after the first has ended', async () => {
  const slow = gate();
  const app = new Container();
  const first = app.start();
  const second = app.registerSingleton('db', () => slow.promise).start();
  await first;
  const third = app.start();
  slow.fail(new Error('Refused'));
  const [error, same] = await Promise.all([second, third].map((each) => expectRejection(each, 'START_FAILED')));
  expect(same).toBe(error);
});

it('leaves open, when start() fails, a singleton that was built before it', async () => {
  const { closed, closable } = recorder();
  const app = new Container()
    .registerSingleton('repo', (getDb) => closable('repo', { getDb }), [lazy('db')])
    .registerSingleton('db', () => {
      throw new Error('down');
    });
  const repo = app.resolve('repo');
  expect(repo.getDb).toThrow('down');
  await expect(app.start()).rejects.toMatchObject({ code: 'START_FAILED' });
  expect(closed).toEqual([]);
  expect(app.resolve('repo')).toBe(repo);
});
