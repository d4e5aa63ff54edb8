import type { AddressInfo } from 'node:net';
import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { wiring } from './wiring.js';

vi.stubEnv('PORT', '0');
afterEach(() => void vi.useRealTimers());

async function serve(fork = wiring.fork()) {
  const app = await fork.start();
  onTestFinished(() => app.dispose());
  const { port } = app.resolve('server').address() as AddressInfo;

  async function send(method: string, path: string) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method });
    return response.ok ? response.json() : `${response.status} ${await response.text()}`;
  }
  const pools = () =>
    app.resolve('database').pools.map(({ tenant, isOpen }) => `${tenant} ${isOpen ? 'open' : 'closed'}`);
  return { app, send, pools };
}

it("keeps each tenant's data apart, with one pool for all of a tenant's requests", async () => {
  const { send, pools } = await serve();

  await Promise.all([send('POST', '/acme/website'), send('GET', '/acme'), send('POST', '/globex/shop')]);

  expect(await send('GET', '/acme')).toEqual({ projects: ['website'], invoices: ['website: 5 EUR'] });
  expect(await send('GET', '/globex')).toEqual({ projects: ['shop'], invoices: ['shop: 5 EUR'] });
  expect(pools().sort()).toEqual(['acme open', 'globex open']);
});

it('rolls back the charge for a project that is refused', async () => {
  const { send } = await serve(wiring.fork().override('plan', { price: 9, limit: 1 }));
  await send('POST', '/acme/website');

  expect(await send('POST', '/acme/blog')).toBe('402 The plan allows 1 projects.');
  expect(await send('GET', '/acme')).toEqual({ projects: ['website'], invoices: ['website: 9 EUR'] });
});

it('opens nothing for an unknown tenant', async () => {
  const { send, pools } = await serve();

  expect(await send('GET', '/initech')).toBe('404 There is no such tenant.');
  expect(pools()).toEqual([]);
});

it("closes an idle tenant's pool, and opens another when the tenant returns", async () => {
  const { app, pools } = await serve();
  const tenants = app.resolve('tenants');
  const request = (tenant: string) => tenants.scopeOf(tenant).withScope((scope) => scope.resolveAsync('projects'));
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  await request('acme');
  await request('globex');

  await vi.advanceTimersByTimeAsync(40_000);
  await request('globex');
  await vi.advanceTimersByTimeAsync(40_000);
  expect(pools()).toEqual(['acme closed', 'globex open']);

  await request('acme');
  expect(pools()).toEqual(['acme closed', 'globex open', 'acme open']);
});

it('closes every pool at shutdown', async () => {
  const { app, send } = await serve();
  const database = app.resolve('database');
  await Promise.all([send('GET', '/acme'), send('GET', '/globex')]);

  await app.dispose();

  expect(database.pools.map(({ isOpen }) => isOpen)).toEqual([false, false]);
});
