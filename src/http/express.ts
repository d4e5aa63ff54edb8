// The adapter for Express 4 and 5.
import { emitInScope, type NodeRequest, type NodeResponse, sendText, watchForHangUp } from './connection.js';
import { HeldResponse } from './held-response.js';
import { isShuttingDown, type RequestScope, type ScopeOpener } from './request-scope.js';
import { runHandler } from './run-handler.js';

type Next = (error?: unknown) => void;
type Handler = (...args: unknown[]) => unknown;

interface ExpressRequest extends NodeRequest {
  /** The `next` of the router that is serving the request. */
  readonly next?: Next;
}

/** Express takes a falsy error for "go on to the next handler". */
function asError(thrown: unknown): unknown {
  return thrown || new Error(`${String(thrown)} was thrown in place of an error.`);
}

export function expressMiddleware(
  opener: ScopeOpener,
): (request: ExpressRequest, response: NodeResponse, next: Next) => void {
  return (request, response, next) => {
    // A mounted sub-application may use the middleware too.
    if (opener.find(request)) return next();

    const serve = (scope: RequestScope): void => {
      // `request.next` reaches the error handlers of a nested router, which `next` would skip.
      new HeldResponse(scope, request, response, (error) => (request.next ?? next)(asError(error)));
      emitInScope(scope, request);
      scope.handlerStarted();
      watchForHangUp(scope, request, response);
      next();
      scope.handlerFinished();
    };

    opener.open(request, serve, (error) =>
      isShuttingDown(error) ? sendText(response, 503, 'Service Unavailable') : next(asError(error)),
    );
  };
}

/** `args` are those of a handler, or those of an error handler, which begin with the error. */
function callInScope(opener: ScopeOpener, handler: Handler, args: unknown[], requestIndex: number): void {
  const [request, response, next] = args.slice(requestIndex) as [ExpressRequest, NodeResponse, Next];
  const scope = opener.find(request);
  if (!scope) {
    // An error handler also gets the errors of earlier middleware, and of a scope that didn't open.
    if (requestIndex === 0) opener.findOpen(request);
    const result = handler(...args);
    return void Promise.resolve(result).catch((error) => next(asError(error)));
  }

  const startedAfterReply = scope.replied;
  const passOn = (error: unknown): void => {
    // Express would close the socket, and with it a reply that is still held.
    const isAfterReply = scope.replied && (!startedAfterReply || response.headersSent);
    if (isAfterReply) return scope.report(error);
    scope.fail(error);
    next(asError(error));
  };
  args[requestIndex + 2] = (signal?: unknown): void =>
    signal && signal !== 'route' && signal !== 'router' ? passOn(signal) : next(signal);
  runHandler(scope, () => handler(...args), passOn);
}

export function expressHandler(opener: ScopeOpener, handler: Handler): Handler {
  // Express tells an error handler by its four parameters.
  if (handler.length === 4) {
    return (error, request, response, next) => callInScope(opener, handler, [error, request, response, next], 1);
  }
  return (request, response, next) => callInScope(opener, handler, [request, response, next], 0);
}
