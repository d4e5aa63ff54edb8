import { Container, lazy } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { expectRejection, expectThrow, flush, gate, ledger, rejectionOf, stateOf, thrownBy } from '../support.js';

describe('stop hooks', () => {
  it('run before anything is released, dependents first, for built singletons only', async () => {
    const { released, make } = ledger();
    const stop = ({ id }) => void released.push(`stop ${id}`);
    const app = new Container()
      .registerSingleton('server', (get) => make('server', { get }), { inject: [lazy('queue')], stop })
      .registerSingleton('queue', () => make('queue'), { stop, dispose: false })
      .registerSingleton('unbuilt', () => make('unbuilt'), { stop })
      .registerScoped('tx', () => make('tx'));
    app.resolve('server').get();
    app.createScope().resolve('tx');
    await app.dispose();
    expect(released).toEqual(['stop server1', 'stop queue1', 'tx1', 'server1']);
  });

  it('leave the container working while they run', async () => {
    const { released, make } = ledger();
    const draining = gate();
    const app = new Container()
      .registerSingleton('server', () => ({}), { stop: () => draining.promise })
      .registerSingleton('db', async () => make('db'))
      .registerScoped('tx', ({ db }) => make('tx'));
    app.resolve('server');
    const disposing = app.dispose();
    await flush();
    expect((await app.withScope((scope) => scope.resolveAsync('tx'))).id).toBe('tx1');
    draining.open();
    await disposing;
    expect(released).toEqual(['tx1', 'db1']);
  });

  it('are called for a singleton that finishes building during shutdown', async () => {
    const { released, make } = ledger();
    const slow = gate();
    const app = new Container().registerSingleton('server', () => slow.promise, { stop: () => released.push('stop') });
    const calls = [app.resolveAsync('server'), app.dispose()];
    await flush();
    slow.open(make('server'));
    await Promise.all(calls);
    expect(released).toEqual(['stop', 'server1']);
  });

  it.each([
    ['release', (app) => app.release('server')],
    ['override', (app) => app.override('server', 1)],
    ['remove', (app) => app.remove('server')],
  ])('are called once, before release, for a singleton dropped by %s', async (_, drop) => {
    const { released, make } = ledger();
    const app = new Container().registerSingleton('server', () => make('server'), {
      stop: () => released.push('stop'),
    });
    await drop(await app.start());
    await app.dispose();
    expect(released).toEqual(['stop', 'server1']);
  });
});

describe('waiting', () => {
  it('refuses new scopes, while running withScope calls still work', async () => {
    const { released, make } = ledger();
    const work = gate();
    const app = new Container()
      .registerSingleton('db', async () => make('db'))
      .registerScoped('tx', ({ db }) => make('tx'));
    const running = app.withScope(async (scope) => {
      await work.promise;
      return scope.withScope((nested) => nested.resolveAsync('tx'));
    });
    const disposing = app.dispose();
    expect(await stateOf(disposing)).toBe('pending');
    expectThrow(() => app.createScope(), 'DISPOSED');
    const refused = vi.fn();
    await expectRejection(app.withScope(refused), 'DISPOSED');
    expect(refused).not.toHaveBeenCalled();

    work.open();
    expect((await running).id).toBe('tx1');
    await disposing;
    expect(released).toEqual(['tx1', 'db1']);
  });

  it('waits for a withScope call of a nested scope', async () => {
    const { released, make } = ledger();
    const work = gate();
    const app = await new Container().registerSingleton('db', () => make('db')).start();
    const running = app.createScope().withScope(async (scope) => (await work.promise, scope.resolve('db').id));
    const disposing = app.dispose();
    expect([await stateOf(disposing), released]).toEqual(['pending', []]);
    work.open();
    expect(await running).toBe('db1');
    await disposing;
    expect(released).toEqual(['db1']);
  });

  it('waits for a child scope that is already disposing', async () => {
    const { released, make } = ledger();
    const commit = gate();
    const app = new Container()
      .registerSingleton('db', () => make('db'))
      .registerScoped('tx', ({ db }) => ({ dispose: () => commit.promise }));
    const scope = app.createScope();
    scope.resolve('tx');
    const both = Promise.all([scope.dispose(), app.dispose()]);
    await flush();
    expect(released).toEqual([]);
    commit.open();
    await both;
    expect(released).toEqual(['db1']);
  });

  it.each(['registerSingleton', 'registerScoped', 'registerTransient'])(
    'waits for a %s build in flight',
    async (method) => {
      const { released, make } = ledger();
      const slow = gate();
      const app = new Container()
        .registerSingleton('pool', () => make('pool'))
        [method]('db', ({ pool }) => slow.promise)
        [method]('repo', ({ db }) => make('repo'));
      const building = app.createScope().resolveAsync('repo');
      const disposing = app.dispose();
      expect([await stateOf(disposing), released]).toEqual(['pending', []]);
      slow.open(make('db'));
      expect((await building).id).toBe('repo1');
      await disposing;
      expect(released).toEqual(['repo1', 'db1', 'pool1']);
    },
  );

  it('is not failed by a build that rejects meanwhile', async () => {
    const slow = gate();
    const app = new Container().registerSingleton('db', () => slow.promise);
    const [error, disposing] = [rejectionOf(app.resolveAsync('db')), app.dispose()];
    slow.fail('refused');
    expect([await error, await disposing]).toEqual(['refused', undefined]);
  });

  it('releases all that a start in flight has built', async () => {
    const { make, expectEachReleasedOnce } = ledger();
    const slow = gate();
    const app = new Container()
      .registerSingleton('db', () => slow.promise)
      .registerSingleton('repo', ({ db }) => make('repo'))
      .registerSingleton('opaque', (deps) => make('opaque'));
    const starting = app.start();
    await flush();
    const both = Promise.allSettled([starting, app.dispose()]);
    slow.open(make('db'));
    expect((await both)[1].status).toBe('fulfilled');
    expectEachReleasedOnce();
  });
});

