// The types that users of `mortise-di/http` see. Frameworks are described by shape, so none has to be installed.
import type { Container, ScopeOf, ServicesOf } from '../index.js';

/** The names that a scope of `App` may be given: those from `declareScoped`, or any that was declared up front. */
type ValueNames<App> =
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  App extends Container<infer Declarations, infer Entries, infer State>
    ? string extends keyof ServicesOf<App>
      ? string
      : keyof Declarations | (Entries extends { declaredName: infer Name } ? Name : never)
    : never;

/** Any object. As a constraint, it keeps a literal such as `'admin'` from widening, and leaves arrays writable. */
export type AnyValues = object | { [name: string]: Literal };
type Literal = '' | 0 | boolean | Literal[] | AnyValues;

/** What `values` must return, given that it returns `Values`. */
type CheckedValues<App, Values> = {
  readonly [Name in keyof Values]: Name extends ValueNames<App> & keyof ServicesOf<App>
    ? ServicesOf<App>[Name]
    : Name extends string
      ? `"${Name}" is not a scope value: declare it with declareScoped`
      : unknown;
};

/**
 * The options of `requestScopes`. `Req` is what handlers get: the request, or in Koa and Hono the context.
 * @example
 * requestScopes(app, { values: (req: Request) => ({ requestId: randomUUID() }), failed: (status) => status >= 500 });
 */
export interface RequestScopesOptions<App, Req, Values> {
  /**
   * Gives the scope values of a request, synchronously. Annotate its parameter, and the other options and `of` are typed.
   * @example
   * requestScopes(app, { values: (request: FastifyRequest) => ({ requestId: request.id }) });
   */
  values?: ((request: Req) => Values & CheckedValues<App, Values>) | undefined;
  /**
   * Tells whether a reply with this status fails the scope. By default, 400 and above do.
   * @example
   * requestScopes(app, { failed: (status) => status >= 500 });
   */
  failed?: ((status: number, request: Req) => boolean) | undefined;
  /**
   * Gets the errors that no error handler can, such as a failed rollback. By default they go to `console.error`.
   * @example
   * requestScopes(app, { onError: (error, request: FastifyRequest) => request.log.error(error) });
   */
  onError?: ((error: unknown, request: Req) => unknown) | undefined;
  /**
   * Gives the scope of the app, such as a tenant's, in which to open the request's. `undefined` means the app itself.
   * @example
   * requestScopes(app, { parent: (req: Request) => tenantScopes.get(req.hostname) });
   */
  parent?: ((request: Req) => AnyContainer | undefined) | undefined;
}

/** Any container or scope, whatever it holds. */
export interface AnyContainer {
  readonly withScope: unknown;
  readonly createScope: unknown;
}

/** The type of `res` where the compiler can't infer Node's own, as inside `createServer(…)`. Annotate it for more. */
interface BasicResponse {
  statusCode: number;
  setHeader(name: string, value: number | string | readonly string[]): unknown;
  writeHead(status: number, headers?: Record<string, number | string | string[]>): this;
  write(chunk: string | Uint8Array): boolean;
  end(chunk?: string | Uint8Array): unknown;
}

/** A fetch `Response`. It is described by shape, so that the types need neither the DOM library nor Node's. */
interface ResponseLike {
  readonly status: number;
  readonly headers: object;
}

/**
 * Opens a scope for each request, and ends it with the reply. Mount one of the adapters, then call `of` in handlers.
 * @example
 * function addRoutes(server: FastifyInstance, scopes: RequestScopes<typeof app, FastifyRequest>) {
 *   server.get('/orders', (request) => scopes.of(request).resolve('orders').list());
 * }
 */
export interface RequestScopes<App, Req = object> {
  /**
   * Gives the scope of a request. Before the middleware has run, and after the scope has ended, it is `SCOPE_REQUIRED`.
   * @example
   * const orders = scopes.of(req).resolve('orders');
   */
  of(request: Req): ScopeOf<App>;
  /**
   * Gives the middleware for Express 4 or 5. Mount it after compression and sessions, and before routes.
   * @example
   * server.use(scopes.express());
   */
  express(): (request: Req, response: object, next: (error?: unknown) => void) => void;
  /**
   * Wraps an Express handler, middleware or error handler. The scope then fails if it throws or calls `next(error)`,
   * whatever the error handler answers, and stays open for it after a hang-up.
   * @example
   * server.post('/orders', scopes.handler(async (req, res) => res.json(await scopes.of(req).resolve('orders').place())));
   */
  handler<Handler extends (...args: never[]) => unknown>(handler: Handler): Handler;
  /**
   * Gives the plugin for Fastify. Await its registration before you add routes.
   * @example
   * await server.register(scopes.fastify());
   */
  fastify(): (instance: object) => Promise<void>;
  /**
   * Gives the middleware for Koa. Mount it after error handling, compression and sessions, and before routes.
   * @example
   * koa.use(scopes.koa());
   */
  koa(): (context: Req, next: () => Promise<unknown>) => Promise<void>;
  /**
   * Gives the middleware for Hono, on any runtime.
   * @example
   * hono.use(scopes.hono());
   */
  hono(): (context: Req, next: () => Promise<void>) => Promise<void>;
  /**
   * Wraps a request listener of `node:http`, `node:https` or `node:http2`. An error is a 500, and goes to `onError`.
   * @example
   * server.on('request', scopes.node((req, res) => res.end(scopes.of(req).resolve('greeting'))));
   */
  node<Given extends Req = Req, Res extends object = BasicResponse>(
    handler: (request: Given, response: Res) => unknown,
  ): (request: Given, response: Res) => void;
  /**
   * Wraps a handler that takes a `Request` and gives a `Response`. An error is a 500, and goes to `onError`.
   * @example
   * export default { fetch: scopes.fetch((request) => Response.json(scopes.of(request).resolve('orders').list())) };
   */
  fetch<Rest extends unknown[], Res extends ResponseLike | undefined, Given extends Req = Req>(
    handler: (request: Given, ...rest: Rest) => Res | PromiseLike<Res>,
  ): (request: Given, ...rest: Rest) => Promise<Res>;
  /**
   * Keeps the scope of a Hono or fetch handler open until the body of `response` has been produced. Return the result.
   * Its body must be read or cancelled, as a server does; until then, shutdown waits for the scope.
   * @example
   * return scopes.stream(request, new Response(scopes.of(request).resolve('orders').exportAsCsv()));
   */
  stream<Res extends ResponseLike>(request: Req, response: Res): Res;
}
