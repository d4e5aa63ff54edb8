// What becomes of a new instance: it is tracked for disposal, left to the caller, or disposed at once.
import { failedWith, SUCCEEDED } from '../base/outcome.js';
import { after, pendingOf } from '../base/pending.js';
import { createCleanup } from '../disposal/cleanup.js';
import { createDisposable, takeOwnership } from '../disposal/ownership.js';
import { DisposableDetails } from '../scope/disposables.js';
import { cutOffError, disposeFailed } from '../scope/errors.js';
import type { BuildFrame } from '../scope/frame.js';
import { beginSideCall } from '../scope/reads.js';
import { refresh } from '../scope/refresh.js';
import { runInFrame } from '../scope/running.js';
import { DISPOSING, reportAtDisposal, type Scope } from '../scope/scope.js';
import { attachToParent } from '../scope/tree.js';
import { failBuild } from './commit.js';

function isClosed(scope: Scope): boolean {
  refresh(scope);
  return scope.state >= DISPOSING;
}

/**
 * Tracks `instance` for disposal and returns `decorated`. If shutdown was aborted during the build, disposes it and
 * fails with DISPOSED.
 */
export function trackOrDiscard(build: BuildFrame, instance: unknown, decorated: unknown): unknown {
  const { scope, disposalScope } = build;
  if (build.pending && build.binding.registration.kind === 'service') {
    if (isClosed(scope) || (disposalScope && isClosed(disposalScope))) return discard(build, instance, cutOffError());
  }
  const disposable = disposalScope && createDisposable(build, instance, decorated);
  if (disposable) takeOwnership(disposalScope, disposable, build);
  return decorated;
}

/** Disposes an instance that nobody will get. Gives a promise if that takes time. */
function disposeUnused(
  build: BuildFrame,
  instance: unknown,
  error: unknown,
  errors: unknown[],
): Promise<void> | undefined {
  const disposable = createDisposable(build, instance, instance);
  if (!disposable) return undefined;
  (disposable.details ??= new DisposableDetails(build.binding.registration)).isDiscarded = true;
  const scope = build.disposalScope ?? build.scope;
  const report = (failure: unknown): void => {
    // The build's own error goes to its caller, so a disposer's is kept for `dispose()`, unless it is too late for that.
    if (isClosed(scope)) return void errors.push(failure);
    reportAtDisposal(scope, failure);
    attachToParent(scope);
  };
  const cleanup = createCleanup(build.scope, [disposable], failedWith(error), report);
  const running = runInFrame(beginSideCall(build, false), cleanup.run);
  if (running) build.startup?.cleanups.push(running);
  return running;
}

/** Disposes an instance that nobody will get, then fails with `error`. */
export function discard(build: BuildFrame, instance: unknown, error: unknown): unknown {
  const errors: unknown[] = [];
  const rethrow = (): never => {
    throw errors.length ? cutOffError(disposeFailed(errors, SUCCEEDED)) : error;
  };
  const running = disposeUnused(build, instance, error, errors);
  if (!running) return rethrow();
  if (!build.pending && !build.canWait) throw error;
  // Only its caller waits for the disposal. To anyone else a synchronous service must not look async.
  if (!build.pending) failBuild(build, error);
  return after(pendingOf(running), rethrow);
}

/** Disposes an instance that has arrived after its build ended without it. */
export function discardLate(build: BuildFrame, instance: unknown, error: unknown): void {
  void disposeUnused(build, instance, error, []);
}
