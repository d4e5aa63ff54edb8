import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';

const DEPTH = 20_000;

function nest(prepare = (scope) => scope) {
  const disposed = [];
  const app = new Container()
    .declareScoped('user')
    .registerValue('port', 80)
    .registerSingleton('pool', ({ port }) => ({ port, dispose: () => void disposed.push('pool') }))
    .registerScoped('repo', ({ pool, user }) => ({ pool, user, dispose: () => void disposed.push('repo') }));
  const top = app.createScope({ user: 'ada' });
  let bottom = top;
  for (let depth = 1; depth < DEPTH; depth++) bottom = prepare(bottom.createScope(), depth);
  return { app, top, bottom, disposed };
}

describe('scopes nested 20,000 deep', () => {
  it("resolve the root's services and the top scope's values", async () => {
    const { app, bottom } = nest();

    expect(bottom.resolve('repo')).toMatchObject({ user: 'ada', pool: app.resolve('pool') });
    expect(await bottom.createScope().resolveAsync('repo')).toMatchObject({ user: 'ada' });
    expect([bottom.has('repo'), bottom.has('ghost')]).toEqual([true, false]);
    expect(bottom.keys()).toEqual(app.keys());
    expect(bottom.validate()).toEqual([]);
  });

  it('take registrations at the top and at the bottom', async () => {
    const { top, bottom } = nest();

    top.registerValue('region', 'eu');
    await bottom.registerSingleton('label', ({ region, user }) => `${user} in ${region}`).start();

    expect(bottom.resolve('label')).toBe('ada in eu');
    expect(top.has('label')).toBe(false);
  });

  it('take a registration in every hundredth', () => {
    const { bottom } = nest((scope, depth) => (depth % 100 === 0 ? scope.registerValue('depth', depth) : scope));
    expect(bottom.resolve(['depth', 'port'])).toEqual([DEPTH - 100, 80]);
  });

  it("see the root's override and release()", async () => {
    const { app, bottom, disposed } = nest();
    bottom.resolve('repo');

    await app.override('port', 443).release('pool');

    expect(disposed).toEqual(['repo', 'pool']);
    expect(bottom.resolve('repo').pool.port).toBe(443);
  });

  it('are forked from the bottom', async () => {
    const { bottom, disposed } = nest();

    const fork = bottom.registerValue('region', 'eu').fork();

    expect(fork.resolve(['region', 'port'])).toEqual(['eu', 80]);
    await fork.dispose();
    expect(disposed).toEqual([]);
  });

  it('are disposed from the root, innermost first', async () => {
    const order = [];
    const { app, bottom } = nest((scope, depth) =>
      depth % 1_000 === 0 ? scope.registerValue('depth', depth, { dispose: () => void order.push(depth) }) : scope,
    );

    await app.dispose();

    expect(order).toEqual(Array.from({ length: 19 }, (_, i) => (19 - i) * 1_000));
    expect(() => bottom.resolve('port')).toThrow(expect.objectContaining({ code: 'DISPOSED' }));
  });

  it('are disposed from the bottom, which leaves the rest open', async () => {
    const { top, bottom, disposed } = nest();
    bottom.resolve('repo');

    await bottom.dispose();

    expect(disposed).toEqual(['repo']);
    expect(top.resolve('repo').user).toBe('ada');
  });

  it('let a shutdown wait for a request at the bottom', async () => {
    const { app, bottom, disposed } = nest();
    let finish;
    const request = bottom.withScope((scope) => (scope.resolve('repo'), new Promise((end) => (finish = end))));

    const shutdown = app.dispose();
    await new Promise(setImmediate);
    expect(disposed).toEqual([]);
    finish();
    await Promise.all([request, shutdown]);

    expect(disposed).toEqual(['repo', 'pool']);
  });
});
