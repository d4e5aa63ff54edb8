// The rules that every framework shares: when the scope of a request opens, when it ends, and with what outcome.
import { ContainerError } from '../index.js';
import {
  checkSynchronous,
  invalidArgument,
  isContainer,
  isThenable,
  type ScopeHandle,
  type Settings,
} from './options.js';

/** Wraps an error, because `undefined` can be thrown too. */
export interface Failure {
  readonly error: unknown;
}

/** Hears that a scope has been disposed. With a `failure`, the success that was waiting must not be sent. */
export type ClosedListener = (failure: Failure | undefined) => void;

type Tagged = Record<symbol, RequestScope | undefined>;

const ignore = (): void => {};

function hasCode(error: unknown, code: ContainerError['code']): error is ContainerError {
  return error instanceof ContainerError && error.code === code;
}

/** Whether a scope didn't open because its parent is shutting down, which is answered with a 503. */
export function isShuttingDown(error: unknown): boolean {
  return hasCode(error, 'DISPOSED');
}

/** What the disposers are told of a hang-up. */
export function hangUpError(): Error {
  return new Error('The connection was closed before the reply was complete.');
}

/** Opens and finds the scopes of one `requestScopes` call. */
export class ScopeOpener {
  /** The property under which a request keeps its scope. It is cheaper than an entry in a `WeakMap`. */
  readonly key = Symbol('mortise-di.request-scope');
  /** A container doesn't tell whether it has a `context`, so this is true until `run` first refuses. */
  hasContext = true;

  constructor(readonly settings: Settings) {}

  find(request: unknown): RequestScope | undefined {
    return (request as Tagged | undefined)?.[this.key] ?? undefined;
  }

  /** The scope of a request, or `SCOPE_REQUIRED` if it has none that is open. */
  findOpen(request: unknown): RequestScope {
    const scope = this.find(request);
    if (scope && !scope.ended) return scope;
    let message =
      'This request has no scope. Mount the middleware before the route, and pass what the handler was given: ' +
      'the request, or in Koa and Hono the context.';
    if (scope) {
      message = scope.hungUp
        ? 'The scope of this request ended when its client hung up. To keep it open, return a promise from the ' +
          'handler, and in Express wrap the handler with scopes.handler().'
        : 'The scope of this request ended with its reply. Open another for later work, with withScope().';
    }
    throw new ContainerError('SCOPE_REQUIRED', message);
  }

  /** Calls `onOpen` with the new scope active for `ambient`, or else `onRefused`. */
  open(request: object, onOpen: (scope: RequestScope) => void, onRefused: (error: unknown) => void): void {
    let parent: ScopeHandle;
    let values: unknown;
    try {
      parent = this.parentOf(request);
      values = checkSynchronous(this.settings.values?.(request), 'values');
    } catch (error) {
      return onRefused(error);
    }
    let scope: RequestScope | undefined;
    // Shutdown waits for `withScope`, and wouldn't for `createScope`.
    const disposed = parent.withScope(values, (handle) => {
      const opened = (scope = (request as Tagged)[this.key] = new RequestScope(this, request, handle));
      try {
        onOpen(opened);
      } catch (error) {
        opened.fail(error);
        opened.report(error);
        opened.end();
      }
      return opened.lifetime;
    });
    disposed.then(
      () => scope?.onDisposed(undefined),
      (error) => (scope ? scope.onDisposed({ error }) : onRefused(error)),
    );
  }

  /** `open` for async middleware. It gives `undefined` if the parent is shutting down. */
  openAsync(request: object): Promise<RequestScope | undefined> {
    return new Promise((resolve, reject) => {
      this.open(request, resolve, (error) => (isShuttingDown(error) ? resolve(undefined) : reject(error)));
    });
  }

  /** Passes an error to `onError`. If that fails too, both errors are logged, and the request goes on. */
  report(error: unknown, request: object): void {
    const logBoth = (secondError: unknown): void => console.error(error, secondError);
    try {
      const result = this.settings.onError(error, request);
      if (isThenable(result)) result.then(undefined, logBoth);
    } catch (secondError) {
      logBoth(secondError);
    }
  }

  private parentOf(request: object): ScopeHandle {
    const { app, parent } = this.settings;
    const chosen = checkSynchronous(parent?.(request), 'parent') ?? app;
    if (isContainer(chosen)) return chosen;
    throw invalidArgument('The "parent" option returned no container. Return a scope of the app, or undefined.');
  }
}

