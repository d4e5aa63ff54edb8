// The adapter for `node:http`, `node:https` and the compatibility API of `node:http2`.
import {
  emitInScope,
  type NodeRequest,
  type NodeResponse,
  resetToServerError,
  sendText,
  watchForHangUp,
} from './connection.js';
import { HeldResponse } from './held-response.js';
import { isShuttingDown, type RequestScope, type ScopeOpener } from './request-scope.js';
import { runHandler } from './run-handler.js';

type Listener = (this: unknown, request: NodeRequest, response: NodeResponse, ...rest: unknown[]) => unknown;

export function nodeListener(opener: ScopeOpener, handler: Listener): Listener {
  return function (request, response, ...rest) {
    const answerError = (error: unknown): void => {
      if (response.headersSent) {
        response.destroy();
      } else {
        resetToServerError(request, response);
        sendText(response, 500, 'Internal Server Error');
      }
      opener.report(error, request);
    };

    const serve = (scope: RequestScope): void => {
      new HeldResponse(scope, request, response, answerError);
      emitInScope(scope, request);
      const callHandler = (): unknown => {
        watchForHangUp(scope, request, response);
        return handler.call(this, request, response, ...rest);
      };
      runHandler(scope, callHandler, (error) => (scope.replied ? scope.report(error) : answerError(error)));
    };

    opener.open(request, serve, (error) =>
      isShuttingDown(error) ? sendText(response, 503, 'Service Unavailable') : answerError(error),
    );
  };
}
