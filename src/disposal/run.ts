// Calls `stop` hooks, `abort` hooks and disposers, and collects their failures.
import { closest } from '../base/ancestors.js';
import type { Callable } from '../base/arguments.js';
import { callAsyncDisposeSymbol } from '../base/disposers.js';
import { failedWith } from '../base/outcome.js';
import type { Outcome } from '../base/public-types.js';
import { type Disposable, registrationOfDisposable } from '../scope/disposables.js';
import { evictDisposed } from '../scope/instances.js';
import { DISPOSED, extrasOf, reportAtDisposal, type Scope } from '../scope/scope.js';
import { callHook, type HookListener } from './hook-call.js';
import { abandonFlush, disposeWithCare, waitsForClients } from './node-resources.js';
import { endOwnership } from './ownership.js';

export type Report = (error: unknown) => void;

/** Whether a shutdown of the scope is under way and has stopped waiting. */
function isPastDeadline(from: Scope): boolean {
  return !!closest(from, (scope) => scope.extras?.cutOff && scope.state !== DISPOSED);
}

export function hasDisposerTimeout({ extras, state }: Scope): boolean {
  return extras !== undefined && extras.disposerTimeLimit !== Infinity && state !== DISPOSED;
}

/** The shortest `disposerTimeout` of the shutdowns that are under way round a scope. */
function disposerTimeoutIn(from: Scope): number {
  let timeout = Infinity;
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    if (hasDisposerTimeout(scope)) timeout = Math.min(timeout, extrasOf(scope).disposerTimeLimit);
  }
  return timeout;
}

/** Whether the instance's `stop` hook is still to be called, or is running. */
export function isStopDue({ details }: Disposable): boolean {
  return (
    details !== undefined && (details.needsStop || (details.stopCall !== undefined && details.stopCall.position >= 0))
  );
}

/** Calls an instance's `stop` hook, unless someone has. Gives a promise while there is something to wait for. */
export function stopInstance(
  scope: Scope,
  disposable: Disposable,
  report: Report,
  timeLimit = Infinity,
): Promise<void> | undefined {
  const { details } = disposable;
  if (!details || !isStopDue(disposable)) return undefined;
  const isNew = details.needsStop;
  if (isNew) {
    details.needsStop = false;
    const stop = details.registration.options.stop as Callable;
    details.stopCall = callHook(scope, disposable, 'stop', stop, undefined, { onFailure: report, onOverrun: report });
  }
  const call = details.stopCall;
  if (!call) return undefined;
  // Past the deadline it isn't awaited, but one turn lets an `async` hook that had nothing to wait for end.
  if (isPastDeadline(scope)) return isNew ? Promise.resolve() : undefined;
  call.limitTo(timeLimit);
  return call.done;
}

/** Instances of one scope, in the order to stop them. */
export interface Batch {
  readonly scope: Scope;
  readonly disposables: readonly Disposable[];
}

export async function stopOneAtATime(batches: readonly Batch[], report: Report, timeLimit?: number): Promise<void> {
  const starting: Disposable[] = [];
  for (const { disposables, scope } of batches) {
    for (const disposable of disposables) {
      if (disposable.details?.startCall?.hasSettled === false) starting.push(disposable);
      const stopping = stopInstance(scope, disposable, report, timeLimit);
      if (stopping) await stopping;
      // One that has started meanwhile must be stopped before the rest, which it may depend on.
      if (stopping && starting.some(isStopDue)) return stopOneAtATime(batches, report, timeLimit);
    }
  }
}

/** Closes an instance by force, if it has an `abort` hook and hasn't been disposed. Tells whether it did. */
export function abortInstance({ details, instance }: Disposable, report: Report): boolean {
  if (!details?.needsAbort || details.isDisposed) return false;
  details.needsAbort = false;
  try {
    const result = details.registration.options.abort?.(instance);
    // The hook is meant to be synchronous, but a rejection must not go unhandled.
    if (result instanceof Promise) result.catch(report);
  } catch (error) {
    report(error);
  }
  return true;
}