it('waits for the other branch of a resolveAsync that has already failed, and releases it', async () => {
  const { released, make } = ledger();
  const slow = gate();
  const app = new Container()
    .registerTransient('db', () => slow.promise)
    .registerScoped('broken', async () => Promise.reject('no'))
    .registerScoped('page', ({ db, broken }) => 1);
  const running = rejectionOf(app.withScope((scope) => scope.resolveAsync('page')));
  expect(await stateOf(running)).toBe('pending');
  slow.open(make('db'));
  expect([await running, released]).toEqual(['no', ['db1']]);
});

it("stops a scope's own singleton before anything of the parent is released", async () => {
  const { released, make } = ledger();
  const app = new Container().registerSingleton('db', () => make('db'));
  app
    .createScope()
    .registerSingleton('consumer', ({ db }) => make('consumer'), { stop: () => released.push('stop') })
    .resolve('consumer');
  await app.dispose();
  expect(released).toEqual(['stop', 'consumer1', 'db1']);
});

it("lets a scoped disposer read the root's services while the root is disposing", async () => {
  let seen;
  const app = new Container()
    .registerSingleton('db', () => 'db')
    .registerScoped('tx', (deps) => ({ dispose: () => void (seen = deps.db) }));
  app.createScope().resolve(['db', 'tx']);
  await app.dispose();
  expect(seen).toBe('db');
});

it('does not let a scoped disposer build a root singleton', async () => {
  let error;
  const app = new Container()
    .registerSingleton('db', () => 'db')
    .registerScoped('tx', (deps) => ({ dispose: () => void (error = thrownBy(() => deps.db)) }));
  app.createScope().resolve('tx');
  await app.dispose();
  expect(error.code).toBe('DISPOSED');
});

it('reaches every scope that is left, whichever have ended', async () => {
  const { make, expectEachReleasedOnce, released } = ledger();
  const app = new Container().registerScoped('tx', () => make('tx'));
  const scopes = [1, 2, 3, 4].map(() => app.createScope());
  for (const scope of scopes) scope.resolve('tx');
  for (const at of [2, 1]) await scopes[at].dispose();
  await app.release();
  expect(released).toHaveLength(4);
  expectEachReleasedOnce();
});

describe('dispose waits', () => {
  it('for a scope that is still releasing, though its last child has gone', async () => {
    const { released, make } = ledger();
    const closing = gate();
    const app = new Container()
      .registerSingleton('db', () => make('db'))
      .registerScoped('tx', () => 1, { dispose: () => closing.promise });
    const scope = app.createScope();
    app.resolve('db');
    scope.resolve('tx');
    const work = [scope.dispose(), app.dispose()];
    await flush();
    expect(released).toEqual([]);
    closing.open();
    await Promise.all(work);
    expect(released).toEqual(['db1']);
  });

  it('for a build that a late stop hook begins', async () => {
    const { released, make } = ledger();
    const slow = gate();
    const app = new Container()
      .registerSingleton('log', () => slow.promise)
      .registerSingleton('server', async () => (await flush(), 1), {
        stop: () => void builds.push(app.resolveAsync('log')),
      });
    const builds = [app.resolveAsync('server')];
    const disposing = app.dispose();
    await builds[0];
    expect(await stateOf(disposing)).toBe('pending');
    slow.open(make('log'));
    await Promise.all([disposing, ...builds]);
    expect(released).toEqual(['log1']);
  });

  it('for a provider that called it to return, on any build', async () => {
    const { make, expectEachReleasedOnce } = ledger();
    const closings = [];
    const app = new Container().registerScoped('tx', () => (closings.push(scope.dispose()), make('tx')));
    let scope;
    for (let round = 0; round < 3; round++) (scope = app.createScope()).resolve('tx');
    await Promise.all(closings);
    expectEachReleasedOnce();
  });

  it('with the first call, when a disposer calls it again', async () => {
    let again;
    const app = new Container().registerValue('db', 1, {
      dispose() {
        again = app.dispose();
        throw new Error('Busy');
      },
    });
    const error = await expectRejection(app.dispose(), 'DISPOSE_FAILED');
    expect(await rejectionOf(again)).toBe(error);
  });
});
