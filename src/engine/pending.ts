import { appended } from '../lists.js';

/** The last of the settled results whose listeners have yet to run. A queue, so that a long chain can't overflow the stack. */
let lastDue: Pending | undefined;

/** An object rather than a closure, which would cost several times the memory. `hear` must not throw. */
interface Listener {
  hear(settled: Pending): void;
}

/**
 * A result that isn't ready. Not a promise, which would unwrap a service that has `then`, report a rejection that
 * nobody is left to wait for, and cost a tick at every step. Listeners run in the async context of whatever settles
 * it, so one that may belong to another caller must listen through `detach`.
 */
export class Pending {
  failed = false;
  /** The result or the error, once settled. */
  value: unknown = undefined;
  private first: Listener | undefined = undefined;
  private others: Listener[] | undefined = undefined;
  private nextDue: Pending | undefined = undefined;

  /** Only before it settles, which is never in the middle of synchronous code. */
  listen(listener: Listener): void {
    if (this.first === undefined) this.first = listener;
    else this.others = appended(this.others, listener);
  }

  settle(failed: boolean, value: unknown): void {
    this.failed = failed;
    this.value = value;
    const before = lastDue;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    lastDue = this;
    if (before) before.nextDue = this;
    else Pending.tell(this);
  }

  private static tell(first: Pending): void {
    for (let due: Pending | undefined = first; due; due = due.nextDue) {
      due.first?.hear(due);
      if (due.others) for (const listener of due.others) listener.hear(due);
    }
    lastDue = undefined;
  }
}

/** A step that follows a result. Its `subject` spares the caller a closure. */
type Next<T, S> = (value: T, subject: S) => unknown;

/** What `next` makes of a result, or `recover` of a failure. */
class Sequel<T, S> extends Pending {
  constructor(
    private next: Next<T, S> | undefined,
    private recover: Next<unknown, S> | undefined,
    private readonly subject: S,
  ) {
    super();
  }

  hear({ failed, value }: Pending): void {
    const step = failed ? this.recover : this.next;
    // If the step's own result is pending, that is passed on as it is.
    this.next = this.recover = undefined;
    if (!step) return this.settle(failed, value);
    try {
      const result = step(value as T, this.subject);
      if (result instanceof Pending) result.listen(this);
      else this.settle(false, result);
    } catch (error) {
      this.settle(true, error);
    }
  }
}

/** A list of results, filled in once the last has come, or else the first failure. */
class All extends Pending {
  left = 0;

  constructor(private readonly results: unknown[]) {
    super();
  }

  hear({ failed, value }: Pending): void {
    if (this.failed) return;
    if (failed) return this.settle(true, value);
    if (--this.left > 0) return;
    const { results } = this;
    for (let i = 0; i < results.length; i++) {
      const result = results[i];
      if (result instanceof Pending) results[i] = result.value;
    }
    this.settle(false, results);
  }
}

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
  return new Promise((resolve, reject) => after(result, resolve, reject));
}

/** Resolves, and never rejects, when `result` has settled. */
export function settled(result: unknown): Promise<unknown> | undefined {
  return result instanceof Pending ? new Promise((hear) => result.listen({ hear })) : undefined;
}

/** The same result, for listeners that must run in the present async context. */
export function detach(result: unknown): unknown {
  if (!(result instanceof Pending)) return result;
  const own = new Pending();
  void settled(result)?.then(() => own.settle(result.failed, result.value));
  return own;
}

/** Goes on with `result` at once if it is ready, and otherwise when it is. `recover` hears only of a late failure. */
export function after<T, S>(result: unknown, next: Next<T, S>, recover?: Next<unknown, S>, subject?: S): unknown {
  if (!(result instanceof Pending)) return next(result as T, subject as S);
  const sequel = new Sequel(next, recover, subject as S);
  result.listen(sequel);
  return sequel;
}

/** Like `after`, but `recover` hears of a failure of `work` whenever it comes. */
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

/** `results` itself if all are ready; otherwise a pending one that fills them in, and fails with the first to fail. */
export function all(results: unknown[]): unknown[] | Pending {
  let whole: All | undefined;
  for (let i = 0; i < results.length; i++) {
    const result = results[i];
    if (!(result instanceof Pending)) continue;
    whole ??= new All(results);
    whole.left++;
    result.listen(whole);
  }
  return whole ?? results;
}
