// The three steps of `dispose`: stop, wait, dispose.
import { checkOptions, wrongType } from '../base/arguments.js';
import type { ContainerError } from '../base/errors.js';
import { failedWith, SUCCEEDED } from '../base/outcome.js';
import type { Outcome, Signal } from '../base/public-types.js';
import { disposalOrder } from '../disposal/order.js';
import { disposeEach, stopInstance } from '../disposal/run.js';
import { disposablesOf, untrackAll } from '../scope/disposables.js';
import { cutOffError, disposeFailed } from '../scope/errors.js';
import { enterState, refresh } from '../scope/refresh.js';
import { isAnythingRunning } from '../scope/running.js';
import { DISPOSED, DISPOSING, DRAINING, extrasOf, ownsTable, reportAtDisposal, type Scope } from '../scope/scope.js';
import { attachedChildren, attachedScopes, attachToParent, detachIfEmpty, hasAttachedChildren } from '../scope/tree.js';
import { cutOffOf, Wait, wakeWaits } from '../scope/work.js';

/** The result of every disposal that ends at once and well. */
export const DONE = /* @__PURE__ */ Promise.resolve();
/** Stands in `closed` while a disposal runs its first synchronous stretch, and so has no promise yet. */
const BEGUN = /* @__PURE__ */ Promise.resolve();

function needsStop(scope: Scope): boolean {
  return ownsTable(scope) && disposablesOf(scope).some(({ details }) => details?.needsStop);
}

async function stopAll(scope: Scope): Promise<void> {
  for (const disposable of disposalOrder(scope)) {
    let stopping = stopInstance(disposable, (error) => reportAtDisposal(scope, error));
    if (!stopping) continue;
    void stopping.then(() => {
      stopping = undefined;
      wakeWaits(scope);
    });
    await new Wait(scope).until(() => !stopping || cutOffOf(scope));
  }
}

async function drainAndDispose(scope: Scope, outcome: Outcome): Promise<void> {
  attachToParent(scope);
  if (needsStop(scope)) await stopAll(scope);
  enterState(scope, DRAINING);
  // Even with nothing to wait for, this lets a provider that called `dispose` return first.
  do {
    await new Wait(scope).until(() => scope.workCount === 0 || cutOffOf(scope));
    // For singletons that were still being built.
    if (needsStop(scope)) await stopAll(scope);
  } while (!cutOffOf(scope) && (scope.workCount > 0 || needsStop(scope)));
  enterState(scope, DISPOSING);
  for (const child of attachedChildren(scope)) {
    // One that is already closing reports to whoever closed it.
    const errorsOf = child.closed ? (): unknown[] => [] : (error: ContainerError): readonly unknown[] => error.errors;
    const isAtWork = child.position >= 0 || child.workCount > 0;
    await shutDown(child, (isAtWork ? cutOffOf(scope) : undefined) ?? outcome).catch((error: ContainerError) => {
      for (const each of errorsOf(error)) reportAtDisposal(scope, each);
    });
  }
  return disposeOwn(scope, outcome);
}

function disposeOwn(scope: Scope, outcome: Outcome): Promise<void> {
  enterState(scope, DISPOSING);
  const report = (error: unknown): void => reportAtDisposal(scope, error);
  const disposing = scope.disposables && disposeEach(scope, disposalOrder(scope), outcome, report);
  if (!disposing) return close(scope, outcome);
  attachToParent(scope);
  return disposing.then(() => close(scope, outcome));
}

function close(scope: Scope, outcome: Outcome): Promise<void> {
  enterState(scope, DISPOSED);
  // A build that shutdown stopped waiting for may still hand back what has been disposed.
  if (scope.workCount === 0) untrackAll(scope);
  if (ownsTable(scope)) scope.table.registry.borrowed.unmarkAll();
  detachIfEmpty(scope);
  const errors = scope.extras?.errors;
  return errors ? Promise.reject(disposeFailed(errors, outcome)) : DONE;
}

export function shutDown(scope: Scope, outcome: Outcome): Promise<void> {
  if (scope.closed) return scope.closed === BEGUN ? DONE.then(() => scope.closed) : scope.closed;
  refresh(scope);
  scope.closed = BEGUN;
  const isIdle = scope.workCount === 0 && !hasAttachedChildren(scope) && !isAnythingRunning() && !needsStop(scope);
  return (scope.closed = isIdle ? disposeOwn(scope, outcome) : drainAndDispose(scope, outcome));
}

function cutOffOnAbort(scope: Scope, signal: Signal, closed: Promise<void>): Promise<void> {
  const abort = (): void => {
    extrasOf(scope).cutOff ??= failedWith(cutOffError(signal.reason));
    attachedScopes(scope).forEach(wakeWaits);
  };
  if (signal.aborted) abort();
  signal.addEventListener('abort', abort);
  return closed.finally(() => signal.removeEventListener('abort', abort));
}

export function dispose(from: Scope, options: unknown): Promise<void> {
  let scope = from;
  for (; scope.parent && scope.extras?.ownsParent; scope = scope.parent) attachToParent(scope);
  if (options === undefined) return shutDown(scope, SUCCEEDED);
  try {
    const { error, signal } = checkOptions(options, ['error', 'signal']) as { error?: unknown; signal?: Signal };
    if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
      throw wrongType('The signal option', 'an AbortSignal', signal);
    }
    const closed = shutDown(scope, error === undefined ? SUCCEEDED : failedWith(error));
    return signal ? cutOffOnAbort(scope, signal, closed) : closed;
  } catch (error) {
    return Promise.reject(error);
  }
}
