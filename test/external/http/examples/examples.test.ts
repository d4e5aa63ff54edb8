// Runs the code that docs/http.md quotes.
import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { stored } from './app.js';
import { server as express } from './express.js';
import { server as fastify } from './fastify.js';
import worker from './fetch.js';
import { server as hono } from './hono.js';
import { server as koa } from './koa.js';

async function post(listener: RequestListener) {
  const server = createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}/orders`, { method: 'POST' });
}

beforeEach(() => void (stored.length = 0));

it.each(
  Object.entries({
    Express: () => post(express),
    Fastify: () => fastify.inject({ method: 'POST', url: '/orders' }),
    Koa: () => post(koa.callback()),
    Hono: () => hono.request('/orders', { method: 'POST' }),
    fetch: () => worker.fetch(new Request('http://localhost/', { method: 'POST' })),
  }),
)('stores an order in %s', async (_name, send) => {
  const order = await (await send()).json();
  expect(stored.map((id) => ({ id }))).toEqual([order]);
});

it('commits at the end of a streamed body', async () => {
  const csv = await (await worker.fetch(new Request('http://localhost/'))).text();
  expect(stored).toEqual([csv]);
});

it('commits nothing when the producer of server-sent events throws', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  await expect((await hono.request('/events')).text()).rejects.toThrow('The export failed.');
  expect(stored).toEqual([]);
});
