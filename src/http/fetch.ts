// The adapter for handlers that take a `Request` and give a `Response`: Bun, Deno, Cloudflare Workers and the like.
import { invalidArgument } from './options.js';
import type { ScopeOpener } from './request-scope.js';
import { isResponse, type NodeBindings, textResponse, WebReply, type WorkerContext } from './web-reply.js';

type Handler = (this: unknown, request: Request, ...rest: unknown[]) => unknown;

/** Gives the response, or throws what kept the request from succeeding. */
async function serve(opener: ScopeOpener, request: Request, rest: unknown[], handler: () => unknown): Promise<unknown> {
  // On Bun, a handler that has accepted a WebSocket gives no response.
  const mayUpgrade = request.headers.has('upgrade');
  const scope = await opener.openAsync(request);
  if (!scope) return textResponse(503, 'Service Unavailable');
  const reply = new WebReply(scope, request, rest[0] as NodeBindings | undefined, rest[1] as WorkerContext | undefined);
  let response: unknown;
  try {
    response = await scope.run(async () => handler());
    if (!isResponse(response) && !(mayUpgrade && response === undefined)) {
      throw invalidArgument('The handler of fetch() gave no Response. Return one on every path.');
    }
  } catch (error) {
    await reply.abandon(error);
    throw error;
  }
  const failure = await (isResponse(response) ? reply.finish(response) : reply.endScope());
  if (failure) throw failure.error;
  return response;
}

export function fetchHandler(opener: ScopeOpener, handler: Handler): Handler {
  const wrapped: Handler = function (request, ...rest) {
    return serve(opener, request, rest, () => handler.call(this, request, ...rest)).catch((error) => {
      opener.report(error, request);
      return textResponse(500, 'Internal Server Error');
    });
  };
  // Deno passes only as many arguments as a handler declares.
  return Object.defineProperty(wrapped, 'length', { value: Math.max(handler.length, 1) });
}
