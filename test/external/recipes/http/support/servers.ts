import { createServer, type Server } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { getRequestListener } from '@hono/node-server';
import express, { type ErrorRequestHandler } from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import * as forExpress from '../express.js';
import * as forFastify from '../fastify.js';
import * as forHono from '../hono.js';
import * as forKoa from '../koa.js';
import type { Scope } from '../open-scope.js';

export interface Answer {
  status: 200 | 404 | 500;
  body: string | Readable;
}

/** One route and one error handler, in terms that every framework can serve. */
export interface Site {
  before?(): Promise<void>;
  handle(scope: Scope): Promise<Answer>;
  onError(scope: Scope): Promise<Answer>;
}

export function koaServer(site: Site, middleware = forKoa.scopePerRequest): Server {
  const koa = new Koa<{ scope: Scope }>();
  koa.silent = true;
  koa.use(async (ctx, next) => {
    await site.before?.();
    await next().catch(async () => Object.assign(ctx, await site.onError(ctx.state.scope)));
  });
  koa.use(middleware);
  koa.use(async (ctx) => Object.assign(ctx, await site.handle(ctx.state.scope)));
  return createServer(koa.callback());
}

function expressServer(site: Site): Server {
  const send = (res: express.Response, { status, body }: Answer) =>
    typeof body === 'string' ? res.status(status).send(body) : pipeline(body, res.status(status)).catch(() => {});
  const onError: ErrorRequestHandler = async (_error, _req, res, _next) =>
    send(res, await site.onError(res.locals.scope));
  const server = express();
  server.use(async (_req, _res, next) => next(await site.before?.()));
  server.use(forExpress.scopePerRequest, express.json());
  server.post(
    '/',
    forExpress.scoped(async (_req, res) => void send(res, await site.handle(res.locals.scope))),
  );
  server.use(onError);
  return createServer(server);
}

async function fastifyServer(site: Site): Promise<Server> {
  const server = Fastify();
  server.addHook('onRequest', async () => site.before?.());
  forFastify.scopePerRequest(server);
  server.post('/', async (request, reply) => {
    const { status, body } = await site.handle(request.scope);
    reply.code(status);
    return body;
  });
  server.setErrorHandler(async (_error, request, reply) => {
    const { status, body } = await site.onError(request.scope);
    reply.code(status);
    return body;
  });
  await server.ready();
  return server.server;
}

function honoServer(site: Site): Server {
  const respond = ({ status, body }: Answer) =>
    new Response(typeof body === 'string' ? body : Readable.toWeb(body), { status });
  const hono = new Hono<forHono.Env>();
  hono.use(async (_c, next) => {
    await site.before?.();
    await next();
  });
  hono.use(forHono.scopePerRequest);
  hono.post('/', async (c) => respond(await site.handle(c.var.scope)));
  hono.onError(async (_error, c) => respond(await site.onError(c.var.scope)));
  return createServer(getRequestListener(hono.fetch));
}

export const frameworks = { Express: expressServer, Fastify: fastifyServer, Koa: koaServer, Hono: honoServer };
