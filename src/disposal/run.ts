// Calls `stop` hooks and disposers, and collects their failures.
import { isObject } from '../base/keys.js';
import type { Outcome } from '../base/public-types.js';
import { type Disposable, registrationOfDisposable } from '../scope/disposables.js';
import { evictDisposed } from '../scope/instances.js';
import type { Scope } from '../scope/scope.js';
import { endOwnership } from './ownership.js';

/** Calls a hook. It gives a promise only if the hook does; a failure goes to `report` and nowhere else. */
function callHook(hook: () => unknown, report: (error: unknown) => void): Promise<unknown> | undefined {
  try {
    const result = hook();
    return isObject(result) && typeof result.then === 'function' ? Promise.resolve(result).catch(report) : undefined;
  } catch (error) {
    report(error);
    return undefined;
  }
}

export function stopInstance(disposable: Disposable, report: (error: unknown) => void): Promise<unknown> | undefined {
  if (!disposable.details?.needsStop) return undefined;
  disposable.details.needsStop = false;
  const { stop } = registrationOfDisposable(disposable).options;
  return callHook(() => stop?.(disposable.instance), report);
}

function callDisposer(
  disposable: Disposable,
  outcome: Outcome,
  report: (error: unknown) => void,
): Promise<unknown> | undefined {
  const { disposer } = disposable;
  disposable.disposer = undefined;
  endOwnership(disposable);
  return disposer && callHook(() => disposer(disposable.instance, outcome), report);
}

function markDisposed(scope: Scope, { binding, details }: Disposable): void {
  if (details?.isDisposed) return;
  if (details) details.isDisposed = true;
  if (!binding) return;
  if (!details || details.trackedBy) binding.liveInstances--;
  // By the time that a discarded instance is disposed, the cache may hold a new one, which must stay.
  if (!details?.isDiscarded) evictDisposed(scope, binding);
}

/** Disposes these in order, one at a time. It stays synchronous for as long as the hooks do. */
export function disposeEach(
  scope: Scope,
  disposables: readonly Disposable[],
  outcome: Outcome,
  report: (error: unknown) => void,
  from = 0,
): Promise<void> | undefined {
  for (let i = from; i < disposables.length; i++) {
    const disposable = disposables[i];
    const waiting = stopInstance(disposable, report) ?? callDisposer(disposable, outcome, report);
    if (waiting) return waiting.then(() => disposeEach(scope, disposables, outcome, report, i));
    markDisposed(scope, disposable);
  }
  return undefined;
}
