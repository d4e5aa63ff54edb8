import { ContainerError } from 'mortise-di';

/** Thrown when the container does something that the model doesn't allow. */
export class Mismatch extends Error {}

export function ensure(condition, describe) {
  if (!condition) throw new Mismatch(describe());
}

/** What generated providers and hooks throw. Not an `Error`: stack traces would be most of a run's cost. */
export class SimulatedFailure {
  constructor(what) {
    this.what = what;
  }
}

/** The code that stands for a `SimulatedFailure`. */
export const OUTAGE = 'OUTAGE';

export function codeOf(error) {
  if (error instanceof SimulatedFailure) return OUTAGE;
  return error instanceof ContainerError ? error.code : `${error?.stack ?? error}`;
}

/** The single failures inside an error that collects several. */
export const failuresIn = (error) => (error?.errors?.length > 0 ? error.errors.flatMap(failuresIn) : [error]);

/** An error and every error that it holds, at any depth. */
export const errorsIn = (error) => (error ? [error, ...[...(error.errors ?? []), error.cause].flatMap(errorsIn)] : []);

/** Lets every microtask run, and Node report any rejection that is still unhandled. */
export const turn = () => new Promise(setImmediate);

/** Lets fast-check's scheduler end every pause, in the order that it likes. */
export async function runUntilIdle(scheduler) {
  await turn();
  while (scheduler.count() > 0) {
    await scheduler.waitNext(1);
    await turn();
  }
}

// A call is the record of one use of the container: `{ done, value }`, or `{ done, failed, error }`.

export const explain = (call) =>
  call.failed ? `${codeOf(call.error)} (${call.error?.message ?? call.error?.what})` : 'success';

export function attempt(work) {
  try {
    return { done: true, value: work() };
  } catch (error) {
    return { done: true, failed: true, error };
  }
}

/** Fills in `call` when `promise` settles, and then passes it to `onSettled`. */
export function follow(call, promise, onSettled) {
  const settle = (outcome) => onSettled(Object.assign(call, outcome, { done: true }));
  promise.then(
    (value) => settle({ value }),
    (error) => settle({ failed: true, error }),
  );
  return call;
}
