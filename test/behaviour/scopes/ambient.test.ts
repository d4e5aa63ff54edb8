import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, optional } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { expectThrow, flush, gate, ledger } from '../support.js';

const base = (context = new AsyncLocalStorage()) =>
  new Container({ context })
    .declareScoped('id')
    .registerSingleton('current', (get) => get, [ambient('id')])
    .registerSingleton('maybe', (get) => get, [ambient(optional('id'))]);

describe('ambient', () => {
  it('is no captive, and follows each request across awaits', async () => {
    const app = await base().start();
    const current = app.resolve('current');
    const gates = [gate(), gate()];
    const requests = gates.map(({ promise }, id) =>
      app.withScope({ id }, async () => [current(), await promise, current()]),
    );
    gates[1].open('b');
    gates[0].open('a');
    expect(await Promise.all(requests)).toEqual([
      [0, 'a', 0],
      [1, 'b', 1],
    ]);
  });

  it('needs an active scope, unless optional', () => {
    const app = base();
    app.createScope({ id: 1 });
    expect(expectThrow(app.resolve('current'), 'SCOPE_REQUIRED').key).toBe('id');
    expect(app.resolve('maybe')()).toBeUndefined();
  });

  it('needs the active scope to have the value, unless optional', async () => {
    const app = base();
    await app.withScope(() => {
      expect(expectThrow(app.resolve('current'), 'MISSING_SCOPE_VALUE').key).toBe('id');
      expect(app.resolve('maybe')()).toBeUndefined();
    });
  });

  it('uses the innermost scope, and returns to the outer one', async () => {
    const app = base();
    const current = app.resolve('current');
    const seen = await app.withScope({ id: 'outer' }, async (scope) => [
      await scope.withScope({ id: 'inner' }, current),
      current(),
    ]);
    expect(seen).toEqual(['inner', 'outer']);
  });

  it('builds a scoped service in the active scope, which releases it', async () => {
    const { released, make } = ledger();
    const app = base().registerScoped('tx', () => make('tx'));
    const getTx = app.resolve(ambient('tx'));
    await app.withScope((scope) => expect(getTx()).toBe(scope.resolve('tx')));
    await app.withScope(() => expect(getTx().id).toBe('tx2'));
    expect(released).toEqual(['tx1', 'tx2']);
  });

  it('is DISPOSED for work that outlives its scope', async () => {
    const app = base();
    const later = gate();
    const [straggler] = await app.withScope({ id: 1 }, () => [later.promise.then(app.resolve('current'))]);
    later.open();
    await expect(straggler).rejects.toMatchObject({ code: 'DISPOSED' });
  });

  it('gives undefined, if optional, to work that outlives its scope', async () => {
    const app = base();
    const later = gate();
    const [straggler] = await app.withScope({ id: 1 }, () => [later.promise.then(app.resolve('maybe'))]);
    later.open();
    expect(await straggler).toBeUndefined();
  });

  it('works in a fork, which does not see the active scope of the original', async () => {
    const app = base();
    const fork = app.fork();
    expect(await fork.withScope({ id: 1 }, () => fork.resolve('current')())).toBe(1);
    expect(await app.withScope({ id: 1 }, () => fork.resolve('maybe')())).toBeUndefined();
  });
});

describe('run', () => {
  it('makes a scope active, returns what fn gives, and does not dispose', async () => {
    const app = base();
    const [scope, current] = [app.createScope({ id: 1 }), app.resolve('current')];
    expect(scope.run(current)).toBe(1);
    expect(await scope.run(async () => (await flush(), current()))).toBe(1);
    expect([scope.resolve('id'), app.resolve('maybe')()]).toEqual([1, undefined]);
  });

  it('needs a context', () => {
    const error = expectThrow(() => new Container().createScope().run(() => 1), 'INVALID_ARGUMENT');
    expect(error.message).toContain('context');
  });
});

describe('a singleton first asked for inside a request', () => {
  it('is built with no scope active, in every step', async () => {
    const seen = [];
    const app = base()
      .registerTransient('helper', async ({ maybe }) => seen.push(maybe()))
      .registerSingleton(
        'poller',
        async ({ maybe, helper }) => (seen.push(maybe()), await flush(), seen.push(maybe())),
        {
          init: (_, { maybe }) => void seen.push(maybe()),
        },
      )
      .registerScoped('page', ({ poller, maybe }) => maybe());
    expect(await app.withScope({ id: 1 }, (scope) => scope.resolveAsync('page'))).toBe(1);
    expect(seen).toEqual(Array(4).fill(undefined));
  });

  it('does not hand the request on to work that it starts', async () => {
    const app = base().registerSingleton('poller', ({ maybe }) => ({ tick: flush().then(maybe) }));
    expect(await app.withScope({ id: 1 }, (scope) => scope.resolve('poller').tick)).toBeUndefined();
  });
});
