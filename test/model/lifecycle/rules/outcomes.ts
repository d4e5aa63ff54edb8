import { codeOf, ensure, explain } from '../../support/calls';
import { isBuilt, mayBeRejected, ownerOf } from '../trace';

const disposersWithOutcomes = ({ runs }) => runs.filter(({ outcome }) => outcome);

/** Whether `instance` is a transient that was built, directly or not, for a provider that failed. */
const isOfFailedBuild = ({ consumer }) => Boolean(consumer) && (!isBuilt(consumer) || isOfFailedBuild(consumer));

/** Whether it may have been disposed for a build that failed, rather than with its scope. */
const mayBeOfFailedBuild = (instance) =>
  !ownerOf(instance) ||
  mayBeRejected(instance) ||
  isOfFailedBuild(instance) ||
  (instance.consumer && mayBeOfFailedBuild(instance.consumer));

/** The event at which a scope's own ending began: the end of its request's function, or a call of `dispose()`. */
const closingOf = (trace, scope) => scope.work?.ended ?? trace.callsAbove(scope, 'dispose')[0].began;

const shutdownsBefore = (trace, scope, { began }) =>
  trace.callsAbove(scope, 'dispose').filter((call) => call.began < began);

/** Whether it is the scope's own ending that runs the disposer, and not a `release()` or a rollback. */
function isPartOfEnding(trace, scope, disposer) {
  const closing = closingOf(trace, scope);
  const mayRunIt = ({ step, failed, began, ended }) =>
    (step.do === 'release' || (step.do === 'start' && failed)) && began < disposer.began && ended > closing;
  return closing < disposer.began && !trace.calls.some(mayRunIt);
}

/** The disposers that ran before this one in the ending of its scope. */
function earlierInEnding(trace, scope, disposer) {
  if (!isPartOfEnding(trace, scope, disposer)) return [];
  return trace.runsOf('dispose').filter(({ instance, began, beganAt }) => {
    if (ownerOf(instance) !== scope || began < closingOf(trace, scope) || began >= disposer.began) return false;
    return !mayBeOfFailedBuild(instance) && !trace.mayBeRolledBack(instance) && !trace.mayBeLate(instance, beganAt);
  });
}

/** The failures of which a disposer must be told. Each is a function of the trace, the disposer's scope and its run. */
const FAILURES = {
  'a failed build': (trace, scope, { instance, beganAt }) =>
    isOfFailedBuild(instance) && !trace.mayBeLate(instance, beganAt),

  'a failed request': (trace, { work }, { began }) => work?.error && work.ended < began,

  'a request that was cut off': (trace, { work }, { began }) => work?.ended > began,

  "an ancestor's release"(trace, scope, disposer) {
    if (scope.work || disposer.instance.service.lifetime !== 'scoped') return false;
    const releases = trace.callsOf('release').filter(({ began }) => began < disposer.began);
    const isOpen = shutdownsBefore(trace, scope, disposer).length === 0;
    return isOpen && releases.length > 0 && releases.every((call) => call.scope !== scope);
  },

  'dispose({ error })'(trace, scope, disposer) {
    if (scope.work || !isPartOfEnding(trace, scope, disposer)) return false;
    const [first, second] = shutdownsBefore(trace, scope, disposer);
    return first.step.failed && (first.scope === scope || !second);
  },

  'a failed disposer': (trace, scope, disposer) =>
    earlierInEnding(trace, scope, disposer).some(({ error, ended }) => error && ended < disposer.began),

  'a disposer that overran': (trace, scope, disposer) =>
    !trace.mayBeLate(disposer.instance, disposer.beganAt) &&
    earlierInEnding(trace, scope, disposer).some(({ outcome, ended }) => outcome && ended > disposer.began),

  "an ancestor's deadline"(trace, scope, disposer) {
    if (scope.work || !isPartOfEnding(trace, scope, disposer)) return false;
    const [shutdown, second] = shutdownsBefore(trace, scope, disposer);
    if (second || shutdown.scope === scope) return false;
    // Once a shutdown has begun to dispose the scopes that are still open, they have their outcome.
    const firstOfLastStep = trace.runsOf('dispose').find(({ instance, began }) => {
      const owner = ownerOf(instance);
      return began > shutdown.began && owner && !owner.work && owner.chain.includes(shutdown.scope);
    });
    const { deadlineAt } = shutdown;
    // At the deadline itself, the waiting may also have ended just in time, unless a request was still running.
    const cutsRequest = ({ scope: { work, chain } }) =>
      chain.includes(shutdown.scope) && work?.began < shutdown.began && deadlineAt < work.endedAt;
    return deadlineAt < firstOfLastStep.beganAt || trace.callsOf('withScope').some(cutsRequest);
  },
};

