// The adapter for Hono, on any runtime.
import { belongsToSuccess } from './headers.js';
import type { ScopeOpener } from './request-scope.js';
import { type NodeBindings, textResponse, WebReply, type WorkerContext } from './web-reply.js';

interface HonoContext {
  readonly req: { readonly raw: Request };
  readonly env: NodeBindings | undefined;
  readonly executionCtx: WorkerContext;
  readonly finalized: boolean;
  readonly error: Error | undefined;
  get res(): Response;
  set res(response: Response | undefined);
  status(status: number): void;
}

function workerContextOf(context: HonoContext): WorkerContext | undefined {
  // The getter throws where there is none, which is too slow to try for every request on other runtimes.
  if (globalThis.navigator?.userAgent !== 'Cloudflare-Workers') return undefined;
  try {
    return context.executionCtx;
  } catch {
    return undefined;
  }
}

/** Hono copies the headers of the response that it has into the one that replaces it. */
function resetToServerError(context: HonoContext): void {
  const headers = [...context.res.headers].filter(([name]) => !belongsToSuccess(name));
  context.res = undefined;
  context.res = new Response(null, { status: 500, headers });
  context.status(500);
}

export function honoMiddleware(
  opener: ScopeOpener,
): (context: HonoContext, next: () => Promise<void>) => Promise<Response | void> {
  return async (context, next) => {
    // A routed sub-application may use the middleware too.
    if (opener.find(context)) return void (await next());

    const scope = await opener.openAsync(context);
    if (!scope) return textResponse(503, 'Service Unavailable');
    const reply = new WebReply(scope, context.req.raw, context.env, workerContextOf(context));
    try {
      await scope.run(next);
    } catch (error) {
      await reply.abandon(error);
      throw error;
    }
    // Hono answers this with a 500 once all middleware has returned.
    if (!context.finalized) return reply.abandon(new Error('No handler gave a response.'));
    // Hono has given a thrown error to the error handler already; `next` doesn't reject.
    if (context.error) scope.fail(context.error);

    const failure = await reply.finish(context.res, () => context.error);
    if (!failure) return;
    resetToServerError(context);
    throw failure.error;
  };
}
