// Disposes, at once and with a failed outcome, what was built for something that then failed.
import { append, NONE } from '../base/lists.js';
import { failedWith } from '../base/outcome.js';
import type { Outcome } from '../base/public-types.js';
import { createCleanup } from '../disposal/cleanup.js';
import { type Disposable, untrack } from '../scope/disposables.js';
import type { BuildFrame, Frame, ReadFrame, TransientCollector } from '../scope/frame.js';
import { beginSideCall } from '../scope/reads.js';
import { isClosed } from '../scope/refresh.js';
import { runInFrame } from '../scope/running.js';
import { DISPOSED, extrasOf, reportAtDisposal, type Scope } from '../scope/scope.js';
import { attachToParent, detachIfEmpty } from '../scope/tree.js';

/** Takes a collector's transients from it, and from the scopes that track them. Gives them newest first. */
export function takeTransients(collector: TransientCollector): Disposable[] {
  const taken: Disposable[] = [];
  const byScope = new Map<Scope, Disposable[]>();
  for (const transient of collector.transients ?? NONE) {
    const scope = transient.details?.trackedBy;
    // A scope that is being disposed sees to its own.
    if (scope && isClosed(scope)) continue;
    if (scope) append(byScope, scope, transient);
    taken.push(transient);
  }
  collector.transients = undefined;
  for (const [scope, transients] of byScope) {
    untrack(scope, new Set(transients));
    detachIfEmpty(scope);
  }
  return taken.reverse();
}

/**
 * Gives a promise if that takes time. The failure that led here goes to the caller, so a disposer's own is kept for
 * `dispose()` to report, and, if it may be too late for that, added to `unreported`.
 */
export function disposeUnused(
  frame: Frame,
  disposables: readonly Disposable[],
  outcome: Outcome,
  unreported: unknown[] = [],
): Promise<void> | undefined {
  if (disposables.length === 0) return undefined;
  const scope = frame.disposalScope ?? frame.scope;
  const report = (error: unknown): void => {
    if (isClosed(scope)) unreported.push(error);
    if (scope.state === DISPOSED) return;
    extrasOf(scope).failure ??= failedWith(error);
    reportAtDisposal(scope, error);
    attachToParent(scope);
  };
  const cleanup = createCleanup(frame.scope, disposables, outcome, report, frame.startup?.hookTimeLimit);
  const running = runInFrame(beginSideCall(frame, false), cleanup.run);
  if (running) frame.startup?.cleanups.push(running);
  return running;
}

/** Passes a finished transient, and those built for it, on to its consumer. If that has failed meanwhile, disposes them. */
export function passToConsumer(build: BuildFrame, own: Disposable | undefined, consumer: TransientCollector): void {
  if (own) (build.transients ??= []).push(own);
  if (consumer.failure) {
    void disposeUnused(build, takeTransients(build), consumer.failure);
  } else if (consumer.isBuilding) {
    for (const transient of build.transients ?? NONE) (consumer.transients ??= []).push(transient);
  }
}

/** Calls `fn`, which builds transients through `read` for something that isn't a registered service. */
export function disposingOnFailure<T>(read: ReadFrame, fn: () => T): T {
  const collector: TransientCollector = { transients: undefined, isBuilding: true, failure: undefined };
  read.collector = collector;
  try {
    return fn();
  } catch (error) {
    collector.failure = failedWith(error);
    void disposeUnused(read, takeTransients(collector), collector.failure);
    throw error;
  } finally {
    collector.isBuilding = false;
    collector.transients = undefined;
  }
}
