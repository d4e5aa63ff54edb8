// `mortise-di/http`: a scope for each request, on every framework.
import { expressHandler, expressMiddleware } from './express.js';
import { fastifyPlugin } from './fastify.js';
import { fetchHandler } from './fetch.js';
import { honoMiddleware } from './hono.js';
import { koaMiddleware } from './koa.js';
import { nodeListener } from './node.js';
import { checkHandler, checkNoArguments, readSettings } from './options.js';
import { ScopeOpener } from './request-scope.js';
import type { AnyContainer, AnyValues, RequestScopes, RequestScopesOptions } from './types.js';
import { streamResponse } from './web-reply.js';

export type { RequestScopes } from './types.js';

/**
 * Opens a scope of `app` for each request, and ends it with the reply. A client never gets a whole success before the
 * scope has been disposed, so a commit that fails is an error. A throw, a failing status or a hang-up fails the scope.
 * @example
 * const scopes = requestScopes(app, { values: (request: FastifyRequest) => ({ requestId: request.id }) });
 * await server.register(scopes.fastify());
 * server.get('/orders', (request) => scopes.of(request).resolve('orders').list());
 */
export function requestScopes<App extends AnyContainer, Req extends object = object, Values extends AnyValues = object>(
  app: App,
  options?: RequestScopesOptions<App, Req, Values>,
): RequestScopes<App, Req>;
export function requestScopes(app: unknown, options?: unknown): Record<keyof RequestScopes<unknown>, unknown> {
  const opener = new ScopeOpener(readSettings(app, options));

  const middleware =
    (name: string, create: (opener: ScopeOpener) => unknown) =>
    (...args: unknown[]): unknown => {
      checkNoArguments(args, name);
      return create(opener);
    };
  const wrapper =
    <Handler>(name: string, wrap: (opener: ScopeOpener, handler: Handler) => unknown) =>
    (handler: Handler): unknown =>
      wrap(opener, checkHandler(handler, name));

  return {
    of: (request: unknown) => opener.findOpen(request).handle,
    stream: (request: unknown, response: unknown) => streamResponse(opener, request, response),
    express: middleware('express', expressMiddleware),
    fastify: middleware('fastify', fastifyPlugin),
    koa: middleware('koa', koaMiddleware),
    hono: middleware('hono', honoMiddleware),
    handler: wrapper('handler', expressHandler),
    node: wrapper('node', nodeListener),
    fetch: wrapper('fetch', fetchHandler),
  };
}
