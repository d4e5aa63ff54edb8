import Fastify, { type RouteHandlerMethod } from 'fastify';
import { expect, it } from 'vitest';
import { scopePerRequest } from './fastify.js';
import { listen, outcome, query } from './support/harness.js';
import { transactions } from './support/transaction.js';

const styles: Record<string, RouteHandlerMethod> = {
  'returns its body': (request) => query(request.scope, 'insert'),
  'replies later, from a callback': (request, reply) => {
    setTimeout(() => reply.send(query(request.scope, 'insert')), 10);
  },
  'returns the reply': async (request, reply) => reply.send(query(request.scope, 'insert')),
};

it.each(Object.entries(styles))('leaves alone a Fastify handler that %s', async (_style, handler) => {
  const server = Fastify();
  scopePerRequest(server);
  await server.register(async (plugin) => void plugin.post('/', handler)).ready();
  const { post } = await listen(server.server);
  expect(await (await post()).text()).toBe('insert');
  expect(await outcome()).toEqual(['insert', 'commit']);
});

it("works under Fastify's inject, which has no real socket", async () => {
  transactions.length = 0;
  const server = Fastify();
  scopePerRequest(server);
  server.get('/', (request) => query(request.scope, 'select'));
  expect((await server.inject('/')).body).toBe('select');
  expect(await outcome()).toEqual(['select', 'commit']);
});
