// What happens when a shutdown's `timeout` or `signal` fires: it stops waiting, and closes by force what it can.
import { closest } from '../base/ancestors.js';
import type { Key } from '../base/keys.js';
import { failedWith } from '../base/outcome.js';
import type { Outcome } from '../base/public-types.js';
import { disposalOrder } from '../disposal/order.js';
import { abortInstance, hasDisposerTimeout } from '../disposal/run.js';
import { registrationOfDisposable } from '../scope/disposables.js';
import { cutOffError, timedOut, type Overdue } from '../scope/errors.js';
import { pathOf } from '../scope/paths.js';
import { DISPOSED, DISPOSING, extrasOf, reportAtDisposal, type Scope } from '../scope/scope.js';
import { allWithin, attachedScopes, isWithin } from '../scope/tree.js';
import { hooksWithin, wakeWaits, type RunningHook } from '../scope/work.js';

/** The error for something that is cut off. A timeout reports it, and a signal doesn't. */
function noteCutOff(top: Scope, what: Overdue, path: readonly Key[]): unknown {
  const { cutOff, hasTimedOut } = extrasOf(top);
  if (!hasTimedOut) return cutOff?.error;
  const error = timedOut(what, path, 'when the shutdown timed out');
  reportAtDisposal(top, error);
  return error;
}

function giveUpOn(top: Scope, hook: RunningHook): void {
  hook.giveUp(noteCutOff(top, hook.phase, [registrationOfDisposable(hook.disposable).key]));
}

/** Calls the `abort` hook of each service in `scopes` that isn't disposed yet. `outcome` is that of the cut-off work. */
function abortServices(top: Scope, scopes: readonly Scope[], outcome: Outcome): void {
  const report = (error: unknown): void => reportAtDisposal(top, error);
  for (const { disposables } of [...(top.extras?.cleanups ?? [])])
    for (const each of disposables) abortInstance(each, report);
  for (const scope of scopes) {
    const aborted = disposalOrder(scope).filter((each) => abortInstance(each, report));
    // A disposer may take a forced close for a normal end, and a transaction under it must not then commit.
    if (aborted.length === 0 || !scope.parent) continue;
    extrasOf(scope).failure ??= outcome;
    if (scope === top || !scope.closed || scope.state !== DISPOSING) continue;
    reportAtDisposal(scope, outcome.error);
    noteCutOff(top, 'dispose', [registrationOfDisposable(aborted[0]).key]);
  }
}

export function cutOff(top: Scope, hasTimedOut: boolean, reason: unknown): void {
  const extras = extrasOf(top);
  if (extras.cutOff || top.state === DISPOSED) return;
  extras.cutOff = failedWith(cutOffError(reason));
  extras.hasTimedOut = hasTimedOut;
  const { root } = top;
  root.hasCutOff = true;
  for (const startup of allWithin(top, root.startups)) startup.cutOff();
  for (const hook of hooksWithin(top)) if (hook.endsAtDeadline) giveUpOn(top, hook);
  for (const build of allWithin(top, root.asyncBuilds.list())) {
    // One that only waits for its dependencies isn't what is stuck.
    if (!build.dependencies || build.failure) continue;
    const error = noteCutOff(top, 'build', pathOf(build));
    build.endStep?.(failedWith(error));
  }
  for (const scope of root.runningScopes.list())
    if (scope !== top && isWithin(scope, top)) noteCutOff(top, 'withScope', []);

  const scopes = attachedScopes(top);
  abortServices(top, scopes, extras.cutOff);
  scopes.forEach(wakeWaits);
}

/** Called as a shutdown with a deadline ends, so that nothing of it is left waiting and no timer outlives it. */
export function giveUpOnRemainingHooks(top: Scope): void {
  for (const hook of hooksWithin(top)) {
    // A `stop` hook that began after the deadline was never awaited.
    if (hook.phase === 'stop' && top.extras?.cutOff) giveUpOn(top, hook);
    // A shutdown further up may still be waiting for it, and relies on the limit.
    else if (!closest(top.parent, hasDisposerTimeout)) hook.removeLimit();
  }
}
