// `Pending`: the engine's own small promise.
import { appended } from './lists.js';

/** The last settled result whose listeners have yet to run. A queue, so that a long chain can't overflow the stack. */
let lastInQueue: Pending | undefined;

/** An object rather than a closure, which would cost several times the memory. `onSettled` must not throw. */
export interface Listener {
  onSettled(settled: Pending): void;
}

/** A function that follows a result. Its `subject` spares the caller a closure. */
type Next<T, S> = (value: T, subject: S) => unknown;

/**
 * A result that isn't ready. Not a promise, which would unwrap a service that has `then`, report a rejection that
 * nobody is left to wait for, and cost a tick at every step. Listeners run in the async context of whatever settles
 * it, so one that may belong to another caller must listen through `inCurrentContext`.
 */
export class Pending {
  failed = false;
  /** The result or the error, once settled. */
  value: unknown = undefined;
  // Most have one listener, which needs no list.
  private firstListener: Listener | undefined = undefined;
  private otherListeners: Listener[] | undefined = undefined;
  private nextInQueue: Pending | undefined = undefined;
  /** How many of `results` have yet to succeed, so it never reaches 0 after a failure. It is 0 for a single result. */
  remaining = 0;

  /** One that listens to others settles with what `next` makes of their result, or `recover` of their failure. */
  constructor(
    private next?: Next<never, never>,
    private recover?: Next<never, never>,
    private readonly subject?: unknown,
    private readonly results?: unknown[],
  ) {}

  /** Only before it settles, which is never in the middle of synchronous code. */
  listen(listener: Listener): void {
    if (this.firstListener === undefined) this.firstListener = listener;
    else this.otherListeners = appended(this.otherListeners, listener);
  }

  /** Once it has failed, as when its build is given up on, a later result changes nothing. */
  settle(failed: boolean, value: unknown): void {
    if (this.failed) return;
    this.failed = failed;
    this.value = value;
    const previous = lastInQueue;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    lastInQueue = this;
    if (previous) previous.nextInQueue = this;
    else Pending.notifyQueue(this);
  }

  /** Called by each result that it listens to: one for `after`, and several for `afterAll`. */
  onSettled({ failed, value }: Pending): void {
    if (this.remaining > 0 && !failed) {
      if (--this.remaining > 0) return;
      value = fillIn(this.results as unknown[]);
    }
    const handler = failed ? this.recover : this.next;
    // If the handler's own result is pending, that is passed on as it is.
    this.next = this.recover = undefined;
    if (!handler) return this.settle(failed, value);
    try {
      const result = handler(value as never, this.subject as never);
      if (isPending(result)) result.listen(this);
      else this.settle(false, result);
    } catch (error) {
      this.settle(true, error);
    }
  }

  private static notifyQueue(first: Pending): void {
    try {
      for (let settled: Pending | undefined = first; settled; settled = settled.nextInQueue) {
        settled.firstListener?.onSettled(settled);
        if (settled.otherListeners) for (const listener of settled.otherListeners) listener.onSettled(settled);
      }
    } finally {
      // Every container shares the queue, so it must not stay blocked whatever happens.
      lastInQueue = undefined;
    }
  }
}

/** `value` may be any service, and `instanceof` throws on a revoked proxy. */
export function isPending(value: unknown): value is Pending {
  try {
    return value instanceof Pending;
  } catch {
    return false;
  }
}

/** Replaces each `Pending` in a list, all of which have succeeded, by its value. */
function fillIn(results: unknown[]): unknown[] {
  for (let i = 0; i < results.length; i++) {
    const result = results[i];
    if (isPending(result)) results[i] = result.value;
  }
  return results;
}

export function pendingOf(promise: Promise<unknown>): Pending {
  const pending = new Pending();
  Promise.resolve(promise).then(
    (value) => pending.settle(false, value),
    (error: unknown) => pending.settle(true, error),
  );
  return pending;
}

export function promiseOf(result: unknown): Promise<unknown> {
  if (!isPending(result)) return Promise.resolve(result);
  return new Promise((resolve, reject) =>
    result.listen({ onSettled: ({ failed, value }) => (failed ? reject : resolve)(value) }),
  );
}

/** Resolves, and never rejects, when `pending` has settled. */
export function whenSettled(pending: Pending): Promise<unknown> {
  // A build that was given up on keeps its `Pending`, which has no listeners left to tell.
  if (pending.failed) return Promise.resolve();
  return new Promise<void>((resolve) => pending.listen({ onSettled: () => resolve() }));
}

/** The same result, for listeners that must run in the present async context. */
export function inCurrentContext(pending: Pending, settled = whenSettled(pending)): Pending {
  const copy = new Pending();
  void settled.then(() => copy.settle(pending.failed, pending.value));
  return copy;
}

/** Goes on with `result` at once if it is ready, and otherwise when it is. `recover` gets only a late failure. */
export function after<T, S>(result: unknown, next: Next<T, S>, recover?: Next<unknown, S>, subject?: S): unknown {
  if (!isPending(result)) return next(result as T, subject as S);
  const continuation = new Pending(next, recover, subject);
  result.listen(continuation);
  return continuation;
}

/** Like `after`, but `recover` gets a failure of `work` whenever it comes. */
export function attempt<T>(
  work: () => unknown,
  next: (value: T) => unknown,
  recover: (error: unknown) => unknown,
): unknown {
  let result: unknown;
  try {
    result = work();
  } catch (error) {
    return recover(error);
  }
  return after(result, next, recover);
}

/**
 * Calls `next` with the values of `results`: at once if all are ready, and otherwise when they are. It fails with the
 * first of them to fail. Without `next`, what it gives is only good for waiting on.
 */
export function afterAll<S>(results: unknown[], next?: Next<unknown[], S>, subject?: S): unknown {
  let continuation: Pending | undefined;
  for (let i = 0; i < results.length; i++) {
    const result = results[i];
    if (!isPending(result)) continue;
    continuation ??= new Pending(next, undefined, subject, results);
    continuation.remaining++;
    result.listen(continuation);
  }
  return continuation ?? next?.(results, subject as S);
}
