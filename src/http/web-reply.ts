// Ends a scope with a `Response`. Hono and fetch handlers share these rules.
import { isDisconnected, type NodeRequest, type NodeResponse, onResponseClosed } from './connection.js';
import { invalidArgument } from './options.js';
import { type Failure, hangUpError, type RequestScope, type ScopeOpener } from './request-scope.js';
import { StreamedBody } from './streamed-body.js';

/** What `@hono/node-server` passes beside a request. A WebSocket handshake has no `outgoing`. */
export interface NodeBindings {
  readonly incoming?: NodeRequest;
  readonly outgoing?: NodeResponse;
}

/** The execution context of Cloudflare Workers. */
export interface WorkerContext {
  waitUntil?(work: Promise<unknown>): void;
}

const replies = new WeakMap<RequestScope, WebReply>();

export function textResponse(status: number, text: string): Response {
  return new Response(text, { status, headers: { 'content-type': 'text/plain; charset=utf-8' } });
}

/** By shape, since `@hono/node-server` replaces the global class, and `fetch` goes on giving the original. */
export function isResponse(value: unknown): value is Response {
  return typeof (value as Partial<Response> | undefined)?.status === 'number' && 'headers' in (value as object);
}

export class WebReply {
  /** Every body that was passed to `scopes.stream`, oldest first. */
  private readonly bodies: StreamedBody[] = [];
  private readonly method: string;
  private readonly signal: AbortSignal;
  private readonly bindings: NodeBindings | undefined;
  private releaseWorker: (() => void) | undefined = undefined;

  constructor(
    private readonly scope: RequestScope,
    request: Request,
    bindings: NodeBindings | undefined,
    worker: WorkerContext | undefined,
  ) {
    // Read now: Deno and Bun close a request when it is upgraded to a WebSocket.
    this.method = request.method;
    this.signal = request.signal;
    // A Worker's bindings come in the same place, and may have any name.
    this.bindings = typeof bindings?.incoming?.httpVersionMajor === 'number' ? bindings : undefined;
    replies.set(scope, this);
    // workerd drops a request's work when its client hangs up, and would never run the disposers.
    worker?.waitUntil?.(new Promise<void>((resolve) => (this.releaseWorker = resolve)));
  }

  stream(response: Response): Response {
    if (!response.body) return response;
    const body = new StreamedBody(this.scope, response.body);
    this.bodies.push(body);
    return new Response(body.stream, response);
  }

  /** Fails the scope, for a handler that gave no response. */
  async abandon(error: unknown): Promise<void> {
    this.scope.fail(error);
    await this.endScope();
  }

  /**
   * Ends the scope, or leaves that to a streamed body. With a failure, the response must not be sent.
   * `lateError` is asked at the end of the body, for an error that its producer has recorded elsewhere.
   */
  async finish(response: Response, lateError?: () => unknown): Promise<Failure | undefined> {
    const { scope } = this;
    // Deno aborts the signal of a request that it upgrades.
    if (response.status !== 101 && this.hasHungUp()) scope.fail(hangUpError());
    // `Response.error()` has the status 0.
    if (response.status === 0) scope.fail(new Error('The request was answered with a network error.'));
    const isSuccess = scope.recordStatus(response.status);

    // A server may drop the body of a reply to HEAD without cancelling it.
    const body = this.method === 'HEAD' ? undefined : this.bodies.filter((each) => each.feeds(response)).at(-1);
    if (!body) {
      const failure = await this.endScope();
      if (failure) this.discard(response);
      return failure;
    }
    body.becomeReply(response, async () => {
      const error = isSuccess ? lateError?.() : undefined;
      if (error) scope.fail(error);
      if (this.hasHungUp()) scope.fail(hangUpError());
      return (await this.endScope()) ?? (error ? { error } : undefined);
    });
    // A server may neither read nor cancel the body for a client that has gone.
    this.onHangUp(() => void body.cancel(this.signal.reason));
    return undefined;
  }

  /** Ends the scope now, and cancels any body that is still being produced. */
  async endScope(): Promise<Failure | undefined> {
    for (const body of this.bodies) void body.cancel(undefined);
    const failure = await this.scope.endAsync();
    this.releaseWorker?.();
    return failure;
  }

  /** Frees what is behind a success that won't be sent, such as a proxied connection. */
  private discard(response: Response): void {
    if (response.body && !response.body.locked) response.body.cancel().catch((error) => this.scope.report(error));
    // `@hono/node-server` would upgrade a handshake whatever its status.
    if (this.bindings?.incoming && !this.bindings.outgoing) this.bindings.incoming.socket?.destroy();
  }

  // On Node the signal misses a pipelined request, so the connection is asked too.
  private hasHungUp(): boolean {
    const { incoming, outgoing } = this.bindings ?? {};
    return this.signal.aborted || (!!incoming && !!outgoing && isDisconnected(incoming, outgoing));
  }

  private onHangUp(listener: () => void): void {
    if (this.hasHungUp()) return listener();
    this.signal.addEventListener('abort', listener);
    const { incoming, outgoing } = this.bindings ?? {};
    if (incoming && outgoing) onResponseClosed(incoming, outgoing, listener);
  }
}

export function streamResponse(opener: ScopeOpener, request: unknown, response: unknown): Response {
  if (!isResponse(response)) {
    throw invalidArgument('The second argument of stream() is not a Response. Call scopes.stream(request, response).');
  }
  const reply = replies.get(opener.findOpen(request));
  if (reply) return reply.stream(response);
  throw invalidArgument(
    'stream() is for Hono and fetch handlers. Here the scope waits for any stream: send it as it is.',
  );
}
