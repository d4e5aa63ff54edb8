/** The last of the settled results whose listeners have yet to run. A queue, so that a long chain can't overflow the stack. */
let lastDue: Pending | undefined;

/**
 * A result that isn't ready. Not a promise, which would unwrap a service that has `then`, report a rejection that
 * nobody is left to wait for, and cost a tick at every step. Listeners run in the async context of whatever settles
 * it, so one that may belong to another caller must listen through `detach`.
 */
export class Pending {
  failed = false;
  /** The result or the error, once settled. */
  value: unknown = undefined;
  private first: (() => void) | undefined = undefined;
  private others: (() => void)[] | undefined = undefined;
  private nextDue: Pending | undefined = undefined;

  /** Only before it settles, which is never in the middle of synchronous code. A listener must not throw. */
  listen(listener: () => void): void {
    if (this.first) (this.others ??= []).push(listener);
    else this.first = listener;
  }

  settle(failed: boolean, value: unknown): void {
    this.failed = failed;
    this.value = value;
    const before = lastDue;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    lastDue = this;
    if (before) {
      before.nextDue = this;
      return;
    }
    for (let due: Pending | undefined = lastDue; due; due = due.nextDue) {
      due.first?.();
      due.others?.forEach((listener) => listener());
    }
    lastDue = undefined;
  }
}

type Next<T> = (value: T) => unknown;

export function thrower(error: unknown): () => never {
  return () => {
    throw error;
  };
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
  if (!(result instanceof Pending)) return Promise.resolve(result);
  return new Promise((resolve, reject) => result.listen(() => (result.failed ? reject : resolve)(result.value)));
}

/** Resolves, and never rejects, when `result` has settled. */
export function settled(result: unknown): Promise<void> | undefined {
  return result instanceof Pending ? new Promise((resolve) => result.listen(resolve)) : undefined;
}

/** The same result, for listeners that must run in the present async context. */
export function detach(result: unknown): unknown {
  if (!(result instanceof Pending)) return result;
  const own = new Pending();
  void settled(result)?.then(() => own.settle(result.failed, result.value));
  return own;
}

/** Goes on with `result` at once if it is ready, and otherwise when it is. `recover` hears only of a late failure. */
export function after<T>(result: unknown, next: Next<T>, recover?: Next<unknown>): unknown {
  if (!(result instanceof Pending)) return next(result as T);
  const outcome = new Pending();
  result.listen(() => {
    try {
      const value = (result.failed ? (recover ?? thrower(result.value)) : next)(result.value as T);
      if (value instanceof Pending) value.listen(() => outcome.settle(value.failed, value.value));
      else outcome.settle(false, value);
    } catch (error) {
      outcome.settle(true, error);
    }
  });
  return outcome;
}

/** Like `after`, but `recover` hears of a failure of `work` whenever it comes. */
export function attempt<T>(work: () => unknown, next: Next<T>, recover: Next<unknown>): unknown {
  let result: unknown;
  try {
    result = work();
  } catch (error) {
    return recover(error);
  }
  return after(result, next, recover);
}

/** `results` itself if all are ready; otherwise a pending one that fills them in, and fails with the first to fail. */
export function all(results: unknown[]): unknown[] | Pending {
  let outcome: Pending | undefined;
  let left = 0;
  for (let i = 0; i < results.length; i++) {
    const result = results[i];
    if (!(result instanceof Pending)) continue;
    const whole = (outcome ??= new Pending());
    left++;
    result.listen(() => {
      results[i] = result.value;
      if (!whole.failed && (result.failed || --left === 0))
        whole.settle(result.failed, result.failed ? result.value : results);
    });
  }
  return outcome ?? results;
}
