// The adapter for Fastify. Its hooks take callbacks, since a promise for each would slow every request.
import { type NodeRequest, type NodeResponse, onResponseClosed, sendText, watchForHangUp } from './connection.js';
import { belongsToSuccess } from './headers.js';
import { HeldResponse } from './held-response.js';
import { isThenable } from './options.js';
import { isShuttingDown, type RequestScope, type ScopeOpener } from './request-scope.js';

type Done = (error?: unknown) => void;
type Handler = (this: unknown, ...args: unknown[]) => unknown;

interface FastifyRequest {
  readonly raw: NodeRequest;
  readonly routeOptions: { readonly config?: Record<symbol, unknown> };
  /** Set by `@fastify/websocket` on a handshake. */
  readonly ws?: boolean;
  [key: symbol]: Lifecycle | null | undefined;
}

interface FastifyReply {
  readonly raw: NodeResponse;
  readonly sent: boolean;
  code(status: number): FastifyReply;
  send(payload: unknown): unknown;
  getHeaders(): object;
  removeHeader(name: string): unknown;
}

interface Route {
  handler: Handler;
  config?: object;
  preHandler?: unknown;
  readonly websocket?: boolean;
  readonly wsHandler?: unknown;
}

interface FastifyInstance {
  hasRequestDecorator(key: symbol): boolean;
  decorateRequest(key: symbol, value: null): unknown;
  addHook(name: 'onRoute', hook: (route: Route) => void): unknown;
  addHook(name: string, hook: (request: FastifyRequest, reply: FastifyReply, ...rest: never[]) => void): unknown;
}

/** In the `config` of a route whose handler is wrapped. One that was added before the plugin had loaded lacks it. */
const WRAPPED = Symbol('mortise-di.wrapped');

/** Follows one request through Fastify's steps, to know whether its scope has anything to wait for after a hang-up. */
class Lifecycle {
  private readonly held: HeldResponse;
  private isBusy = false;
  private isInHandler = false;

  constructor(
    readonly scope: RequestScope,
    private readonly request: FastifyRequest,
    private readonly reply: FastifyReply,
  ) {
    // The response is held below Fastify, so that every `onSend` hook has run, and can fail, before the commit.
    this.held = new HeldResponse(scope, request.raw, reply.raw, (error) => this.answerError(error));
    this.setBusy(true);
    watchForHangUp(scope, request.raw, reply.raw, () => this.afterHangUp());
  }

  /** Whether hooks or the handler are running, and will lead to a reply or finish even if the client has gone. */
  setBusy(isBusy: boolean): void {
    if (isBusy === this.isBusy) return;
    this.isBusy = isBusy;
    if (isBusy) this.scope.handlerStarted();
    else this.scope.handlerFinished();
  }

  onSend(): void {
    this.held.holdsHeaders = true;
    // A handler that awaits `reply` doesn't finish if the client hangs up now.
    this.scope.stopWaitingForHandlers();
  }

  runHandler(callHandler: () => unknown): unknown {
    const { scope } = this;
    // A hook has answered. `reply.sent` is false again only because the error handler is replacing that answer.
    if (scope.replied) return undefined;
    this.isInHandler = true;
    return scope.run(() => {
      let result: unknown;
      try {
        result = callHandler();
      } catch (error) {
        return this.onThrow(error);
      }
      if (!isThenable(result)) {
        this.setBusy(false);
        return result;
      }
      // Fastify gets this promise in place of the result, as a query builder runs on each `then`.
      return Promise.resolve(result).then(
        (value) => this.onReturn(value),
        (error) => this.onThrow(error),
      );
    });
  }

  /** Ends the scope of a WebSocket handshake. The connection may last for hours, and must not keep a transaction. */
  endBeforeUpgrade(done: Done): void {
    const { scope } = this;
    if (scope.ended) return done();
    scope.end((failure) => {
      if (failure) this.answerError(failure.error);
      else done();
    });
  }