/** Disposes some of one scope's instances in order, one at a time. It stays synchronous for as long as the hooks do. */
export class DisposalRun implements HookListener {
  private next = 0;

  constructor(
    private readonly scope: Scope,
    private readonly disposables: readonly Disposable[],
    /** What the next disposer is told. Once one has failed, so has the scope: a transaction must not commit after that. */
    private outcome: Outcome,
    /** Where failures go; by default, to the scope's `dispose()`. */
    private readonly reportTo?: Report,
    /** How long each `stop` hook and disposer may take. */
    private readonly timeLimit = Infinity,
  ) {}

  /** Gives a promise, which never rejects, only if it has to wait. */
  run(): Promise<void> | undefined {
    for (; this.next < this.disposables.length; this.next++) {
      const disposable = this.disposables[this.next];
      const stopping = this.stop(disposable);
      if (stopping) return stopping.then(() => this.run());
      const disposing = this.dispose(disposable);
      if (disposing) return disposing.then(() => this.runNext());
      this.markDisposed(disposable);
    }
    return undefined;
  }

  /** Goes on after a disposer that had to be awaited. */
  private runNext(): Promise<void> | undefined {
    this.markDisposed(this.disposables[this.next++]);
    return this.run();
  }

  onFailure(error: unknown, wasGivenUp: boolean): void {
    // It has been reported as a timeout, and closing it by force is the likely cause of this error.
    if (wasGivenUp) return;
    if (!this.outcome.failed) this.outcome = failedWith(error);
    this.report(error);
  }

  onOverrun(error: unknown, disposable: Disposable): void {
    this.onFailure(error, false);
    // Whoever began this disposal gets the error, and so must a shutdown above it that set the limit.
    const limiter = closest(this.reportTo ? this.scope : this.scope.parent, hasDisposerTimeout);
    if (limiter) reportAtDisposal(limiter, error);
    abortInstance(disposable, (failure) => this.report(failure));
    if (!registrationOfDisposable(disposable).options.dispose) abandonFlush(disposable.instance);
  }

  private report(error: unknown): void {
    if (this.reportTo) this.reportTo(error);
    else reportAtDisposal(this.scope, error);
  }

  private stop(disposable: Disposable): Promise<void> | undefined {
    if (!isStopDue(disposable)) return undefined;
    return stopInstance(this.scope, disposable, (error) => this.report(error), this.timeLimit);
  }

  private dispose(disposable: Disposable): Promise<void> | undefined {
    const { scope } = this;
    const { disposer, details, instance } = disposable;
    disposable.disposer = undefined;
    endOwnership(disposable);
    if (!disposer) return undefined;
    if (!this.reportTo && !this.outcome.failed) this.outcome = scope.extras?.failure ?? this.outcome;
    const hook = disposer === callAsyncDisposeSymbol ? disposeWithCare : (disposer as Callable);
    const call = callHook(scope, disposable, 'dispose', hook, this.outcome, this);
    if (!call) return undefined;
    if (!registrationOfDisposable(disposable).options.dispose) {
      // A detected disposer most likely waits for the same thing as the `stop` hook that was cut off.
      const wasStopCutOff = details?.stopCall && (details.stopCall.wasGivenUp || !details.stopCall.hasSettled);
      call.endsAtDeadline = hook === disposeWithCare && waitsForClients(instance);
      if (wasStopCutOff || (call.endsAtDeadline && isPastDeadline(scope))) return void call.stopWaiting();
    }
    call.limitTo(Math.min(this.timeLimit, disposerTimeoutIn(scope)));
    return call.done;
  }

  private markDisposed({ binding, details }: Disposable): void {
    if (details) {
      if (details.isDisposed) return;
      details.isDisposed = true;
    }
    if (!binding) return;
    if (!details || details.trackedBy) binding.liveInstances--;
    // By the time that a discarded instance is disposed, the cache may hold a new one, which must stay.
    if (!details?.isDiscarded) evictDisposed(this.scope, binding);
  }
}
