// The `timeout` and `signal` options of `start` and `dispose`.
import type { Signal } from './public-types.js';
import { startTimer } from './timers.js';

export interface Deadline {
  readonly timeout?: number;
  readonly signal?: Signal;
}

export function isSet({ timeout = Infinity, signal }: Deadline): boolean {
  return timeout !== Infinity || signal !== undefined;
}

/** Calls `expire` when the timeout passes or the signal aborts, at once if it has. Gives the function that stops watching. */
export function watchDeadline(
  { timeout = Infinity, signal }: Deadline,
  expire: (isTimeout: boolean) => void,
): () => void {
  const onAbort = (): void => expire(false);
  const cancelTimer = startTimer(timeout, () => expire(true));
  if (signal?.aborted) onAbort();
  signal?.addEventListener('abort', onAbort);
  return () => {
    cancelTimer();
    signal?.removeEventListener('abort', onAbort);
  };
}