  private onReturn(value: unknown): unknown {
    this.setBusy(false);
    if (!this.scope.replied) return value;
    // Fastify sends the result unless `reply.sent`, which is false while an error handler replaces a held reply.
    return new Promise((resolve) => onResponseClosed(this.request.raw, this.reply.raw, () => resolve(value)));
  }

  private onThrow(error: unknown): unknown {
    if (this.scope.replied) {
      this.scope.report(error);
      return this.onReturn(undefined);
    }
    this.scope.fail(error);
    this.setBusy(false);
    throw error;
  }

  private afterHangUp(): void {
    const { request, reply } = this;
    const willFinish = this.isInHandler
      ? // A handler that writes to `reply.raw` and then awaits `reply` doesn't, unless it has hijacked the reply.
        !reply.raw.headersSent || reply.sent
      : !reply.raw.headersSent && !reply.sent && request.routeOptions.config?.[WRAPPED];
    if (!willFinish) this.scope.stopWaitingForHandlers();
  }

  private answerError(error: unknown): void {
    const { reply } = this;
    if (reply.sent) {
      // The reply was hijacked, so Fastify's error handler is out of reach.
      sendText(reply.raw, 500, 'Internal Server Error');
      return this.scope.report(error);
    }
    for (const name of Object.keys(reply.getHeaders())) if (belongsToSuccess(name)) reply.removeHeader(name);
    reply.code(500).send(asError(error));
  }
}

/** Fastify takes anything else for a payload, or for no error. */
function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error('A value that is no Error was thrown.', { cause: thrown });
}

function addHooks(opener: ScopeOpener, fastify: FastifyInstance): void {
  const key = Symbol('mortise-di.lifecycle');
  fastify.decorateRequest(opener.key, null);
  fastify.decorateRequest(key, null);

  fastify.addHook('onRequest', (request, reply, done: Done) => {
    const serve = (scope: RequestScope): void => {
      request[key] = new Lifecycle(scope, request, reply);
      done();
    };
    opener.open(request, serve, (error) => {
      if (isShuttingDown(error)) reply.code(503).send('Service Unavailable');
      else done(asError(error));
    });
  });

  // A body parser never calls back if the client hung up before it began.
  fastify.addHook('preParsing', (request, _reply, _payload, done: Done) => {
    const { method } = request.raw;
    if (method !== 'GET' && method !== 'HEAD') request[key]?.setBusy(false);
    done();
  });

  fastify.addHook('preValidation', (request, _reply, done: Done) => {
    request[key]?.setBusy(true);
    done();
  });

  fastify.addHook('onError', (request, _reply, error, done: Done) => {
    request[key]?.scope.fail(error);
    done();
  });

  fastify.addHook('onSend', (request, _reply, _payload, done: Done) => {
    request[key]?.onSend();
    done();
  });

  const beforeUpgrade = (request: FastifyRequest, _reply: FastifyReply, done: Done): void => {
    const lifecycle = request[key];
    if (request.ws && lifecycle) lifecycle.endBeforeUpgrade(done);
    else done();
  };

  fastify.addHook('onRoute', (route) => {
    const { handler } = route;
    route.config = { ...route.config, [WRAPPED]: true };
    route.handler = function (...args) {
      // A WebSocket handler's first argument is its socket, which has no lifecycle.
      const lifecycle = (args[0] as FastifyRequest)[key];
      return lifecycle ? lifecycle.runHandler(() => handler.apply(this, args)) : handler.apply(this, args);
    };
    if (route.websocket || route.wsHandler) route.preHandler = [route.preHandler ?? [], beforeUpgrade].flat();
  });
}

export function fastifyPlugin(opener: ScopeOpener): (fastify: FastifyInstance) => Promise<void> {
  const plugin = async (fastify: FastifyInstance): Promise<void> => {
    // The hooks of an enclosing plugin apply here too.
    if (!fastify.hasRequestDecorator(opener.key)) addHooks(opener, fastify);
  };
  // What `fastify-plugin` does: without it, the hooks would apply to no route outside this plugin.
  return Object.assign(plugin, {
    [Symbol.for('skip-override')]: true,
    [Symbol.for('fastify.display-name')]: 'mortise-di',
  });
}