export function nothingIsToldSuccessAfterAFailure(trace, count) {
  for (const disposer of disposersWithOutcomes(trace)) {
    const scope = ownerOf(disposer.instance);
    if (!scope) continue;
    for (const [failure, cameBefore] of Object.entries(FAILURES)) {
      if (!cameBefore(trace, scope, disposer)) continue;
      count(`disposers after ${failure}`);
      ensure(disposer.outcome.failed, () => `${disposer.name} was told success after ${failure}`);
    }
  }
}

export function nothingIsToldFailureWithoutOne(trace, count) {
  for (const disposer of disposersWithOutcomes(trace)) {
    const { instance, began, beganAt, outcome } = disposer;
    const scope = ownerOf(instance);
    if (!outcome.failed) count('disposers told success');
    if (!outcome.failed || mayBeOfFailedBuild(instance)) continue;
    const shutdowns = shutdownsBefore(trace, scope, disposer);
    const isFailedHook = (run) =>
      (run.phase === 'stop' || run.phase === 'dispose') &&
      run.began < began &&
      (run.error || trace.mayHaveGivenUp(run, beganAt)) &&
      (scope.work ? [undefined, scope] : [undefined, ...scope.chain]).includes(ownerOf(run.instance));
    const takesInstances = (call) =>
      call.began < began &&
      (call.step.do === 'release' ? call.scope !== scope : call.step.do === 'start' && call.failed);
    const hasReason =
      scope.work?.error ||
      trace.deadlineFired(shutdowns, beganAt) ||
      trace.runs.some(isFailedHook) ||
      (!scope.work && (shutdowns.some(({ step }) => step.failed) || trace.calls.some(takesInstances)));
    ensure(hasReason, () => `${disposer.name} was told of a failure, though there was none`);
  }
}

/** The caller of `withScope` and its disposers must agree, or a client hears "saved" of work that was rolled back. */
export function withScopeGivesItsScopesOutcome(trace, count) {
  for (const call of trace.callsOf('withScope')) {
    const { work } = call.scope;
    const shutdowns = trace.callsAbove(call.scope, 'dispose');
    if (!work) {
      const mayRefuse = codeOf(call.error) === 'DISPOSED' && shutdowns.some(({ began }) => began < call.began);
      ensure(mayRefuse, () => `${call.name} was refused with ${explain(call)}`);
      continue;
    }
    const disposers = trace.runs.filter(
      ({ phase, instance }) => phase === 'dispose' && ownerOf(instance) === call.scope,
    );
    if (!call.failed) {
      ensure(!work.error, () => `${call.name} succeeded, though its function failed`);
      const failed = disposers.find((run) => run.error || run.outcome?.failed || run.ended > call.ended);
      ensure(!failed, () => `${call.name} succeeded, though ${failed.name} did not`);
      const wasCutOff = trace
        .firstDisposals()
        .some((each) => shutdowns.includes(each) && each.deadlineAt < work.endedAt);
      ensure(!wasCutOff, () => `${call.name} succeeded, though it was cut off`);
    } else if (codeOf(call.error) === 'DISPOSED') {
      count('requests cut off');
      ensure(trace.deadlineFired(shutdowns, call.endedAt), () => `${call.name} gave ${explain(call)}`);
    } else
      ensure(
        call.error === work.error || call.error.code === 'DISPOSE_FAILED',
        () => `${call.name} gave ${explain(call)}`,
      );
  }
}
