// Counts the work that disposal must wait for: `withScope` calls, async builds, `start()` and cleanups.
import { closest } from '../base/ancestors.js';
import type { Outcome } from '../base/public-types.js';
import type { Task } from '../base/task-list.js';
import type { Disposable } from './disposables.js';
import { extrasOf, type Scope } from './scope.js';
import { allWithin } from './tree.js';

export function beginWork(from: Scope): void {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) scope.workCount++;
}

export function endWork(from: Scope): void {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    scope.workCount--;
    if (scope.extras?.waits) wakeWaits(scope);
  }
}

/** Has each wait on a scope check its condition again. */
export function wakeWaits(scope: Scope): void {
  scope.extras?.waits?.splice(0).forEach((wake) => wake());
}

/** Waits for a condition, which is checked whenever work in or below the scope ends, and on `wakeWaits`. */
export async function waitUntil(scope: Scope, isDone: () => unknown): Promise<void> {
  while (!isDone()) await new Promise<void>((wake) => (extrasOf(scope).waits ??= []).push(wake));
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

export function hooksWithin(top: Scope): RunningHook[] {
  return allWithin(top, top.root.runningHooks.list());
}

export function startHooksWithin(top: Scope): RunningHook[] {
  return hooksWithin(top).filter(({ phase }) => phase === 'start');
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
  return scope?.root.hasCutOff ? closest(scope, ({ extras }) => extras?.cutOff)?.extras?.cutOff : undefined;
}
