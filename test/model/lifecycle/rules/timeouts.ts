import { codeOf, ensure, errorsIn, explain } from '../../support/calls';
import { beganDuring, isBoundedStart, mayBeRejected, overlap, ownerOf, singletonsOf } from '../trace';

// Which call reports a timeout is promised only while no other starts, releases or disposes at the same time.

const timeoutsIn = (call) => errorsIn(call.error).filter(({ code }) => code === 'TIMEOUT');

function ensureNamed(call, run, count) {
  count(`timeouts of ${run.phase}`);
  const isNamed = timeoutsIn(call).some(({ key }) => key === run.instance.service.key);
  ensure(isNamed, () => `${call.name} gave no TIMEOUT for ${run.name}, but ${explain(call)}`);
}

/** The runs of `phases` that began during the call, for its container or a scope beneath. */
const runsDuring = (trace, call, ...phases) =>
  trace.runsOf(...phases).filter((run) => beganDuring(run, call) && ownerOf(run.instance)?.chain.includes(call.scope));

/** A run that begins or ends at the deadline itself may count either way. */
const isCutOff = (trace, run, { deadlineAt, endedAt }) =>
  run.beganAt < deadlineAt &&
  deadlineAt < run.endedAt &&
  deadlineAt <= endedAt &&
  !trace.mayHaveGivenUp(run, deadlineAt - 1);

export function startNamesWhatWasRunning(trace, count) {
  for (const call of trace.callsOf('start').filter((each) => trace.isAlone(each))) {
    const wanted = singletonsOf(trace, call);
    for (const run of runsDuring(trace, call, 'build', 'start')) {
      const { instance, phase } = run;
      const isItsOwn = instance.scope === call.scope && wanted.includes(instance.service) && !mayBeRejected(instance);
      // Another caller may have begun a build that the start had not come to.
      const mayBeAnothers = phase === 'build' && trace.calls.some((other) => other.step.key && overlap(other, run));
      if (isItsOwn && !mayBeAnothers && isCutOff(trace, run, call)) ensureNamed(call, run, count);
    }
  }
}

export function startListsRealFailuresFirst(trace) {
  for (const call of trace.callsOf('start').filter((each) => trace.isAlone(each))) {
    const errors = call.error?.errors ?? [];
    const failures = runsDuring(trace, call, 'build', 'start').filter(({ endedAt }) => endedAt < call.deadlineAt);
    const hasRealFailure = failures.some(({ error }) => errors.includes(error) && !error.isReaction);
    ensure(
      !hasRealFailure || codeOf(errors[0]) !== 'TIMEOUT',
      () => `${call.name} lists a TIMEOUT before a real failure`,
    );
  }
}

export function disposeNamesWhatWasRunning(trace, count) {
  for (const call of trace.firstDisposals().filter((each) => trace.isAlone(each))) {
    const { step, deadlineAt, scope } = call;
    for (const run of runsDuring(trace, call, 'dispose')) {
      // A request's `withScope` reports its own disposers.
      if (ownerOf(run.instance).work || trace.mayBeLate(run.instance, run.beganAt)) continue;
      const overran = run.beganAt + step.disposerTimeout < run.endedAt;
      if (overran && !trace.mayHaveGivenUp(run, run.beganAt)) ensureNamed(call, run, count);
    }
    if (step.timeout === undefined) continue;
    for (const run of runsDuring(trace, call, 'stop')) if (isCutOff(trace, run, call)) ensureNamed(call, run, count);
    for (const { scope: request } of trace.callsOf('withScope')) {
      const wasCutOff =
        request.chain.includes(scope) && request.work?.beganAt < deadlineAt && deadlineAt < request.work.endedAt;
      ensure(!wasCutOff || timeoutsIn(call).length > 0, () => `${call.name} cut a request off in silence`);
    }
  }
}

export function aSignalStaysSilent(trace) {
  const canTimeOut = (call) => isBoundedStart(call) || (call.step.timeout ?? call.step.disposerTimeout) !== undefined;
  for (const call of trace.callsOf('dispose')) {
    if (trace.calls.some((other) => other.began < call.ended && canTimeOut(other))) continue;
    ensure(timeoutsIn(call).length === 0, () => `${call.name} gave a TIMEOUT, though it had no timeout`);
  }
}
