// Ends a scope with the reply on a Node response, and holds back what would complete a success until the scope has
// been disposed: `end`, the write that reaches `Content-Length`, and the headers of a reply that has no body.
import { refuseHeaders, SentAppearance } from './appear-sent.js';
import {
  isDisconnected,
  isHttp2,
  makeDestroyVisible,
  type Method,
  type NodeRequest,
  type NodeResponse,
  resetToServerError,
} from './connection.js';
import { byteLength, hasNoBody, headersByName, parseLength } from './headers.js';
import type { Failure, RequestScope } from './request-scope.js';

interface HeldCall {
  readonly method: Method;
  readonly args: unknown[];
}

function isChunk(value: unknown): value is string | Uint8Array {
  return typeof value === 'string' || ArrayBuffer.isView(value);
}

function callbackIn(args: unknown[]): (() => void) | undefined {
  return args.find((arg) => typeof arg === 'function') as (() => void) | undefined;
}

export class HeldResponse {
  /** Holds `writeHead` too, so that an error handler can still answer. For frameworks that call it before each `end`. */
  holdsHeaders = false;
  /** Whether the headers announce a success; `undefined` until they are written. */
  private announcesSuccess: boolean | undefined = undefined;
  /** A `Content-Length` that was passed to `writeHead`, which `getHeader` may not know. */
  private lengthInHead: unknown = undefined;
  private bytesWritten = 0;
  private bodyIsComplete = false;
  private heldCalls: HeldCall[] = [];
  /** Set for as long as something is held. */
  private appearance: SentAppearance | undefined = undefined;

  /** `answerError` gets a failed disposal, with the response reset to an empty 500. */
  constructor(
    private readonly scope: RequestScope,
    private readonly request: NodeRequest,
    private readonly response: NodeResponse,
    private readonly answerError: (error: unknown) => void,
  ) {
    const { writeHead, flushHeaders, write, end } = response;
    response.writeHead = (...args) => this.writeHead(writeHead, args);
    response.flushHeaders = (...args) => this.flushHeaders(flushHeaders, args);
    response.write = (...args) => this.write(write, args);
    response.end = (...args) => this.end(end, args);
    makeDestroyVisible(request, response);
  }

  private writeHead(method: Method, args: unknown[]): unknown {
    const { scope, response } = this;
    if (this.appearance) refuseHeaders();
    // Node's own `write` and `end` come through here too.
    if (scope.ended || this.announcesSuccess !== undefined) return method.apply(response, args);

    const status = Number(args[0]);
    const hasMessage = typeof args[1] === 'string';
    const headers = headersByName(hasMessage ? args[2] : (args[2] ?? args[1]));
    if (!this.holdsHeaders) {
      for (const name in headers) if (name.toLowerCase() === 'content-length') this.lengthInHead = headers[name];
    }
    // HTTP/2 sends headers at once, where HTTP/1 keeps them for the first write.
    const wantsHold = this.holdsHeaders || (isHttp2(this.request) && this.endsWithHeaders(status));
    if (wantsHold && status >= 200 && status < 600 && scope.accepts(status)) {
      // Set now, so that an invalid header throws before anything is committed.
      for (const name in headers) response.setHeader(name, headers[name]);
      response.statusCode = status;
      this.announcesSuccess = true;
      this.hold(method, hasMessage ? [status, args[1]] : [status]);
      return response;
    }
    const result = method.apply(response, args);
    this.announcesSuccess = scope.recordStatus(status);
    return result;
  }

  private flushHeaders(method: Method, args: unknown[]): unknown {
    if (this.appearance && (this.scope.replied || this.bodyIsComplete)) return undefined;
    if (!this.scope.ended && this.beginReply() && this.endsWithHeaders(this.response.statusCode)) {
      return this.completeSuccess(method, args);
    }
    this.sendHeldCalls();
    return method.apply(this.response, args);
  }

