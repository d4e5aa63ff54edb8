// What the tests of deadlines share.
import { afterEach, beforeEach, expect, vi } from 'vitest';
import { ContainerError } from 'mortise-di';
import { flush } from './support.js';

/** Gives each test a fake clock, and fails one that leaves a timer behind: no timer may outlive its call. */
export function useFakeClock() {
  beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] }));
  afterEach(async () => {
    await flush();
    const timersLeft = vi.getTimerCount();
    vi.useRealTimers();
    expect(timersLeft, 'timers left').toBe(0);
  });
}

/** Lets everything run as far as it can, before and after the clock moves on. */
export async function advance(ms = 0) {
  await flush();
  await vi.advanceTimersByTimeAsync(ms);
  await flush();
}

export const never = () => new Promise(() => {});

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Follows a promise, so that a test can read how it stands and never hangs on it. */
export function watch(promise) {
  const seen = { state: 'pending', value: undefined, error: undefined };
  promise.then(
    (value) => Object.assign(seen, { state: 'fulfilled', value }),
    (error) => Object.assign(seen, { state: 'rejected', error }),
  );
  return seen;
}

/** Checks that a watched call is still pending a moment before `ms`, and has ended at `ms`. */
export async function expectEndsAfter(ms, call) {
  await advance(ms - 1);
  expect(call.state, `after ${ms - 1} ms`).toBe('pending');
  await advance(1);
  expect(call.state, `after ${ms} ms`).not.toBe('pending');
}

/** The `errors` of a watched call that failed with `code`. The container's own are shown as `'TIMEOUT db'`. */
export function errorsOf(call, code) {
  expect({ state: call.state, code: call.error?.code }, call.error?.message).toEqual({ state: 'rejected', code });
  return call.error.errors.map((error) =>
    error instanceof ContainerError ? `${error.code} ${error.key ?? ''}`.trim() : error,
  );
}

export const expectFulfilled = (call) => expect(call.state, call.error?.message).toBe('fulfilled');

/**
 * `hooks('db', 'start stop')` gives those options, each of which adds a line such as `'stop db'` to `log`, then calls
 * the function of its name in `actions`. A disposer that is told of a failure adds `'dispose db (failed)'`.
 */
export function hookLog() {
  const log = [];
  const hook = (phase, name, action) => (service, second) => {
    log.push(`${phase} ${name}${phase === 'dispose' && second.failed ? ' (failed)' : ''}`);
    return action?.(service, second);
  };
  const hooks = (name, phases, actions = {}) =>
    Object.fromEntries(phases.split(' ').map((phase) => [phase, hook(phase, name, actions[phase])]));
  return { log, hooks };
}

export const plain = () => ({});

export const throwing = (error) => () => {
  throw error;
};
