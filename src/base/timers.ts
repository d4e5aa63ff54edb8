// The only use of the host's timers, and only for a deadline that the user has set.

interface Timers {
  setTimeout(callback: () => void, milliseconds: number): unknown;
  clearTimeout(timer: unknown): void;
}

/** Hosts fire a longer delay at once. */
const LONGEST_DELAY = 0x7fffffff;

/** Calls `callback` after a delay, which may be `Infinity`. Gives the function that cancels it. */
export function startTimer(milliseconds: number, callback: () => void): () => void {
  if (milliseconds === Infinity) return () => {};
  const host = globalThis as unknown as Timers;
  let timer: unknown;
  const wait = (left: number): void => {
    timer = host.setTimeout(
      left > LONGEST_DELAY ? () => wait(left - LONGEST_DELAY) : callback,
      Math.min(left, LONGEST_DELAY),
    );
  };
  wait(milliseconds);
  return () => host.clearTimeout(timer);
}

/** Waits for promises that never reject, but no longer than `milliseconds`. */
export function waitAtMost(milliseconds: number, promises: Iterable<Promise<unknown>>): Promise<void> {
  return new Promise((resolve) => {
    const cancelTimer = startTimer(milliseconds, resolve);
    void Promise.all(promises).then(cancelTimer).then(resolve);
  });
}