/** The scope of one request, and what has happened to that request so far. */
export class RequestScope {
  /** The first reason for the scope to fail. */
  failure: Failure | undefined = undefined;
  /** Its outcome is decided, and its disposal has begun. */
  ended = false;
  hungUp = false;
  /** The application has completed its reply on a Node response, though that may still be held back. */
  replied = false;
  /** Settles when the scope ends. `withScope` then disposes it. */
  readonly lifetime: Promise<void>;
  private succeed: () => void = ignore;
  private reject: (error: unknown) => void = ignore;
  private runningHandlers = 0;
  private waitsForHandlers = true;
  private acceptedStatus = 0;
  /** What the `failed` option threw. The scope fails, and the client hears of it as of a failed commit. */
  private optionFailure: Failure | undefined = undefined;
  private closedListener: ClosedListener | undefined = undefined;

  constructor(
    private readonly opener: ScopeOpener,
    private readonly request: object,
    /** The container that `scopes.of` gives. */
    readonly handle: ScopeHandle,
  ) {
    this.lifetime = new Promise((resolve, reject) => {
      this.succeed = resolve;
      this.reject = reject;
    });
  }

  /** Runs `fn` with the scope active for `ambient`, if the container has a context and the scope is still usable. */
  run<Result>(fn: () => Result): Result {
    if (this.ended || !this.opener.hasContext) return fn();
    let entered = false;
    try {
      return this.handle.run(() => {
        entered = true;
        return fn();
      });
    } catch (error) {
      if (entered) throw error;
      if (hasCode(error, 'INVALID_ARGUMENT')) this.opener.hasContext = false;
      return fn();
    }
  }

  report(error: unknown): void {
    this.opener.report(error, this.request);
  }

  /** Makes the scope fail when it ends. It stays open until then, for the error handler. */
  fail(error: unknown): void {
    if (!this.ended) this.failure ??= { error };
  }

  /** Whether a reply with this status would be a success, which has to wait for the disposal. */
  accepts(status: number): boolean {
    if (this.failure) return false;
    // An upgrade is not for `failed` to judge: it happens either way, and Deno has closed the request by now.
    if (status === this.acceptedStatus || status === 101) return true;
    try {
      if (checkSynchronous(this.opener.settings.failed(status, this.request), 'failed')) return false;
    } catch (error) {
      this.optionFailure = { error };
    }
    this.acceptedStatus = status;
    return true;
  }

  /** Records the status of the reply, and tells whether the reply is a success. */
  recordStatus(status: number): boolean {
    if (this.accepts(status)) return true;
    if (!this.failure) this.fail(new Error(`The request was answered with status ${status}.`));
    return false;
  }

  /** After a hang-up, the scope stays open until each `handlerStarted` has had its `handlerFinished`. */
  handlerStarted(): void {
    this.runningHandlers++;
  }

  handlerFinished(): void {
    this.runningHandlers--;
    this.endIfAbandoned();
  }

  /** For when the running handlers wait for something that a hang-up prevents, and so would never finish. */
  stopWaitingForHandlers(): void {
    this.waitsForHandlers = false;
    this.endIfAbandoned();
  }

  hangUp(): void {
    if (this.ended || this.hungUp) return;
    this.hungUp = true;
    this.fail(hangUpError());
    this.endIfAbandoned();
  }

  /** Disposes the scope. Only the first call counts. */
  end(onClosed?: ClosedListener): void {
    if (this.ended) return;
    this.ended = true;
    this.closedListener = onClosed;
    const failure = this.failure ?? this.optionFailure;
    if (failure) this.reject(failure.error);
    else this.succeed();
  }

  /** `end` for async middleware, on a scope that hasn't ended. */
  endAsync(): Promise<Failure | undefined> {
    return new Promise((resolve) => this.end(resolve));
  }

  /** Takes the outcome of `withScope`. */
  onDisposed(rejection: Failure | undefined): void {
    const { failure } = this;
    if (failure && rejection) {
      // `withScope` rejects with the request's own error, which has been dealt with, unless a disposer failed too.
      const { error } = rejection;
      const wasOnlyCutOff = isShuttingDown(error) && !hasCode((error as ContainerError).cause, 'DISPOSE_FAILED');
      if (!Object.is(error, failure.error) && !wasOnlyCutOff) this.report(error);
    }
    try {
      this.closedListener?.(failure ? undefined : rejection);
    } catch (error) {
      this.report(error);
    }
  }

  private endIfAbandoned(): void {
    if (this.hungUp && (this.runningHandlers === 0 || !this.waitsForHandlers)) this.end();
  }
}
