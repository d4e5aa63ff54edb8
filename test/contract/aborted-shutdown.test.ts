import { getEventListeners } from 'node:events';
import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { expectRejection, flush, gate, ledger, rejectionOf, stateOf } from './support.js';

describe('an aborted signal', () => {
  it.each(['before', 'during'])('cuts off a running scope as failed, when aborted %s the call', async (when) => {
    const [work, controller, outcomes] = [gate(), new AbortController(), []];
    const app = new Container().registerScoped('tx', () => ({}), { dispose: (_, { failed }) => outcomes.push(failed) });
    const running = app.withScope((scope) => (scope.resolve('tx'), work.promise));
    if (when === 'before') controller.abort();
    const disposing = app.dispose({ signal: controller.signal });
    if (when === 'during') expect(await stateOf(disposing)).toBe('pending');
    controller.abort();
    await disposing;
    expect([outcomes, await stateOf(running)]).toEqual([[true], 'pending']);

    work.open();
    await expectRejection(running, 'DISPOSED');
    expect(outcomes).toEqual([true]);
  });

  it('rejects a cut-off withScope whose scope held nothing', async () => {
    const [app, work] = [new Container(), gate()];
    const running = app.withScope(() => work.promise);
    await app.dispose({ signal: AbortSignal.abort() });
    work.open();
    await expectRejection(running, 'DISPOSED');
  });

  it('ends the wait for a stop hook, and still calls the rest before releasing', async () => {
    const { released, make } = ledger();
    const controller = new AbortController();
    const app = await new Container()
      .registerSingleton('queue', () => make('queue'), { stop: () => released.push('stop queue') })
      .registerSingleton('server', ({ queue }) => make('server'), { stop: () => gate().promise })
      .start();
    const disposing = app.dispose({ signal: controller.signal });
    expect([await stateOf(disposing), released]).toEqual(['pending', []]);
    controller.abort();
    await disposing;
    expect(released).toEqual(['stop queue', 'server1', 'queue1']);
  });

  it.each(['registerSingleton', 'registerScoped', 'registerTransient'])(
    'releases a late %s build on arrival',
    async (method) => {
      const { built, released, make } = ledger();
      const slow = gate();
      const app = new Container()[method]('db', () => slow.promise)[method]('repo', ({ db }) => make('repo'));
      const building = rejectionOf(app.createScope().resolveAsync('repo'));
      await app.dispose({ signal: AbortSignal.abort() });
      slow.open(make('db'));
      expect((await building).code).toBe('DISPOSED');
      await flush();
      expect([built, released]).toEqual([['db1'], ['db1']]);
    },
  );

  it('stops a late singleton before releasing it', async () => {
    const { released, make } = ledger();
    const slow = gate();
    const app = new Container().registerSingleton('server', () => slow.promise, { stop: () => released.push('stop') });
    const building = Promise.allSettled([app.resolveAsync('server')]);
    await app.dispose({ signal: AbortSignal.abort() });
    slow.open(make('server'));
    await building;
    await flush();
    expect(released).toEqual(['stop', 'server1']);
  });

  it('does not end the wait for a disposer', async () => {
    const closing = gate();
    const app = await new Container().registerSingleton('db', () => ({ dispose: () => closing.promise })).start();
    const disposing = app.dispose({ signal: AbortSignal.abort() });
    expect(await stateOf(disposing)).toBe('pending');
    closing.open();
    await disposing;
  });

  it('is let go of when it was never needed', async () => {
    const { signal } = new AbortController();
    const app = await new Container().registerSingleton('server', () => ({}), { stop: async () => {} }).start();
    await app.dispose({ signal });
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});

it('lets a second dispose with an aborted signal end the waiting of the first', async () => {
  const app = new Container();
  void app.withScope(() => gate().promise);
  const first = app.dispose();
  await app.dispose({ signal: AbortSignal.abort() });
  expect(await stateOf(first)).toBe('fulfilled');
});

it('cuts off a withScope nested in a plain scope as failed', async () => {
  const [work, outcomes] = [gate(), []];
  const app = new Container().registerScoped('tx', () => ({}), { dispose: (_, { failed }) => outcomes.push(failed) });
  const running = app
    .createScope()
    .withScope((scope) => (scope.createScope().resolve('tx'), scope.resolve('tx'), work.promise));
  await app.dispose({ signal: AbortSignal.abort() });
  work.open();
  await expectRejection(running, 'DISPOSED');
  expect(outcomes).toEqual([true, true]);
});

it("keeps the error of a cut-off withScope's fn as the cause", async () => {
  const [app, work, failure] = [new Container(), gate(), new Error('closed under me')];
  const running = app.withScope(() => work.promise);
  await app.dispose({ signal: AbortSignal.abort() });
  work.fail(failure);
  expect((await expectRejection(running, 'DISPOSED')).cause).toBe(failure);
});

it('reports the failed disposer of a cut-off scope, whose withScope is still DISPOSED', async () => {
  const [work, stuck] = [gate(), new Error('stuck')];
  const app = new Container().registerScoped('tx', () => ({ dispose: () => Promise.reject(stuck) }));
  const running = app.withScope((scope) => (scope.resolve('tx'), work.promise));
  expect((await expectRejection(app.dispose({ signal: AbortSignal.abort() }), 'DISPOSE_FAILED')).errors).toEqual([
    stuck,
  ]);
  work.open();
  await expectRejection(running, 'DISPOSED');
});

it('does not count an idle scope as cut off', async () => {
  const outcomes = [];
  const app = new Container().registerScoped('tx', () => ({}), { dispose: (_, { failed }) => outcomes.push(failed) });
  app.createScope().resolve('tx');
  await app.dispose({ signal: AbortSignal.abort() });
  expect(outcomes).toEqual([false]);
});
