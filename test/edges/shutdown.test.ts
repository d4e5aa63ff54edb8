import { Container, lazy } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { expectRejection, expectThrow, flush, gate, ledger, rejectionOf, stateOf } from './support.js';

const aborted = () => ({ signal: AbortSignal.abort() });

describe('the order of release', () => {
  it('is newest first inside a lazy cycle', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerSingleton('a', () => make('a'), [lazy('c')])
      .registerSingleton('b', () => make('b'), [lazy('a')])
      .registerSingleton('c', () => make('c'), [lazy('b')]);
    app.resolve(['a', 'b', 'c']);
    await app.dispose();
    expect(released).toEqual(['c1', 'b1', 'a1']);
  });

  it('puts a consumer before the transient that it read late', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerTransient('job', () => make('job'))
      .registerTransient('runner', (getJob) => make('runner', { getJob }), [lazy('job')])
      .registerScoped('api', (getJob) => make('api', { getJob }), [lazy('job')]);
    await app.withScope((scope) => scope.resolve(['runner', 'api']).map((each) => each.getJob()));
    expect(released).toEqual(['api1', 'job2', 'runner1', 'job1']);
  });

  it('puts newer scopes first, in release as in dispose', async () => {
    const { released, make } = ledger();
    const app = new Container().registerScoped('tx', () => make('tx'));
    for (const scope of [app.createScope(), app.createScope()]) scope.resolve('tx');
    await app.release();
    expect(released).toEqual(['tx2', 'tx1']);
  });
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

describe('release', () => {
  it('leaves the transients that a scope was asked for, and a running scope its values', async () => {
    const { released, make } = ledger();
    const app = new Container().registerSingleton('db', () => make('db')).registerTransient('job', () => make('job'));
    app.createScope().resolve(['job', 'db']);
    await app.withScope(async (scope) => {
      scope.registerValue('file', make('file'), { dispose: (file) => file.dispose() });
      await app.release('db');
      expect(released).toEqual(['db1']);
    });
  });

  it('that is still queued when shutdown stops waiting releases nothing twice', async () => {
    const { make, expectEachReleasedOnce } = ledger();
    const closing = gate();
    const dispose = (db) => (db.dispose(), closing.promise);
    const app = new Container().registerSingleton('db', () => make('db'), { dispose });
    await app.registerSingleton('first', () => 1, { dispose: flush }).start();
    const work = [app.release('first')];
    await undefined;
    work.push(app.release('db'), app.dispose(aborted()));
    await work[0];
    await flush();
    closing.open();
    await Promise.all(work);
    expectEachReleasedOnce();
  });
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

describe('while a container releases', () => {
  it('a scope that it does not know of builds nothing, however often it is asked', async () => {
    const closing = gate();
    const app = new Container()
      .registerValue('pool', 1, { dispose: () => closing.promise })
      .registerTransient('job', () => ({}));
    const scope = app.createScope();
    scope.resolve(['job', 'job']);
    const disposing = app.dispose();
    await flush();
    for (const container of [scope, scope, app, app]) expectThrow(() => container.resolve('job'), 'DISPOSED');
    closing.open();
    await disposing;
  });

  it('a scope that has ended stays disposed', async () => {
    const closing = gate();
    const app = new Container().registerValue('pool', 1, { dispose: () => closing.promise });
    const scope = await app.withScope((scope) => scope);
    const disposing = app.dispose();
    expectThrow(() => scope.resolve('pool'), 'DISPOSED');
    closing.open();
    await disposing;
  });
});

describe('an aborted shutdown', () => {
  it('cuts off a withScope that ends while others are released', async () => {
    const [working, closing] = [gate(), gate()];
    const app = new Container().registerValue('pool', 1, { dispose: () => closing.promise });
    const request = app.withScope(() => working.promise);
    const disposing = app.dispose(aborted());
    await flush();
    working.open();
    await expectRejection(request, 'DISPOSED');
    closing.open();
    await disposing;
  });

  it('fails a scope that has a build in flight, and no idle one', async () => {
    const outcomes = {};
    const app = new Container()
      .declareScoped('name')
      .registerScoped('tx', ({ name }) => name, { dispose: (name, { failed }) => (outcomes[name] = failed) })
      .registerScoped('slow', () => gate().promise);
    app.createScope({ name: 'idle' }).resolve('tx');
    void app.createScope({ name: 'busy' }).resolveAsync(['tx', 'slow']);
    await app.dispose(aborted());
    expect(outcomes).toEqual({ idle: false, busy: true });
  });

  it('does not close again what a late build hands back', async () => {
    const { released, make } = ledger();
    const slow = gate();
    const scope = new Container()
      .registerScoped('tx', () => make('tx'))
      .registerScoped('same', ({ tx }) => slow.promise.then(() => tx))
      .createScope();
    const building = scope.resolveAsync('same');
    await scope.dispose(aborted());
    slow.open();
    await expectRejection(building, 'DISPOSED');
    expect(released).toEqual(['tx1']);
  });

  it("reports a late build's failed disposer to the build's caller", async () => {
    const slow = gate();
    const busy = new Error('Busy');
    const app = new Container().registerSingleton('db', () => slow.promise, { dispose: () => Promise.reject(busy) });
    const building = app.resolveAsync('db');
    await app.dispose(aborted());
    slow.open();
    const { cause } = await expectRejection(building, 'DISPOSED');
    expect(cause).toMatchObject({ code: 'DISPOSE_FAILED', errors: [busy] });
  });
});

describe('a transient of the root that is built for a scope', () => {
  function wire(provider, options?) {
    const app = new Container().registerTransient('job', provider, options);
    return {
      app,
      scope: app.registerScoped('runner', () => [app.resolveAsync('job').catch((error) => error)]).createScope(),
    };
  }

  it('is released on arrival if the scope has ended', async () => {
    const { released, make } = ledger();
    const slow = gate();
    const { scope } = wire(() => slow.promise);
    const [job] = scope.resolve('runner');
    await scope.dispose();
    slow.open(make('job'));
    expect([(await job).code, released]).toEqual(['DISPOSED', ['job1']]);
  });

  it("leaves its disposer's failure to that scope, when its init fails", async () => {
    const fail = vi.fn(() => Promise.reject(new Error('Failed')));
    const { app, scope } = wire(() => 1, { init: fail, dispose: fail });
    await scope.resolve('runner')[0];
    await expectRejection(scope.dispose(), 'DISPOSE_FAILED');
    await app.dispose();
  });
});
