const ignore = (): void => {};

/** A result that isn't ready. It is boxed in an array, or a promise would unwrap a service that has `then`. */
export class Pending {
  constructor(readonly boxed: Promise<readonly [unknown]>) {
    // Whoever asked may have failed for another reason, and left nobody to wait for this.
    boxed.catch(ignore);
  }
}

type Next<T> = (value: T) => unknown;

function box(result: unknown): readonly [unknown] | Promise<readonly [unknown]> {
  return result instanceof Pending ? result.boxed : [result];
}

export function pendingOf(promise: Promise<unknown>): Pending {
  return new Pending(Promise.resolve(promise).then((value) => [value]));
}

/** Goes on with `result` at once if it is ready, and otherwise when it is. `recover` hears only of a late failure. */
export function after<T>(result: unknown, next: Next<T>, recover?: Next<unknown>): unknown {
  if (!(result instanceof Pending)) return next(result as T);
  return new Pending(
    result.boxed.then(([value]) => box(next(value as T)), recover && ((error) => box(recover(error)))),
  );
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

/** `results` itself if all are ready; otherwise a pending one that fills them in. */
export function all(results: unknown[]): unknown[] | Pending {
  if (!results.some((result) => result instanceof Pending)) return results;
  return new Pending(Promise.all(results.map(box)).then((boxes) => [boxes.map(([value]) => value)]));
}

/** Resolves, and never rejects, when `result` has settled. */
export function settled(result: unknown): Promise<unknown> | undefined {
  return result instanceof Pending ? result.boxed.catch(ignore) : undefined;
}

export function thrower(error: unknown): () => never {
  return () => {
    throw error;
  };
}
