// Each case runs on a service's first build and on later ones, which must agree.
import { AsyncLocalStorage } from 'node:async_hooks';
import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarmAsync, expectError, expectThrow, flush, gate, ledger, rejectionOf, stateOf } from '../support.js';

/** A request's diamond over an async transaction. `on.<key>` runs in that key's provider, and may be async for `tx`. */
function wire() {
  const log = [];
  const on = {};
  const provider =
    (key) =>
    (...needs) => (log.push(key), on[key]?.(), { key, needs });
  const app = new Container()
    .registerValue('url', 'primary')
    .registerScoped('tx', async (url) => (log.push('tx'), await on.tx?.(), { url }), {
      inject: ['url'],
      dispose: (_, { failed }) => log.push(failed ? 'rollback' : 'commit'),
    })
    .registerScoped('users', provider('users'), ['tx'])
    .registerScoped('clock', provider('clock'), [])
    .registerScoped('orders', provider('orders'), ['tx'])
    .registerScoped('handler', provider('handler'), ['users', 'clock', 'orders']);
  const eachRequest = (request) =>
    coldAndWarmAsync(async () => {
      log.length = 0;
      for (const key of Object.keys(on)) delete on[key];
      await request(app.createScope());
    });
  return { app, log, on, eachRequest };
}

describe('while an async dependency is in flight', () => {
  it('its synchronous siblings are built before the wait', async () => {
    const { log, eachRequest } = wire();
    await eachRequest(async (scope) => {
      const building = scope.resolveAsync('handler');
      expect(log).toEqual(['tx', 'clock']);
      await building;
      expect(log).toEqual(['tx', 'clock', 'users', 'orders', 'handler']);
    });
  });

  it("an error's path keeps the consumers that were waiting", async () => {
    const { on, eachRequest } = wire();
    await eachRequest(async (scope) => {
      on.orders = () => scope.resolve('ghost');
      expectError(await rejectionOf(scope.resolveAsync('handler')), 'MISSING_KEY', ['handler', 'orders', 'ghost']);
      delete on.orders;
      await scope.resolveAsync('handler');
      await scope.resolveAsync('handler');
    });
  });

  it.each(['scope', 'root'])('an override in the %s causes no second build', async (where) => {
    const { app, log, eachRequest } = wire();
    await eachRequest(async (scope) => {
      await app.restore().withScope((other) => other.resolveAsync('handler'));
      log.length = 0;
      const building = scope.resolveAsync('handler');
      (where === 'root' ? app : scope).override('url', 'replica');
      expect((await building).needs[0].needs[0].url).toBe('primary');
      expect(log).toEqual(['tx', 'clock', 'users', 'orders', 'handler']);
      expect((await scope.resolveAsync('tx')).url).toBe('replica');
    });
  });

  it('a second caller shares every build, and resolve is NOT_READY', async () => {
    const { log, eachRequest } = wire();
    await eachRequest(async (scope) => {
      const building = [scope.resolveAsync('handler'), scope.resolveAsync('orders')];
      expectThrow(() => scope.resolve('users'), 'NOT_READY', ['users']);
      const [handler, orders] = await Promise.all(building);
      expect(handler.needs[2]).toBe(orders);
      expect(log).toEqual(['tx', 'clock', 'users', 'orders', 'handler']);
    });
  });

  it('a sibling that throws fails the call, and the transaction still ends with its scope', async () => {
    const { on, log, eachRequest } = wire();
    const failure = new Error('No clock.');
    await eachRequest(async (scope) => {
      await scope.withScope((other) => other.resolveAsync('handler'));
      log.length = 0;
      on.clock = () => {
        throw failure;
      };
      expect(await rejectionOf(scope.resolveAsync('handler'))).toBe(failure);
      await scope.dispose({ error: failure });
      expect(log).toEqual(['tx', 'clock', 'users', 'rollback']);
    });
  });

  it('dispose waits for it, and a timeout names it', async () => {
    const { on, eachRequest } = wire();
    await eachRequest(async (scope) => {
      await scope.withScope((other) => other.resolveAsync('handler'));
      const slow = gate();
      on.tx = () => slow.promise;
      const building = rejectionOf(scope.resolveAsync('handler'));
      const disposing = rejectionOf(scope.dispose());
      expect(await stateOf(disposing)).toBe('pending');
      await rejectionOf(scope.dispose({ timeout: 0 }));
      expect((await disposing).errors.map(({ code, key }) => [code, key])).toEqual([['TIMEOUT', 'tx']]);
      slow.open();
      expectError(await building, 'DISPOSED');
    });
  });
});

it('disposes the transients of a consumer whose async dependency fails', async () => {
  const { make, built, released } = ledger();
  let isDown = false;
  const app = new Container()
    .registerTransient('socket', () => make('socket'))
    .registerScoped('tx', async () => (isDown ? Promise.reject(new Error('down')) : 1))
    .registerScoped('repo', () => ({}), ['tx', 'socket']);
  await coldAndWarmAsync(() => app.withScope((scope) => scope.resolveAsync('repo')));
  isDown = true;
  await rejectionOf(app.createScope().resolveAsync('repo'));
  await flush();
  expect([built.length, released]).toEqual([5, built]);
});

it('keeps each consumer out of the async context that another enters', async () => {
  const trace = new AsyncLocalStorage();
  const app = new Container()
    .registerScoped('tx', async () => 1)
    .registerScoped('first', () => trace.enterWith('first'), ['tx'])
    .registerScoped('second', () => trace.getStore(), ['tx'])
    .registerScoped('top', (_, seen) => seen, ['first', 'second']);
  await coldAndWarmAsync(async () => {
    expect(await trace.run('request', () => app.createScope().resolveAsync('top'))).toBe('request');
  });
});
