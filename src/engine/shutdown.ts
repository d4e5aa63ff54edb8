// The three steps of `dispose`: stop, wait, release.
import { checkOptions, wrong } from '../checks.js';
import { type Outcome, SUCCEEDED } from '../disposal.js';
import type { ContainerError } from '../base/errors.js';
import { clock } from '../link/table.js';
import { cutOff, disposeFailed } from './faults.js';
import { running } from './frame.js';
import { holdingsOf, releaseEach, stopOne } from './holdings.js';
import { releaseOrder } from './order.js';
import { childrenOf, delist, DISPOSED, DRAINING, enlist, RELEASING, type Scope } from './scope.js';
import { sync } from './sync.js';

/** The part of `AbortSignal` that ends the waiting of a disposal. */
export interface Signal {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** The waiting of one disposal. */
export class Drain {
  wake: () => void = () => {};
  /** What was released while builds that it had stopped waiting for could still hand it back. */
  released: unknown[] = [];

  /** `cut` is the outcome of the work that it has stopped waiting for. */
  constructor(public cut: Outcome | undefined) {}

  async until(isDone: () => boolean): Promise<void> {
    while (!this.cut && !isDone()) await new Promise<void>((resolve) => (this.wake = resolve));
  }
}

/** The outcome of every disposal that ends at once and well. */
export const DONE = Promise.resolve();
/** Stands in `closed` while a disposal runs its first synchronous stretch, and so has no promise yet. */
const BEGUN = Promise.resolve();

function enterState(scope: Scope, state: number): void {
  scope.state = Math.max(scope.state, state);
  clock.now++;
}

function cutShort(scope: Scope, cut: Outcome): void {
  if (scope.drain) {
    scope.drain.cut ??= cut;
    scope.drain.wake();
  }
  for (const child of childrenOf(scope)) cutShort(child, cut);
}

/** The outcome that the nearest aborted disposal gives to the work below it. */
export function cutOf(scope: Scope | undefined): Outcome | undefined {
  return scope && (scope.drain?.cut ?? cutOf(scope.parent));
}

function hasStop(scope: Scope): boolean {
  for (let holding = scope.held; holding; holding = holding.next) if (holding.stop) return true;
  return false;
}

async function stopAll(scope: Scope, drain: Drain, errors: unknown[]): Promise<void> {
  for (const holding of releaseOrder(scope)) {
    let stopping = stopOne(holding, errors);
    if (!stopping) continue;
    void stopping.then(() => {
      stopping = undefined;
      drain.wake();
    });
    await drain.until(() => !stopping);
  }
}

async function drainAndRelease(scope: Scope, outcome: Outcome): Promise<void> {
  const drain = (scope.drain = new Drain(cutOf(scope.parent)));
  const errors: unknown[] = [];
  enlist(scope);
  if (hasStop(scope)) await stopAll(scope, drain, errors);
  enterState(scope, DRAINING);
  // Even with nothing to wait for, this lets a provider that called `dispose` return first.
  do {
    await drain.until(() => scope.busy === 0);
    // For singletons that were still being built.
    if (hasStop(scope)) await stopAll(scope, drain, errors);
  } while (!drain.cut && (scope.busy > 0 || hasStop(scope)));
  enterState(scope, RELEASING);
  for (const child of childrenOf(scope)) {
    // One that is already closing reports to whoever closed it.
    const report = child.closed
      ? (): void => {}
      : (error: ContainerError): void => error.errors.forEach((each) => errors.push(each));
    await shutDown(child, (child.running || child.busy > 0 ? drain.cut : undefined) ?? outcome).catch(report);
  }
  if (drain.cut) drain.released = holdingsOf(scope).flatMap(({ service, claims }) => claims ?? [service]);
  return release(scope, outcome, errors);
}

function release(scope: Scope, outcome: Outcome, errors: unknown[]): Promise<void> {
  enterState(scope, RELEASING);
  const releasing = scope.held && releaseEach(scope, releaseOrder(scope), outcome, errors);
  return releasing ? releasing.then(() => close(scope, outcome, errors)) : close(scope, outcome, errors);
}

function close(scope: Scope, outcome: Outcome, errors: unknown[]): Promise<void> {
  enterState(scope, DISPOSED);
  scope.held = undefined;
  delist(scope);
  return errors.length ? Promise.reject(disposeFailed(errors, outcome)) : DONE;
}

export function shutDown(scope: Scope, outcome: Outcome): Promise<void> {
  if (scope.closed) return scope.closed === BEGUN ? DONE.then(() => scope.closed) : scope.closed;
  sync(scope);
  scope.closed = BEGUN;
  const isIdle = scope.busy === 0 && !scope.child && !running.frame && !running.warmScope && !hasStop(scope);
  return (scope.closed = isIdle ? release(scope, outcome, []) : drainAndRelease(scope, outcome));
}

function listen(scope: Scope, signal: Signal, closed: Promise<void>): Promise<void> {
  const abort = (): void => cutShort(scope, { failed: true, error: cutOff(signal.reason) });
  if (signal.aborted) abort();
  signal.addEventListener('abort', abort);
  return closed.finally(() => signal.removeEventListener('abort', abort));
}

export function dispose(scope: Scope, options: unknown): Promise<void> {
  if (options === undefined) return shutDown(scope, SUCCEEDED);
  try {
    const { error, signal } = checkOptions(options, ['error', 'signal']) as { error?: unknown; signal?: Signal };
    if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
      throw wrong('The signal option', 'an AbortSignal', signal);
    }
    const closed = shutDown(scope, error === undefined ? SUCCEEDED : { failed: true, error });
    return signal ? listen(scope, signal, closed) : closed;
  } catch (error) {
    return Promise.reject(error);
  }
}
