import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { flush, gate, ledger, LIFETIMES, rejectionOf, stateOf } from '../support.js';

describe.each(LIFETIMES)('an interceptor that races a slow provider of %s against a timeout', (register) => {
  function race() {
    const [provider, timeout] = [gate(), gate()];
    const { released, make } = ledger();
    const app = new Container()
      [register]('db', () => provider.promise)
      .intercept((_, next) => Promise.race([next(), timeout.promise]));
    return { app, scope: app.createScope(), provider, timeout, released, make };
  }
  const timedOut = new Error('timed out');

  it('rejects with the timeout while the provider is still running', async () => {
    const { scope, timeout } = race();
    const asked = scope.resolveAsync('db');

    timeout.fail(timedOut);

    expect(await stateOf(asked)).toBe('rejected');
    expect(await rejectionOf(asked)).toBe(timedOut);
  });

  it('has the late service disposed when it arrives, and only then', async () => {
    const { app, scope, provider, timeout, released, make } = race();
    const asked = stateOf(scope.resolveAsync('db'));
    timeout.fail(timedOut);
    await asked;

    provider.open(make('late'));
    await flush();
    expect(released).toEqual(['late1']);

    await app.dispose();
    expect(released).toEqual(['late1']);
  });

  it("doesn't hold up dispose(), and has a service that arrives after it disposed", async () => {
    const { app, scope, provider, timeout, released, make } = race();
    const asked = stateOf(scope.resolveAsync('db'));
    timeout.fail(timedOut);
    await asked;

    expect(await stateOf(app.dispose())).toBe('fulfilled');
    provider.open(make('late'));
    await flush();

    expect(released).toEqual(['late1']);
  });

  it('leaves no unhandled rejection when the provider fails later', async () => {
    const { scope, provider, timeout } = race();
    const asked = rejectionOf(scope.resolveAsync('db'));
    timeout.fail(timedOut);
    await flush();

    provider.fail(new Error('connection refused'));
    await flush();

    expect(await asked).toBe(timedOut);
  });

  it('can give a fallback, and both services are disposed once', async () => {
    const { app, scope, provider, timeout, released, make } = race();
    const asked = scope.resolveAsync('db');

    timeout.open(make('fallback'));
    expect(await stateOf(asked)).toBe('fulfilled');
    expect((await asked).id).toBe('fallback1');
    provider.open(make('late'));
    await flush();
    expect(released).toEqual(['late1']);

    await app.dispose();
    expect(released).toEqual(['late1', 'fallback1']);
  });

  it('keeps a service that arrives in time open until its owner is disposed', async () => {
    const { app, scope, provider, released, make } = race();
    const asked = scope.resolveAsync('db');

    provider.open(make('db'));
    expect((await asked).id).toBe('db1');
    await flush();
    expect(released).toEqual([]);

    await app.dispose();
    expect(released).toEqual(['db1']);
  });
});

it('gives a late service to its dispose option, and builds the key again on the next call', async () => {
  const slow = gate();
  const closed = [];
  const results = [slow.promise, Promise.resolve('second')];
  const timeouts = [() => Promise.reject(new Error('timed out')), () => gate().promise];
  const app = new Container()
    .registerSingleton('db', () => results.shift(), { dispose: (db) => void closed.push(db) })
    .intercept((_, next) => Promise.race([next(), timeouts.shift()()]));

  expect(await stateOf(app.resolveAsync('db'))).toBe('rejected');
  expect(await app.resolveAsync('db')).toBe('second');
  slow.open('first');
  await flush();

  expect(closed).toEqual(['first']);
  expect(app.resolve('db')).toBe('second');
});

it("fails start() with the interceptor's rejection, though the provider never settles", async () => {
  const timedOut = new Error('timed out');
  const app = new Container()
    .registerSingleton('db', () => gate().promise)
    .intercept((_, next) => Promise.race([next(), Promise.reject(timedOut)]));

  const started = app.start();

  expect(await stateOf(started)).toBe('rejected');
  expect(await rejectionOf(started)).toMatchObject({ code: 'START_FAILED', key: 'db', cause: timedOut });
});
