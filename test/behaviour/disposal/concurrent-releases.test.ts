import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { flush, gate, recorder, stateOf } from '../support.js';

function wiring() {
  const stuck = gate();
  const { closed, closable } = recorder();
  const app = new Container()
    .registerSingleton('pool', () => closable('pool'))
    .registerScoped('slow', ({ pool }) => ({ pool }), { dispose: () => stuck.promise.then(() => closed.push('slow')) })
    .registerScoped('conn', ({ pool }) => closable('conn', { pool }));
  return { app, stuck, closed };
}

const ENDINGS = {
  'release(key)': (scope, key) => scope.release(key),
  'release()': (scope) => scope.release(),
  'dispose()': (scope) => scope.dispose(),
};

describe.each(Object.entries(ENDINGS))("while one scope's %s waits for a disposer", (_, endSlowly) => {
  it.each(Object.entries(ENDINGS))("a sibling's or a cousin's %s ends", async (_, end) => {
    const { app, stuck, closed } = wiring();
    const tenant = app.createScope();
    const [blocked, sibling, cousin] = [tenant.createScope(), tenant.createScope(), app.createScope().createScope()];
    blocked.resolve('slow');
    const slow = endSlowly(blocked, 'slow');

    for (const scope of [sibling, cousin]) {
      scope.resolve('conn');
      expect(await stateOf(end(scope, 'conn'))).toBe('fulfilled');
    }

    expect(closed).toEqual(['conn', 'conn']);
    expect(await stateOf(slow)).toBe('pending');
    stuck.open();
    await slow;
  });

  it("the root's dispose() leaves the pool under that disposer open until it ends", async () => {
    const { app, stuck, closed } = wiring();
    const scope = app.createScope();
    scope.resolve('slow');
    const slow = endSlowly(scope, 'slow');

    const shutdown = app.dispose();
    await flush();
    expect(closed).toEqual([]);

    stuck.open();
    await Promise.all([slow, shutdown]);
    expect(closed).toEqual(['slow', 'pool']);
  });
});

it("reports a disposer's failure to the request that released it, and to no other", async () => {
  const { app, stuck } = wiring();
  const use = (key) => app.withScope((scope) => (scope.resolve(key), scope.release(key)));
  const requests = Promise.allSettled([use('slow'), use('conn')]);

  await flush();
  stuck.fail(new Error('socket hang up'));

  expect(await requests).toMatchObject([{ reason: { code: 'DISPOSE_FAILED' } }, { status: 'fulfilled' }]);
});