  private write(method: Method, args: unknown[]): unknown {
    const { request, response } = this;
    const [chunk, encoding] = args;
    // Node throws for anything else.
    if (!isChunk(chunk)) return method.apply(response, args);
    if (this.appearance && this.scope.replied) {
      this.hold(method, args);
      return true;
    }
    if (!this.scope.ended && this.beginReply()) {
      if (!hasNoBody(request.method, response.statusCode)) {
        const length = this.declaredLength();
        if (length !== Infinity) this.bytesWritten += byteLength(chunk, encoding);
        if (this.bytesWritten >= length) this.bodyIsComplete = true;
      } else if (isHttp2(request)) {
        this.completeSuccess(method, args);
        return true;
      }
    }
    if (this.bodyIsComplete && (this.appearance || !this.scope.ended)) return this.holdLastWrite(method, chunk, args);
    this.sendHeldCalls();
    return method.apply(response, args);
  }

  private end(method: Method, args: unknown[]): unknown {
    const { scope, request, response } = this;
    const [chunk] = args;
    if (chunk && typeof chunk !== 'function' && !isChunk(chunk)) return method.apply(response, args);
    if (this.appearance && this.scope.replied) {
      this.hold(method, args).writableEnded = true;
      return response;
    }
    if (isDisconnected(request, response)) scope.hangUp();
    if (!scope.ended && this.beginReply()) {
      this.completeSuccess(method, args).writableEnded = true;
      return response;
    }
    this.scope.replied = true;
    try {
      this.sendHeldCalls();
      return method.apply(response, args);
    } finally {
      scope.end();
    }
  }

  /** Notes that the headers are fixed from here on, and tells whether they announce a success. */
  private beginReply(): boolean {
    return (this.announcesSuccess ??= this.scope.recordStatus(this.response.statusCode));
  }

  private declaredLength(): number {
    return parseLength(this.lengthInHead ?? this.response.getHeader('content-length'));
  }

  private endsWithHeaders(status: number): boolean {
    return hasNoBody(this.request.method, status) || this.declaredLength() === 0;
  }

  private hold(method: Method, args: unknown[]): SentAppearance {
    this.heldCalls.push({ method, args });
    return (this.appearance ??= new SentAppearance(this.request, this.response));
  }

  /** The writer is told that the write is done, or it might never call `end`, for which the scope waits. */
  private holdLastWrite(method: Method, chunk: string | Uint8Array, args: unknown[]): boolean {
    const callback = callbackIn(args);
    // Once it has been called back, the writer may reuse its buffer.
    const kept = callback && typeof chunk !== 'string' ? new Uint8Array(chunk) : chunk;
    this.hold(method, typeof args[1] === 'string' ? [kept, args[1]] : [kept]);
    if (callback) queueMicrotask(callback);
    return true;
  }

  /** Holds the call that completes a reply which began as a success, and ends the scope. */
  private completeSuccess(method: Method, args: unknown[]): SentAppearance {
    const appearance = this.hold(method, args);
    this.scope.replied = true;
    if (this.scope.recordStatus(this.response.statusCode)) {
      this.scope.end((failure) => this.onScopeClosed(failure));
    } else {
      // The request failed after its headers were written, so they can no longer say so.
      this.scope.end();
      this.breakOff(this.heldCalls);
    }
    return appearance;
  }

  private onScopeClosed(failure: Failure | undefined): void {
    const calls = this.heldCalls;
    try {
      if (!failure) return this.sendHeldCalls();
      const endWasCalled = this.appearance?.writableEnded;
      this.stopHolding();
      // A writer that has yet to call `end` would cut into the error handler's answer.
      if (this.response.headersSent || !endWasCalled) throw failure.error;
      resetToServerError(this.request, this.response);
      this.answerError(failure.error);
      this.callBack(calls);
    } catch (error) {
      this.breakOff(calls);
      this.scope.report(error);
    }
  }

  private stopHolding(): void {
    this.appearance?.remove();
    this.appearance = undefined;
    this.heldCalls = [];
  }

  private sendHeldCalls(): void {
    if (!this.appearance) return;
    const calls = this.heldCalls;
    this.stopHolding();
    for (const { method, args } of calls) method.apply(this.response, args);
  }

  private breakOff(unsent: HeldCall[]): void {
    this.response.destroy();
    this.callBack(unsent);
  }

  /** Lets a handler go on that awaits the callback of a call which will never be made. */
  private callBack(unsent: HeldCall[]): void {
    for (const { args } of unsent) {
      const callback = callbackIn(args);
      if (callback) queueMicrotask(callback);
    }
  }
}
