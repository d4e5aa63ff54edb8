import { ensure } from '../../support/calls';
import { beganDuring, dependenciesOf, isBuilt, mayBeRejected, overlap, ownerOf } from '../trace';

/** Whether `first` had ended when `second` began, or the container was allowed to go on without it. */
const precedes = (trace, first, second) =>
  first.ended < second.began || (first.began < second.began && trace.mayHaveGivenUp(first, second.beganAt));

function ensurePrecedes(trace, first, second) {
  ensure(precedes(trace, first, second), () => `${second.name} did not wait for ${first.name}`);
}

export function everyStartedServiceIsStoppedOnce({ instances }, count) {
  for (const instance of instances) {
    const { service, start, stop } = instance;
    if (!service.stop) continue;
    const started = isBuilt(instance) && (!service.start || start.some(({ error }) => !error));
    const allowed = started && mayBeRejected(instance) ? [0, 1] : [Number(started)];
    ensure(allowed.includes(stop.length), () => `${service.key} was stopped ${stop.length} times, not ${allowed}`);
    if (stop.length === 0) continue;
    count('stop hooks');
    ensure(!(start[0]?.ended > stop[0].began), () => `${service.key} was stopped before its start hook had ended`);
  }
}

export function everythingIsDisposedOnce({ instances }) {
  for (const instance of instances) {
    const { service, dispose } = instance;
    const due = Number(Boolean(service.dispose) && isBuilt(instance));
    ensure(dispose.length === due, () => `${service.key} was disposed ${dispose.length} times, not ${due}`);
  }
}

export function hooksEndBeforeDisposal(trace, count) {
  for (const disposer of trace.runsOf('dispose')) {
    const { start, stop } = disposer.instance;
    // A start hook that was given up on may succeed after the disposal, and is stopped then.
    // The container hears of its success a few microtasks later, so one in the same instant may be too late as well.
    const isJustTooLate = start[0]?.endedAt === disposer.beganAt && stop[0]?.began > disposer.began;
    const isStillStarting =
      start[0]?.ended > disposer.began || (isJustTooLate && trace.mayHaveGivenUp(start[0], disposer.beganAt));
    if (isStillStarting) count('start hooks that were given up on');
    for (const hook of isStillStarting ? start : [...start, ...stop]) ensurePrecedes(trace, hook, disposer);
  }
}

export function dependentsGoFirst(trace) {
  for (const dependent of trace.instances) {
    for (const dependency of dependenciesOf(dependent)) {
      for (const phase of ['stop', 'dispose']) {
        const [[first], [second]] = [dependent[phase], dependency[phase]];
        if (!first || !second || trace.mayBeLate(dependent, second.beganAt)) continue;
        // Stop hooks run while the container still works, so a dependent may be built after them.
        if (phase === 'stop' && trace.mayHaveMissed(second, dependent)) continue;
        // A start hook that was given up on is followed by its stop hook as soon as it succeeds.
        if (phase === 'stop' && trace.mayBeLate(dependency, second.beganAt)) continue;
        if (phase === 'stop' && trace.outlastedRollback(dependent, second)) continue;
        ensurePrecedes(trace, first, second);
      }
    }
  }
}

/** The `stop` hooks of the singletons that were ready when a shutdown began. */
const stopHooksOf = (trace, call) =>
  trace.runsOf('stop').filter(({ instance, began }) => {
    const wasReady = instance.build[0].ended < call.began && !trace.mayBeLate(instance, Infinity);
    return wasReady && began > call.began && instance.scope.chain.includes(call.scope);
  });

export function stopHooksRunInOrder(trace, count) {
  for (const call of trace.firstDisposals().filter((each) => trace.isAlone(each))) {
    const hooks = stopHooksOf(trace, call);
    if (hooks.length === 0) continue;
    const firstOfAll = trace.runsOf('stop').find(({ began }) => began > call.began);
    // A `stop` hook that a failed start left running keeps its turn.
    const followsRunningHook = trace.runsOf('stop').some((hook) => beganDuring(call, hook));
    ensure(
      followsRunningHook || firstOfAll.beganAt === call.beganAt,
      () => `${firstOfAll.name} waited for running work`,
    );
    for (const [first, second] of hooks.flatMap((hook) => hooks.map((other) => [hook, other]))) {
      const [{ scope }, { scope: other }] = [first.instance, second.instance];
      if (scope !== other) {
        if (scope.chain.includes(other)) ensurePrecedes(trace, first, second);
      } else if (first.began >= second.began) continue;
      else if (!call.step.concurrent) ensurePrecedes(trace, first, second);
      else if (overlap(first, second) && !trace.deadlineFired([call], Infinity)) count('stop hooks that ran together');
    }
  }
}

export function disposeWaitsForRequests(trace) {
  for (const { instance, name, began, beganAt } of trace.runsOf('dispose')) {
    const request = instance.scope;
    if (!request?.work || instance.service.lifetime !== 'scoped' || mayBeRejected(instance)) continue;
    const wasCutOff = trace.deadlineFired(trace.callsAbove(request, 'dispose'), beganAt);
    ensure(wasCutOff || request.work.ended < began, () => `${name} began while its request was running`);
  }
}

export function disposeLeavesNothingOpen(trace) {
  for (const call of trace.firstDisposals()) {
    for (const disposer of trace.runsOf('dispose')) {
      const { instance } = disposer;
      if (!ownerOf(instance)?.chain.includes(call.scope) || trace.mayBeLate(instance, call.endedAt)) continue;
      const end = { began: call.ended, beganAt: call.endedAt };
      ensure(precedes(trace, disposer, end), () => `${call.name} ended before ${disposer.name}`);
    }
  }
}
