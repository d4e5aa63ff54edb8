// Counts the work that disposal must wait for: `withScope` calls, async builds, `start()` and cleanups.
import type { Outcome } from '../base/public-types.js';
import type { Task } from '../base/task-list.js';
import type { Disposable } from './disposables.js';
import { extrasOf, type Scope } from './scope.js';
import { closest } from './tree.js';

export function beginWork(from: Scope): void {
  for (let scope: Scope | undefined = from; scope !== undefined; scope = scope.parent) scope.workCount++;
}

export function endWork(from: Scope): void {
  for (let scope: Scope | undefined = from; scope !== undefined; scope = scope.parent) {
    scope.workCount--;
    if (scope.extras?.waits) wakeWaits(scope);
  }
}

/** Has each wait on a scope check its condition again. */
export function wakeWaits(scope: Scope): void {
  for (const wait of scope.extras?.waits ?? []) wait.wake();
}

/** Waits for a condition on a scope's work, until someone cancels. */
export class Wait {
  isCancelled = false;
  private resolve: (() => void) | undefined = undefined;

  constructor(private readonly scope: Scope) {}

  /** `isDone` is checked whenever work in or below the scope ends, and on `wake()`. */
  async until(isDone: () => unknown): Promise<void> {
    const extras = extrasOf(this.scope);
    (extras.waits ??= new Set()).add(this);
    while (!this.isCancelled && !isDone()) await new Promise<void>((resolve) => (this.resolve = resolve));
    extras.waits.delete(this);
  }

  wake(): void {
    this.resolve?.();
    this.resolve = undefined;
  }

  cancel(): void {
    this.isCancelled = true;
    this.wake();
  }
}

/** A disposal of some instances while their scope lives on. Its owner is disposal/cleanup.ts. */
export interface Cleanup {
  readonly scope: Scope;
  readonly disposables: readonly Disposable[];
  /** Begins it, unless it has begun. It gives a promise, which never rejects, only while it is under way. */
  run(): Promise<void> | undefined;
}

export type HookPhase = 'start' | 'stop' | 'dispose';

/** An async hook that something is waiting for. Its owner is disposal/hook-call.ts. */
export interface RunningHook extends Task {
  readonly scope: Scope;
  readonly disposable: Disposable;
  readonly phase: HookPhase;
  readonly done: Promise<void>;
  readonly hasSettled: boolean;
  readonly wasGivenUp: boolean;
  /** Whether a shutdown's `timeout` or `signal` ends the wait for it. */
  readonly endsAtDeadline: boolean;
  /** Gives up on it with a `TIMEOUT` after this long, unless another limit ends first. */
  limitTo(milliseconds: number): void;
  removeLimit(): void;
  giveUp(error: unknown): void;
}

/** A `start()` that is under way. Its owner is lifecycle/startup.ts. */
export interface RunningStartup {
  readonly scope: Scope;
  /** Tells it that a shutdown has begun. */
  interrupt(): void;
  /** Tells it that the shutdown has stopped waiting. */
  cutOff(): void;
}

/** If the shutdown of this scope or an ancestor has stopped waiting: the outcome that it gives to the work below it. */
export function cutOffOf(scope: Scope | undefined): Outcome | undefined {
  return scope?.root.hasCutOff ? closest(scope, isCutOff)?.extras?.cutOff : undefined;
}

function isCutOff(scope: Scope): unknown {
  return scope.extras?.cutOff;
}
