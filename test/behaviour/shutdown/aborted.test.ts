import { getEventListeners } from 'node:events';
import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { expectRejection, flush, gate, ledger, recorder, rejectionOf, reportOf, stateOf } from '../support.js';

const aborted = () => ({ signal: AbortSignal.abort() });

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

it('fails an idle scope too, whose work may be unfinished', async () => {
  const outcomes = [];
  const app = new Container().registerScoped('tx', () => ({}), { dispose: (_, { failed }) => outcomes.push(failed) });
  app.createScope().resolve('tx');
  await app.dispose({ signal: AbortSignal.abort() });
  expect(outcomes).toEqual([true]);
});

describe('after an aborted shutdown', () => {
  it('a build whose dependency comes late runs no provider', async () => {
    const [slow, closing] = [gate(), gate()];
    const provider = vi.fn();
    const app = new Container()
      .registerValue('pool', {}, { dispose: () => closing.promise })
      .registerValue('url', 'db:')
      .decorate('url', () => slow.promise)
      .registerSingleton('db', provider, ['url']);
    const building = app.resolveAsync('db');
    const disposing = app.dispose({ signal: AbortSignal.abort() });
    await flush();
    slow.open();
    await expectRejection(building, 'DISPOSED', ['db']);
    closing.open();
    await disposing;
    expect(provider).not.toHaveBeenCalled();
  });

  it('a build that ends while others are released is released, and refused without a cause', async () => {
    const { released, make } = ledger();
    const [slow, closing] = [gate(), gate()];
    const app = new Container()
      .registerValue('pool', {}, { dispose: () => closing.promise })
      .registerSingleton('db', () => slow.promise);
    const building = app.resolveAsync('db');
    const disposing = app.dispose({ signal: AbortSignal.abort() });
    await flush();
    slow.open(make('db'));
    expect(await reportOf(() => building)).toBe(
      'DISPOSED: Shutdown was aborted before this work ended. Give dispose() more time, or end the work sooner.',
    );
    expect(await rejectionOf(building)).not.toHaveProperty('cause');
    closing.open();
    await disposing;
    expect(released).toEqual(['db1']);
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

  it('fails every open scope, with or without a build in flight', async () => {
    const outcomes = {};
    const app = new Container()
      .declareScoped('name')
      .registerScoped('tx', ({ name }) => name, { dispose: (name, { failed }) => (outcomes[name] = failed) })
      .registerScoped('slow', () => gate().promise);
    app.createScope({ name: 'idle' }).resolve('tx');
    void app.createScope({ name: 'busy' }).resolveAsync(['tx', 'slow']);
    await app.dispose(aborted());
    expect(outcomes).toEqual({ idle: true, busy: true });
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

it('does not release again a singleton that a provider hands back after an aborted dispose()', async () => {
  const { closed, closable } = recorder();
  const app = new Container()
    .registerSingleton('pool', () => closable('pool'))
    .registerScoped('db', async ({ pool }) => flush().then(() => pool));
  const request = app.withScope((scope) => scope.resolveAsync('db'));
  await app.dispose({ signal: AbortSignal.abort() });
  await expect(request).rejects.toMatchObject({ code: 'DISPOSED' });
  expect(closed).toEqual(['pool']);
});
