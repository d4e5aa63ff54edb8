// Node's request and response, described by shape, and the connection under them, on HTTP/1 and HTTP/2.
import { belongsToSuccess } from './headers.js';
import type { RequestScope } from './request-scope.js';

interface Emitter {
  on(event: string, listener: (...args: unknown[]) => void): unknown;
  prependListener(event: string, listener: () => void): unknown;
}

interface Socket extends Emitter {
  readonly destroyed?: boolean;
  readonly writable?: boolean;
  destroy(): unknown;
  resetAndDestroy?(): unknown;
}

export interface NodeRequest {
  readonly method?: string;
  readonly httpVersion?: string;
  readonly httpVersionMajor?: number;
  readonly socket?: Socket;
  emit?: (...args: unknown[]) => unknown;
}

export type Method = (this: NodeResponse, ...args: unknown[]) => unknown;

export interface NodeResponse extends Emitter {
  statusCode: number;
  statusMessage: string;
  readonly headersSent: boolean;
  readonly writableEnded: boolean;
  readonly writableFinished: boolean;
  readonly destroyed?: boolean;
  readonly socket?: Socket | null;
  /** On HTTP/2 only. */
  readonly stream?: Emitter & { readonly closed: boolean; readonly destroyed: boolean };
  writeHead: Method;
  flushHeaders: Method;
  write: Method;
  end: Method;
  setHeader: Method;
  appendHeader: Method;
  removeHeader: Method;
  getHeader(name: string): unknown;
  getHeaderNames(): string[];
  listenerCount(event: string): number;
  destroy(error?: Error): unknown;
}

export function isHttp2(request: NodeRequest): boolean {
  return request.httpVersionMajor === 2;
}

/** Whether the client can no longer get a reply. This is known some time before any event says so. */
export function isDisconnected(request: NodeRequest, response: NodeResponse): boolean {
  if (isHttp2(request) && response.stream) return response.stream.closed || response.stream.destroyed;
  const { socket } = request;
  return response.destroyed === true || socket?.destroyed === true || socket?.writable === false;
}

/** The listeners of the responses that are queued on a socket. One listener serves all, or Node warns of a leak. */
const queuedListeners = new WeakMap<Socket, Set<() => void>>();

function listenersOf(socket: Socket): Set<() => void> {
  const known = queuedListeners.get(socket);
  if (known) return known;
  const listeners = new Set<() => void>();
  queuedListeners.set(socket, listeners);
  socket.on('close', () => listeners.forEach((listener) => listener()));
  return listeners;
}

/** Calls `listener` once a response is over, whether or not it was complete; at once, if its client has gone. */
export function onResponseClosed(request: NodeRequest, response: NodeResponse, listener: () => void): void {
  if (isDisconnected(request, response)) return listener();
  // An HTTP/2 response emits "finish" on any close, and for HEAD it may emit nothing. Its stream is reliable.
  // The listener goes first, before Node's own has unpiped the body.
  if (isHttp2(request) && response.stream) return void response.stream.prependListener('close', listener);
  response.on('close', listener);
  if (response.socket || !request.socket) return;
  // A pipelined response has no socket until its turn comes, and until then hears nothing of a hang-up.
  const listeners = listenersOf(request.socket).add(listener);
  response.on('socket', () => listeners.delete(listener));
}

/** What a response has listeners for while a writer waits on it, or a stream is piped to it. */
const STREAMING_EVENTS = ['drain', 'unpipe'];

/** Tells the scope if the client hangs up, and then calls `afterHangUp`. */
export function watchForHangUp(
  scope: RequestScope,
  request: NodeRequest,
  response: NodeResponse,
  afterHangUp?: () => void,
): void {
  onResponseClosed(request, response, () => {
    if (scope.ended) return;
    scope.hangUp();
    afterHangUp?.();
    // A handler that is streaming the body may never finish now: "drain" won't come, and `pipeline` waits for its source.
    if (STREAMING_EVENTS.some((event) => response.listenerCount(event) > 0)) scope.stopWaitingForHandlers();
    response.on('newListener', (event) => STREAMING_EVENTS.includes(event as string) && scope.stopWaitingForHandlers());
  });
}

/** Makes sure that the client can tell a destroyed response from a complete one, as it always can on HTTP/1.1. */
export function makeDestroyVisible(request: NodeRequest, response: NodeResponse): void {
  const { destroy } = response;
  if (isHttp2(request)) {
    // With no error, the stream is closed with NO_ERROR, which clients take for its end.
    response.destroy = (error) =>
      destroy.call(response, error ?? (response.writableFinished ? undefined : new Error('Broken off.')));
  } else if (request.httpVersion === '1.0') {
    // Proxies still speak HTTP/1.0, in which an orderly close is how a body ends.
    response.destroy = (error) => {
      try {
        if (!response.writableFinished) request.socket?.resetAndDestroy?.();
      } catch {
        // Only a plain TCP socket can be reset.
      }
      return destroy.call(response, error);
    };
  }
}

/** Makes a response that was going to be a success into an empty 500, for an error handler to fill in. */
export function resetToServerError(request: NodeRequest, response: NodeResponse): void {
  for (const name of response.getHeaderNames()) if (belongsToSuccess(name)) response.removeHeader(name);
  response.statusCode = 500;
  if (!isHttp2(request)) response.statusMessage = '';
}

export function sendText(response: NodeResponse, status: number, text: string): void {
  response.statusCode = status;
  response.setHeader('content-type', 'text/plain; charset=utf-8');
  response.end(text);
}

/** A request's events come from its socket, outside the scope. Body parsers such as multer go on from there. */
export function emitInScope(scope: RequestScope, request: NodeRequest): void {
  const { emit } = request;
  if (emit) request.emit = (...args) => scope.run(() => emit.apply(request, args));
}
