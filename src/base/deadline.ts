// The `timeout` and `signal` options of `start` and `dispose`.
import { wrongType } from './arguments.js';
import { invalidArgument } from './messages.js';
import type { Signal } from './public-types.js';
import { startTimer } from './timers.js';

export interface Deadline {
  readonly timeout: number;
  readonly signal: Signal | undefined;
}

/** A time in milliseconds. Left out, it is `Infinity`. */
export function checkTimeout(value: unknown, name: string): number {
  if (value === undefined) return Infinity;
  if (typeof value !== 'number') throw wrongType(`The ${name} option`, 'a number of milliseconds', value);
  if (value >= 0) return value;
  throw invalidArgument(`The ${name} option is ${value}`, 'Pass 0 or more milliseconds, or Infinity for no limit.');
}

export function checkDeadline(options: Record<string, unknown>): Deadline {
  const signal = options.signal as Signal | undefined;
  const isSignal = typeof signal?.addEventListener === 'function' && typeof signal.removeEventListener === 'function';
  if (signal !== undefined && !isSignal) throw wrongType('The signal option', 'an AbortSignal', signal);
  return { timeout: checkTimeout(options.timeout, 'timeout'), signal };
}

export function isSet({ timeout, signal }: Deadline): boolean {
  return timeout !== Infinity || signal !== undefined;
}

/** Calls `expire` when the timeout passes or the signal aborts, at once if it has. Gives the function that stops watching. */
export function watchDeadline({ timeout, signal }: Deadline, expire: (isTimeout: boolean) => void): () => void {
  const onAbort = (): void => expire(false);
  const cancelTimer = startTimer(timeout, () => expire(true));
  if (signal?.aborted) onAbort();
  signal?.addEventListener('abort', onAbort);
  return () => {
    cancelTimer();
    signal?.removeEventListener('abort', onAbort);
  };
}
