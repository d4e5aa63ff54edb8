// One call of a `start` hook, a `stop` hook or a disposer. While it is awaited, a deadline can find it and give up on it.
import type { Callable } from '../base/arguments.js';
import { appended } from '../base/lists.js';
import { failedWith, SUCCEEDED } from '../base/outcome.js';
import type { Outcome } from '../base/public-types.js';
import { startTimer } from '../base/timers.js';
import { isThenable } from '../providers/call.js';
import { type Disposable, registrationOfDisposable } from '../scope/disposables.js';
import { timedOut } from '../scope/errors.js';
import { beginStep, type EndStep, isObserved } from '../scope/observers.js';
import type { Scope } from '../scope/scope.js';
import type { HookPhase, RunningHook } from '../scope/work.js';

/** Who is told what becomes of a hook. */
export interface HookListener {
  /** The hook has failed, even if that is after it was given up on. */
  onFailure(error: unknown, wasGivenUp: boolean): void;
  /** The hook has succeeded, even if that is after it was given up on. */
  onSuccess?(): void;
  /** The hook has taken longer than its limit. */
  onOverrun?(error: unknown, disposable: Disposable): void;
}

export class HookCall implements RunningHook {
  position = -1;
  /** Resolves, and never rejects, when the hook ends or is given up on. */
  readonly done: Promise<void>;
  hasSettled = false;
  wasGivenUp = false;
  endsAtDeadline: boolean;
  private resolveDone!: () => void;
  private cancelTimers: (() => void)[] | undefined = undefined;

  constructor(
    readonly scope: Scope,
    readonly disposable: Disposable,
    readonly phase: HookPhase,
    result: PromiseLike<unknown>,
    private readonly listener: HookListener,
    private readonly endStep: EndStep | undefined,
  ) {
    this.endsAtDeadline = phase !== 'dispose';
    this.done = new Promise((resolve) => (this.resolveDone = resolve));
    Promise.resolve(result).then(
      () => this.settle(SUCCEEDED),
      (error: unknown) => this.settle(failedWith(error)),
    );
    scope.root.runningHooks.addTask(this);
  }

  limitTo(milliseconds: number): void {
    if (milliseconds === Infinity || this.position < 0) return;
    const cancel = startTimer(milliseconds, () => {
      const error = timedOut(this.phase, [registrationOfDisposable(this.disposable).key], `after ${milliseconds} ms`);
      this.giveUp(error);
      this.listener.onOverrun?.(error, this.disposable);
    });
    this.cancelTimers = appended(this.cancelTimers, cancel);
  }

  removeLimit(): void {
    this.cancelTimers?.splice(0).forEach((cancel) => cancel());
  }

  giveUp(error: unknown): void {
    if (this.position < 0) return;
    this.wasGivenUp = true;
    this.endStep?.(failedWith(error));
    this.stopWaiting();
  }

  /** Lets it run on unwatched. */
  stopWaiting(): void {
    this.removeLimit();
    if (this.position >= 0) this.scope.root.runningHooks.removeTask(this);
    this.resolveDone();
  }

  private settle(outcome: Outcome): void {
    this.hasSettled = true;
    this.stopWaiting();
    this.endStep?.(outcome);
    if (outcome.failed) this.listener.onFailure(outcome.error, this.wasGivenUp);
    else this.listener.onSuccess?.();
  }
}

function beginHookStep(scope: Scope, disposable: Disposable, phase: HookPhase): EndStep {
  const { key, lifetime } = disposable.binding ?? registrationOfDisposable(disposable);
  return beginStep(scope, phase, lifetime, [key]);
}

/** Calls a hook with the instance, and with `argument` if there is one. Gives a `HookCall` only if the hook is async. */
export function callHook(
  scope: Scope,
  disposable: Disposable,
  phase: HookPhase,
  hook: Callable,
  argument: unknown,
  listener: HookListener,
): HookCall | undefined {
  const endStep = isObserved(scope) ? beginHookStep(scope, disposable, phase) : undefined;
  try {
    const result = argument === undefined ? hook(disposable.instance) : hook(disposable.instance, argument);
    if (isThenable(result)) return new HookCall(scope, disposable, phase, result, listener, endStep);
  } catch (error) {
    endStep?.(failedWith(error));
    return void listener.onFailure(error, false);
  }
  endStep?.(SUCCEEDED);
  return void listener.onSuccess?.();
}
