import { ensure } from '../../support/calls';
import { GRACE } from '../scenario';
import { isBoundedStart, isBuilt, ownerOf } from '../trace';

export function everyCallEnds({ calls }) {
  for (const call of calls) ensure(call.done, () => `${call.name} hangs`);
}

/** After its deadline, `start()` only rolls back: other builds, running scopes, and each hook get a grace period. */
export function startEndsInTime(trace, count) {
  for (const call of trace.calls.filter(isBoundedStart)) {
    if (call.endedAt <= call.deadlineAt) continue;
    count('starts past their deadline');
    ensure(call.failed, () => `${call.name} succeeded after its deadline`);
    const rollback = trace.runs.filter(({ phase }) => phase === 'stop' || phase === 'dispose');
    const isStartingBelow = ({ instance: { scope }, endedAt }) =>
      scope !== call.scope && scope.chain.includes(call.scope) && endedAt > call.beganAt;
    const waits = trace.runsOf('start').some((run) => run.began < call.ended && isStartingBelow(run)) ? 3 : 2;
    const periods = waits + rollback.filter((run) => run.began < call.ended && run.ended > call.began).length;
    ensure(call.endedAt <= call.deadlineAt + periods * GRACE, () => `${call.name} ended at ${call.endedAt} ms`);
  }
}

/** After its deadline, `dispose()` waits only for disposers, and for each no longer than `disposerTimeout`. */
export function disposeEndsInTime(trace, count) {
  for (const call of trace.firstDisposals()) {
    if (!(call.deadlineAt <= call.endedAt)) continue;
    count('shutdowns past their deadline');
    const limit = call.step.disposerTimeout ?? Infinity;
    let excusedUntil = call.deadlineAt;
    for (const { phase, began, beganAt, endedAt, instance } of trace.runs) {
      const stopWasCutOff = instance?.stop.some(
        (stop) => stop.began > call.began && stop.began < began && stop.endedAt > beganAt,
      );
      if (phase !== 'dispose' || beganAt > excusedUntil || (instance.service.detected && stopWasCutOff)) continue;
      excusedUntil = Math.max(excusedUntil, Math.min(endedAt, Math.max(beganAt, call.beganAt) + limit));
    }
    ensure(call.endedAt <= excusedUntil, () => `${call.name} ended at ${call.endedAt} ms, not by ${excusedUntil} ms`);
  }
}

export function abortRunsOnceAndOnlyWhenDue(trace, count) {
  for (const instance of trace.instances) {
    const { key } = instance.service;
    const [abort, again] = instance.abort;
    if (!abort) continue;
    count('aborts');
    ensure(!again, () => `${key} was aborted twice`);
    const [disposer] = instance.dispose;
    ensure(!(disposer?.ended < abort.began), () => `${key} was aborted after it had been disposed`);
    const overran = disposer && trace.mayHaveGivenUp(disposer, abort.beganAt);
    const isDue = overran || trace.deadlineFired(trace.callsAbove(ownerOf(instance), 'dispose'), abort.beganAt);
    ensure(isDue, () => `${key} was aborted at ${abort.beganAt} ms for no reason`);
  }
}

export function abortIsNotMissed(trace) {
  for (const call of trace.firstDisposals()) {
    for (const instance of trace.instances) {
      const {
        service,
        build,
        dispose: [disposer],
        abort: [abort],
      } = instance;
      if (!service.abort || !disposer || !isBuilt(instance) || !ownerOf(instance)?.chain.includes(call.scope)) continue;
      // Something else, such as a failed start, may have given up on it first.
      if (trace.mayBeLate(instance, call.beganAt) || trace.mayHaveGivenUp(disposer, call.beganAt)) continue;
      const { deadlineAt, endedAt, step } = call;
      const wasOpen = build[0].endedAt < deadlineAt && deadlineAt < Math.min(disposer.endedAt, endedAt);
      if (wasOpen && !trace.mayBeLate(instance, deadlineAt - 1)) {
        ensure(abort?.beganAt <= deadlineAt, () => `${service.key} was not aborted at the deadline of ${call.name}`);
      }
      const limitAt = Math.max(disposer.beganAt, call.beganAt) + step.disposerTimeout;
      if (limitAt < disposer.endedAt && limitAt <= endedAt && !trace.mayBeLate(instance, limitAt)) {
        ensure(abort?.beganAt <= limitAt, () => `${service.key} was not aborted when its disposer overran`);
      }
    }
  }
}
