import express from 'express';
import Fastify from 'fastify';
import Koa from 'koa';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { fixture, serve } from './support/fixture.js';
import { openKnex } from './support/knex.js';

let knex;
beforeAll(async () => void (knex = await openKnex()));
afterAll(() => knex.destroy());

/** Each handler returns `insert()`, and is answered once the row is there. */
const servers = {
  async Fastify(scopes, insert) {
    const fastify = Fastify();
    await fastify.register(scopes.fastify());
    await fastify.get('/', insert).ready();
    return fastify.server;
  },
  Express: (scopes, insert) =>
    express().use(
      scopes.express(),
      scopes.handler((_req, res) => insert().on('query-response', () => res.end())),
    ),
  Koa: (scopes, insert) =>
    new Koa()
      .use(scopes.koa())
      .use((ctx) => insert().on('query-response', () => (ctx.status = 200)))
      .callback(),
  'node:http': (scopes, insert) => scopes.node((_req, res) => insert().on('query-response', () => res.end())),
};

it.each(Object.keys(servers))('runs a knex insert that a handler returns once, in %s', async (reference) => {
  const { scopes } = fixture();
  const { send } = await serve(await servers[reference](scopes, () => knex('orders').insert({ reference })));
  expect((await send()).status).toBe(200);
  expect(await knex('orders').where({ reference })).toEqual([{ reference }]);
});
