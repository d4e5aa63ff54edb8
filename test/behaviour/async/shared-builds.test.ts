import { AsyncLocalStorage } from 'node:async_hooks';
import { Container, lazy } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { gate } from '../support.js';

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
