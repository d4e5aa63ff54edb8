import { ensure } from '../../support/calls';
import { beganDuring, dependenciesOf, isBuilt, overlap, reachable, singletonsOf } from '../trace';

/** The calls that may have begun a `start` hook. */
const callersOf = (trace, hook) =>
  trace.callsOf('start').filter((call) => call.scope === hook.instance.scope && beganDuring(hook, call));

export function startHooksRunOnceAndOnlyFromStart(trace, count) {
  for (const hook of trace.runsOf('start')) {
    count('start hooks');
    const { start, stop, dispose, scope, service } = hook.instance;
    ensure(start.length === 1, () => `${hook.name} ran twice`);
    ensure(
      ![...stop, ...dispose].some(({ began }) => began < hook.began),
      () => `${hook.name} ran on a closed service`,
    );
    const isWanted = (call) => singletonsOf(trace, call).includes(service) && !(call.deadlineAt < hook.beganAt);
    ensure(
      callersOf(trace, hook).some(isWanted),
      () => `${hook.name} ran at ${hook.beganAt} ms, with no start() to run it`,
    );
    const shuttingDown = trace.callsAbove(scope, 'dispose').some(({ began }) => began < hook.began);
    ensure(!shuttingDown, () => `${hook.name} began after dispose()`);
  }
}

export function startHooksRunInOrder(trace, count) {
  for (const call of trace.callsOf('start')) {
    if (!trace.isAlone(call)) continue;
    const hooks = trace.runsOf('start').filter((hook) => callersOf(trace, hook).includes(call));
    const servicesBehind = (hook) => reachable(trace, [hook.instance.service.key]);
    const takers = (hook) => servicesBehind(hook).filter(({ takesContainer }) => takesContainer);
    const goesLast = (hook) => takers(hook).some(({ scope }) => scope === call.scope);
    for (const hook of hooks) {
      for (const service of singletonsOf(trace, call)) {
        const built = trace.instances.some((each) => each.service === service && each.build[0].ended < hook.began);
        ensure(built, () => `${hook.name} began before ${service.key} was built`);
      }
      const dependencies = hooks.filter(
        (other) => other !== hook && servicesBehind(hook).includes(other.instance.service),
      );
      const earlier = goesLast(hook)
        ? [...dependencies, ...hooks.filter((other) => takers(other).length === 0)]
        : dependencies;
      for (const other of earlier) {
        ensure(
          other.ended < hook.began && !other.error,
          () => `${hook.name} did not wait for ${other.name} to succeed`,
        );
      }
      // An ancestor's container can't reach this scope's singletons, so taking it may or may not put a hook last.
      if (takers(hook).length > 0) continue;
      const dueAt = Math.max(hooks[0].beganAt, ...dependencies.map(({ endedAt }) => endedAt));
      ensure(hook.beganAt === dueAt, () => `${hook.name} waited for a hook that it doesn't depend on`);
      if (hooks.some((other) => other !== hook && overlap(hook, other))) count('start hooks that ran together');
    }
  }
}

export function aSuccessfulStartLeavesAllRunning(trace, count) {
  for (const call of trace.callsOf('start')) {
    const isDropping = ({ step, failed, scope }) =>
      step.do === 'release' ||
      step.do === 'dispose' ||
      (step.do === 'start' && failed && scope !== call.scope && call.scope.chain.includes(scope));
    if (call.failed || trace.calls.some((other) => isDropping(other) && overlap(call, other))) continue;
    count(call.step.only ? 'starts with only' : 'successful starts');
    for (const service of singletonsOf(trace, call)) {
      if (service.scope !== call.scope) continue;
      const isRunning = (instance) =>
        instance.service === service &&
        isBuilt(instance) &&
        instance.build[0].ended < call.ended &&
        (!service.start || instance.start.some(({ ended, error }) => ended < call.ended && !error)) &&
        ![...instance.stop, ...instance.dispose].some(({ beganAt }) => beganAt < call.endedAt);
      ensure(trace.instances.some(isRunning), () => `${call.name} succeeded, but ${service.key} is not running`);
    }
  }
}

export function nothingIsBuiltUnasked(trace) {
  const keysOf = ({ step }) =>
    step.do === 'start' ? (step.only ?? [...trace.services.keys()]) : [step.key ?? []].flat();
  for (const { service, build } of trace.instances) {
    const asked = trace.calls.filter(({ began }) => began < build[0].began).flatMap(keysOf);
    ensure(reachable(trace, asked).includes(service), () => `${service.key} was built, though nothing asked for it`);
  }
}

export function theSignalAbortsOnlyIfTheStartFails(trace, count) {
  for (const hook of trace.runsOf('start')) {
    const callers = callersOf(trace, hook);
    ensure(!hook.wasAborted, () => `${hook.name} began with an aborted signal`);
    if (callers.length > 1) continue;
    const [call] = callers;
    if (call.failed) count('aborted start signals');
    if (call.failed)
      ensure(hook.signalled?.began < call.ended, () => `${hook.name} was not told that the start failed`);
    else ensure(!hook.signalled, () => `the signal of ${hook.name} aborted, though the start succeeded`);
  }
}

/** What a running scope or a late build still uses may have to wait for it. */
export function aFailedStartRollsBack(trace, count) {
  for (const call of trace.callsOf('start')) {
    if (call.error?.code !== 'START_FAILED' || trace.calls.some((other) => other !== call && overlap(call, other)))
      continue;
    count('failed starts');
    const isLate = (instance) => trace.mayBeLate(instance, call.endedAt);
    const late = trace.instances.filter(isLate);
    for (const instance of trace.instances) {
      const { service, scope, build, start, stop, dispose } = instance;
      if (service.lifetime !== 'singleton' || !isBuilt(instance) || isLate(instance)) continue;
      const during = (run) => beganDuring(run, call);
      if (scope !== call.scope) {
        // The parent's own failed start may have left it to be disposed later.
        const isAbove = call.scope.chain.includes(scope) && !trace.mayBeRolledBack(instance);
        ensure(
          !isAbove || ![...stop, ...dispose].some(during),
          () => `${call.name} closed ${service.key}, of its parent`,
        );
        continue;
      }
      const wasStarted = start.some((hook) => during(hook) && !hook.error);
      ensure(!(wasStarted && service.stop) || stop.some(during), () => `${call.name} left ${service.key} running`);
      if (!service.dispose || !during(build[0]) || late.some((each) => dependenciesOf(each).has(instance))) continue;
      ensure(dispose.some(during), () => `${call.name} left ${service.key} open`);
    }
  }
}

export function asyncFalseIsNotAwaited({ instances }, count) {
  for (const { service, thenCalls } of instances) {
    if (service.looksAsync) count('services with async: false');
    ensure(thenCalls === 0, () => `${service.key} was awaited, despite async: false`);
  }
}
