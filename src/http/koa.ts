// The adapter for Koa.
import {
  emitInScope,
  isDisconnected,
  type NodeRequest,
  type NodeResponse,
  resetToServerError,
  watchForHangUp,
} from './connection.js';
import { HeldResponse } from './held-response.js';
import type { ScopeOpener } from './request-scope.js';

interface KoaContext {
  readonly req: NodeRequest;
  readonly res: NodeResponse;
  readonly respond?: boolean;
  status: number;
  body: unknown;
  onerror(error: unknown): void;
}

/** Whether Koa can send this body without running more of the application, and without failing. */
function isReadyToSend(body: unknown): boolean {
  if (body === undefined || body === null || typeof body === 'string' || ArrayBuffer.isView(body)) return true;
  // A Node stream, a web stream, or a Blob or Response.
  if (['pipe', 'getReader', 'arrayBuffer'].some((name) => typeof Object(body)[name] === 'function')) return false;
  try {
    JSON.stringify(body);
    return true;
  } catch {
    // Koa will answer 500, as for a BigInt from the database, so nothing may be committed yet.
    return false;
  }
}

export function koaMiddleware(opener: ScopeOpener): (context: KoaContext, next: () => unknown) => Promise<void> {
  return async (context, next) => {
    // A mounted application may use the middleware too.
    if (opener.find(context)) return void (await next());

    const scope = await opener.openAsync(context);
    if (!scope) {
      context.status = 503;
      context.body = 'Service Unavailable';
      return;
    }
    const { req, res } = context;
    new HeldResponse(scope, req, res, (error) => context.onerror(error));
    emitInScope(scope, req);
    scope.handlerStarted();
    watchForHangUp(scope, req, res);
    try {
      await scope.run(next);
    } catch (error) {
      scope.fail(error);
      throw error;
    } finally {
      if (isDisconnected(req, res)) scope.hangUp();
      scope.handlerFinished();
    }

    // A plain success ends the scope here, so that error middleware further out can catch a failed commit.
    // Any other reply ends it when Koa ends the response.
    if (scope.ended || context.respond === false || res.headersSent) return;
    if (!scope.accepts(context.status) || !isReadyToSend(context.body)) return;
    const failure = await scope.endAsync();
    if (!failure) return;
    resetToServerError(req, res);
    context.body = undefined;
    // Koa has just chosen 204, for the missing body.
    context.status = 500;
    throw failure.error;
  };
}
