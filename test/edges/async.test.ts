import { AsyncLocalStorage } from 'node:async_hooks';
import { Container, lazy } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { expectRejection, expectThrow, flush, gate, ledger, rejectionOf, reportOf } from './support.js';

it('names the whole cycle when a build joins one that waits for it', async () => {
  const app = new Container()
    .registerSingleton('ready', async () => 1)
    .registerSingleton('hen', ({ ready, container }) => container.resolveAsync('nest'))
    .registerSingleton('nest', ({ egg }) => egg)
    .registerSingleton('egg', ({ hen }) => hen);
  const [fromEgg, fromHen] = [app.resolveAsync('egg'), app.resolveAsync('hen')];
  await expectRejection(fromEgg, 'CIRCULAR_DEPENDENCY', ['egg', 'hen', 'nest', 'egg']);
  await expectRejection(fromHen, 'CIRCULAR_DEPENDENCY');
});

it('starts no provider that has an async decorator among others', () => {
  const provider = vi.fn(() => 1);
  const app = new Container()
    .registerSingleton('db', provider)
    .decorate('db', (db) => db)
    .decorate('db', async (db) => db);
  expectThrow(() => app.resolve('db'), 'NOT_READY');
  expect(provider).not.toHaveBeenCalled();
});

it('builds an async transient for each caller', async () => {
  let count = 0;
  const scope = new Container().registerTransient('job', async () => ++count).createScope();
  expect(await Promise.all([scope.resolveAsync('job'), scope.resolveAsync('job')])).toEqual([1, 2]);
});

it('does not join a dropped build whose slot another service has taken', async () => {
  const slow = gate();
  const app = new Container().registerScoped('old', () => slow.promise).registerScoped('other', () => 'other');
  const scope = app.createScope();
  const old = scope.resolveAsync('old');
  app.remove('old').createScope().resolve('other');
  expect(scope.resolve('other')).toBe('other');
  slow.open('old');
  expect([await old, scope.resolve('other')]).toEqual(['old', 'other']);
});

it('keeps what a build in flight uses, after an earlier build has landed', async () => {
  const { released, make } = ledger();
  const [first, second] = [gate(), gate()];
  const app = new Container()
    .registerSingleton('db', () => make('db'))
    .registerSingleton('first', () => first.promise)
    .registerSingleton('second', ({ db }) => second.promise);
  const builds = [app.resolveAsync('first'), app.resolveAsync('second')];
  first.open();
  await builds[0];
  await app.release('db');
  expect(released).toEqual([]);
  second.open();
  await builds[1];
  await app.release('first');
  expect(released).toEqual(['db1']);
});

it("follows a read through a transient's lazy after its owner has awaited", async () => {
  const app = new Container()
    .registerTransient('helper', (getGhost) => ({ getGhost }), [lazy('ghost')])
    .registerSingleton('owner', async ({ helper }) => {
      await flush();
      return helper.getGhost();
    });
  await expectRejection(app.resolveAsync('owner'), 'MISSING_KEY', ['owner', 'helper', 'ghost']);
});

describe('the path of a late read', () => {
  it('names its holder once, when the holder reads after an await', async () => {
    const app = new Container().registerSingleton('api', async (deps) => (await flush(), deps.ghost));
    await expectRejection(app.resolveAsync('api'), 'MISSING_KEY', ['api', 'ghost']);
  });

  it('names the running provider once, when it calls a lazy that it did not get itself', () => {
    const app = new Container();
    const getGhost = app.resolve(lazy('ghost'));
    expectThrow(() => app.registerSingleton('api', () => getGhost()).resolve('api'), 'MISSING_KEY', ['api', 'ghost']);
  });

  it('names a holder once, when it lends its lazy to a dependency while it is built', () => {
    let lent;
    const app = new Container()
      .registerSingleton('inner', () => lent())
      .registerSingleton('outer', (get, container) => ((lent = get), container.resolve('inner')), [
        lazy('ghost'),
        Container,
      ]);
    expectThrow(() => app.resolve('outer'), 'MISSING_KEY', ['outer', 'inner', 'ghost']);
  });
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
      'DISPOSED: Shutdown was aborted before this work ended. Give dispose() a later signal, or end it sooner.',
    );
    expect(await rejectionOf(building)).not.toHaveProperty('cause');
    closing.open();
    await disposing;
    expect(released).toEqual(['db1']);
  });
});

describe.each(['registerSingleton', 'registerScoped'])('those who wait for one build, by %s,', (method) => {
  it('each carry on in the async context of their own call', async () => {
    const trace = new AsyncLocalStorage();
    const connected = gate();
    const app = new Container()[method]('db', () => connected.promise);
    for (const key of ['users', 'orders', 'mail', 'audit']) app.registerScoped(key, () => trace.getStore(), ['db']);
    const scope = app.createScope();
    const first = trace.run('first', () => scope.resolveAsync(['users', 'orders']));
    const second = trace.run('second', () => scope.resolveAsync(['mail', 'audit']));
    trace.run('driver', connected.open);
    expect([...(await first), ...(await second)]).toEqual(['first', 'first', 'second', 'second']);
  });
});

describe('two services of one call that wait for the same scoped build', () => {
  const withDb = () => new Container().registerScoped('db', async () => 'db');

  it('carry on in turn, the first with all that it was holding up', async () => {
    const app = withDb()
      .registerScoped('repo', () => 'repo', ['db'])
      .registerScoped('orders', () => 'orders', ['repo'])
      .registerScoped('audit', (_, orders) => orders(), ['db', lazy('orders')]);
    expect(await app.createScope().resolveAsync(['orders', 'audit'])).toEqual(['orders', 'orders']);
  });

  it("don't see the async context that the other enters", async () => {
    const trace = new AsyncLocalStorage();
    const app = withDb()
      .registerScoped('tenant', () => trace.enterWith('tenant'), ['db'])
      .registerScoped('repo', () => trace.getStore(), ['db']);
    const [, seen] = await trace.run('request', () => app.createScope().resolveAsync(['tenant', 'repo']));
    expect(seen).toBe('request');
  });
});
