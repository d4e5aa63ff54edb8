// What becomes of a new instance: it is tracked for disposal, left to the caller, or disposed at once.
import { NONE } from '../base/lists.js';
import { failedWith, SUCCEEDED } from '../base/outcome.js';
import { after, pendingOf } from '../base/pending.js';
import { createDisposable, takeOwnership } from '../disposal/ownership.js';
import { type Disposable, DisposableDetails } from '../scope/disposables.js';
import { cutOffError, disposeFailed } from '../scope/errors.js';
import type { BuildFrame } from '../scope/frame.js';
import { pathOf } from '../scope/paths.js';
import { isClosed } from '../scope/refresh.js';
import type { Scope } from '../scope/scope.js';
import { failBuild } from './commit.js';
import { disposeUnused, passToConsumer, takeTransients } from './unused.js';

/** The transients that were to be the caller's, of a build that its caller has stopped waiting for. */
function trackCallersTransients(build: BuildFrame, scope: Scope): void {
  for (const transient of build.transients ?? NONE) {
    const { trackedBy, builtBy: builder } = transient.details as DisposableDetails;
    if (!trackedBy) takeOwnership(scope, transient, builder as BuildFrame);
  }
}

/**
 * Tracks `instance` for disposal and returns `decorated`. If `start()` or shutdown gave up on the build meanwhile,
 * disposes it and fails.
 */
export function trackOrDiscard(build: BuildFrame, instance: unknown, decorated: unknown): unknown {
  const { binding, scope, disposalScope } = build;
  if (build.pending) {
    if (build.failure) return discard(build, instance, build.failure.error);
    const isTooLate = isClosed(scope) || (disposalScope && isClosed(disposalScope));
    if (isTooLate && binding.registration.kind === 'service') return discard(build, instance, cutOffError());
    if (disposalScope && !build.canWait) trackCallersTransients(build, disposalScope);
  }
  const consumer = binding.lifetime === 'transient' ? build.parent?.collector : undefined;
  // A class is judged by its first instance even if that is the caller's, so that its plan can skip the search.
  const needsLook = disposalScope || consumer || binding.registration.provider?.info.style === 'new';
  const disposable = needsLook ? createDisposable(build, instance, decorated) : undefined;
  if (disposable && disposalScope) takeOwnership(disposalScope, disposable, build);
  if (consumer && (disposable || build.transients)) passToConsumer(build, disposable, consumer);
  return decorated;
}

function discarded(build: BuildFrame, instance: unknown): Disposable[] {
  const disposable = createDisposable(build, instance, instance);
  if (!disposable) return [];
  (disposable.details ??= new DisposableDetails(build.binding.registration)).isDiscarded = true;
  return [disposable];
}

/** Disposes an instance that nobody will get, and then the transients that were built for it. Then fails with `error`. */
export function discard(build: BuildFrame, instance: unknown, error: unknown): unknown {
  const own = discarded(build, instance);
  if (own.length === 0) throw error;
  const { startup } = build;
  const unreported: unknown[] = [];
  const rethrow = (): never => {
    startup?.delayedFailures.delete(error);
    throw unreported.length ? cutOffError(disposeFailed(unreported, SUCCEEDED)) : error;
  };
  build.failure = failedWith(error);
  build.endStep?.(build.failure);
  const running = disposeUnused(build, [...own, ...takeTransients(build)], build.failure, unreported);
  if (!running) return rethrow();
  if (!build.pending && !build.canWait) throw error;
  startup?.delayedFailures.set(error, pathOf(build));
  // Only its caller waits for the disposal. To anyone else a synchronous service must not look async.
  if (!build.pending) failBuild(build, error);
  return after(pendingOf(running), rethrow);
}

/** Disposes an instance that has arrived after its build ended without it. */
export function discardLate(build: BuildFrame, instance: unknown, error: unknown): void {
  void disposeUnused(build, discarded(build, instance), failedWith(error));
}
