// Compiled, never run.
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import http2, { type Http2ServerRequest } from 'node:http2';
import express, { type ErrorRequestHandler, type Request as ExpressRequest, type RequestHandler } from 'express';
import Fastify, { type FastifyRequest } from 'fastify';
import { type Context as HonoContext, Hono } from 'hono';
import Koa from 'koa';
import { Container, token } from 'mortise-di';
import { type RequestScopes, requestScopes } from 'mortise-di/http';
import { expectTypeOf } from 'vitest';

const app = new Container()
  .registerValue('port', 80)
  .registerSingleton('pool', async () => ({ size: 1 }))
  .declareScoped<{ user: string; role: 'admin' | 'guest' }>('user', 'role')
  .registerScoped('greeting', ({ user }) => `Hello, ${user}`);

// `of` knows the services, and takes what `values` takes.
const forExpress = requestScopes(app, {
  values: (req: ExpressRequest) => ({ user: req.path, role: 'guest' }),
  failed: (status, req) => status >= 500 && req.xhr,
  onError: (_error, req) => req.originalUrl,
  parent: (req) => (req.xhr ? app.createScope() : undefined),
});
declare const req: ExpressRequest;
expectTypeOf(forExpress.of(req).resolve('greeting')).toEqualTypeOf<string>();
expectTypeOf(forExpress.of(req).resolve('pool')).toEqualTypeOf<{ size: number }>();
// @ts-expect-error No such key.
forExpress.of(req).resolve('greting');
// @ts-expect-error The response in place of the request.
forExpress.of(req.res!);

// `values` is checked against the declared scope values.
// @ts-expect-error Of another type.
requestScopes(app, { values: () => ({ user: 1 }) });
// @ts-expect-error Not declared.
requestScopes(app, { values: () => ({ user: 'ada', usr: 'ada' }) });
// @ts-expect-error A service, not a scope value.
requestScopes(app, { values: () => ({ port: 81 }) });
// @ts-expect-error Not synchronous.
requestScopes(app, { values: async () => ({ user: 'ada' }) });
// @ts-expect-error Not awaited.
requestScopes(app.start());
// @ts-expect-error No such option.
requestScopes(app, { fail: () => true });
requestScopes(await app.start(), { values: () => ({ user: 'ada' }) });
requestScopes(app, { values: (req: ExpressRequest) => (req.xhr ? { user: 'ada' } : {}) });
requestScopes(app.createScope(), {});
requestScopes(new Container<{ user: string }>(), { values: () => ({ user: 'ada' }) });
requestScopes(app as unknown as Container, { values: () => ({ anything: 1 }) });
requestScopes(new Container(), { values: () => ({ [token<number>('id')]: 1 }) });

// Wrapped handlers get their parameters' types from the framework.
const server = express().use(forExpress.express());
server.get(
  '/orders/:id',
  forExpress.handler((req, res, next) => {
    expectTypeOf(req.params.id).toEqualTypeOf<string>();
    expectTypeOf(res).not.toBeAny();
    return req.xhr ? res.json(forExpress.of(req).resolve('greeting')) : next();
  }),
);
declare const handler: RequestHandler;
declare const errorHandler: ErrorRequestHandler;
server.use(forExpress.handler(handler), forExpress.handler(errorHandler));
// @ts-expect-error These scopes are for Express's requests.
new Hono().use(forExpress.hono());

const forNode = requestScopes(app, { values: (req: IncomingMessage) => ({ user: req.url ?? '' }) });
createServer(forNode.node((req, res) => res.end(forNode.of(req).resolve('greeting'))));
createServer().on(
  'request',
  forNode.node((req, res) => req.pipe(res)),
);
const forHttp2 = requestScopes(app, { values: (req: Http2ServerRequest) => ({ user: req.authority }) });
http2.createServer(forHttp2.node((req, res) => res.end(req.authority)));

const forFastify: RequestScopes<typeof app, FastifyRequest> = requestScopes(app, {
  values: (request: FastifyRequest) => ({ user: request.id }),
});
await Fastify()
  .register(forFastify.fastify())
  .get<{ Params: { id: string } }>('/:id', (request) => forFastify.of(request).resolve('greeting'));

const forHono = requestScopes(app, { values: (c: HonoContext) => ({ user: c.req.path }) });
new Hono<{ Variables: { n: number } }>().use(forHono.hono()).get('/:id', (c) => forHono.stream(c, c.text('ok')));

const forFetch = requestScopes(app, { values: (request: Request) => ({ user: request.url }) });
expectTypeOf(forFetch.fetch((request, env: { name: string }) => new Response(request.url + env.name))).toEqualTypeOf<
  (request: Request, env: { name: string }) => Promise<Response>
>();
// @ts-expect-error No response.
forFetch.fetch(() => 'ok');

// With no annotation, any framework will do.
const plain = requestScopes(app);
express().use(plain.express());
new Koa().use(plain.koa());
new Hono().use(plain.hono());
createServer(plain.node((req: IncomingMessage, res: ServerResponse) => req.pipe(res)));
plain.fetch((request: Request) => new Response(request.url));
