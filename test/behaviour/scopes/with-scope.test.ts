import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarmAsync, expectRejection, expectThrow, gate, rejectionOf, stateOf } from '../support.js';

const failure = new Error('declined');

const fail = (error = failure) => {
  throw error;
};

function setUp() {
  const outcomes = [];
  const app = new Container()
    .declareScoped('user')
    .registerScoped('tx', () => ({}), { dispose: (_, { failed, error }) => void outcomes.push([failed, error]) });
  return { app, outcomes };
}

describe('withScope', () => {
  it('resolves to what fn gives, with values or without', async () => {
    const { app } = setUp();
    expect(await app.withScope({ user: 'a' }, async (scope) => scope.resolve('user'))).toBe('a');
    expect(await app.withScope(() => 1)).toBe(1);
    expect(await app.withScope(undefined, () => 2)).toBe(2);
  });

  it('disposes of the scope only after fn has settled, and tells disposers that it succeeded', async () => {
    const { app, outcomes } = setUp();
    const work = gate();
    const running = app.withScope(async (scope) => (scope.resolve('tx'), await work.promise, scope));
    expect([await stateOf(running), outcomes]).toEqual(['pending', []]);
    work.open();
    const scope = await running;
    expect(outcomes).toEqual([[false, undefined]]);
    expectThrow(() => scope.resolve('tx'), 'DISPOSED');
  });

  it.each([
    ['throws', failure, () => fail()],
    ['rejects', failure, async () => fail()],
    ['rejects with undefined', undefined, () => Promise.reject(undefined)],
  ])('tells disposers when fn %s, and passes the error on', async (_, error, work) => {
    const { app, outcomes } = setUp();
    await coldAndWarmAsync(async () => {
      expect(await rejectionOf(app.withScope((scope) => (scope.resolve('tx'), work())))).toBe(error);
      expect(outcomes.splice(0)).toEqual([[true, error]]);
    });
  });

  it('gives nested scopes that are still open the same outcome', async () => {
    const { app, outcomes } = setUp();
    await rejectionOf(app.withScope((scope) => (scope.createScope().createScope().resolve('tx'), fail())));
    expect(outcomes).toEqual([[true, failure]]);
  });

  it('waits for an async disposer', async () => {
    const commit = gate();
    const app = new Container().registerScoped('tx', () => ({ dispose: () => commit.promise }));
    const running = app.withScope((scope) => void scope.resolve('tx'));
    expect(await stateOf(running)).toBe('pending');
    commit.open();
    expect(await stateOf(running)).toBe('fulfilled');
  });

  it('waits for a build that fn left in flight, and releases it', async () => {
    const [slow, dispose] = [gate(), vi.fn()];
    const app = new Container().registerScoped('tx', () => slow.promise, { dispose });
    const running = app.withScope((scope) => void scope.resolveAsync('tx'));
    expect(await stateOf(running)).toBe('pending');
    slow.open('tx');
    await running;
    expect(dispose.mock.calls.map(([service]) => service)).toEqual(['tx']);
  });

  it("reports a failed disposer, with fn's error as the cause if it failed too", async () => {
    const stuck = new Error('stuck');
    const app = new Container().registerScoped('tx', () => ({ dispose: () => fail(stuck) }));
    const alone = await expectRejection(
      app.withScope((scope) => scope.resolve('tx')),
      'DISPOSE_FAILED',
    );
    const both = await expectRejection(
      app.withScope((scope) => (scope.resolve('tx'), fail())),
      'DISPOSE_FAILED',
    );
    expect([alone.errors, both.errors]).toEqual([[stuck], [stuck]]);
    expect(both.cause).toBe(failure);
    await expect(app.dispose()).resolves.toBeUndefined();
  });

  it('releases once when fn disposes of the scope itself', async () => {
    const { app, outcomes } = setUp();
    expect(await app.withScope(async (scope) => (scope.resolve('tx'), await scope.dispose(), 'done'))).toBe('done');
    expect(outcomes).toEqual([[false, undefined]]);
  });
});

describe('the outcome given to dispose', () => {
  it.each([
    [undefined, [false, undefined]],
    [{}, [false, undefined]],
    [{ error: undefined }, [false, undefined]],
    [{ error: failure }, [true, failure]],
    [{ error: null }, [true, null]],
  ])('reaches child scopes for %o', async (options, expected) => {
    const { app, outcomes } = setUp();
    app.createScope().resolve('tx');
    await expect(app.dispose(options)).resolves.toBeUndefined();
    expect(outcomes).toEqual([expected]);
  });
});
