import { ensure, failuresIn } from '../../support/calls';

export function everyStepIsObservedOnce(trace, count) {
  if (!trace.observer) return;
  const unmatched = new Set(trace.observations);
  for (const run of trace.runs) {
    if (!run.instance) continue;
    count('observed steps');
    const { key, lifetime } = run.instance.service;
    const observation = [...unmatched].findLast(
      (each) => each.phase === run.phase && each.key === key && each.began < run.began,
    );
    ensure(unmatched.delete(observation), () => `${run.name} was not observed`);
    ensure(observation.beganAt === run.beganAt, () => `the observation of ${run.name} includes a wait before it`);
    ensure(
      observation.lifetime === lifetime && observation.path.at(-1) === key,
      () => `${run.name} was described wrongly`,
    );
    if (trace.observer === 'begins') continue;

    const { outcomes } = observation;
    ensure(outcomes.length === 1, () => `the end of ${run.name} was observed ${outcomes.length} times`);
    if (trace.mayHaveGivenUp(run, run.endedAt) || trace.mayBeLate(run.instance, run.endedAt)) continue;
    ensure(observation.endedAt === run.endedAt, () => `the end of ${run.name} was observed at another time`);
    const [{ failed, error }] = outcomes;
    ensure(
      failed === Boolean(run.error) && error === run.error,
      () => `${run.name} was observed with failed: ${failed}`,
    );
  }
  for (const { phase, key } of unmatched) ensure(false, () => `a ${phase} of ${key} was observed, but never ran`);
}

export function anObserversFirstErrorIsReportedByDispose(trace, count) {
  const [first, ...later] = trace.observerErrors;
  if (!first) return;
  count('failing observers');
  for (const call of trace.calls) {
    const failures = failuresIn(call.error);
    const isItsReporter = call.step.do === 'dispose' && call.scope.chain.length === 1;
    const isDue = isItsReporter && first.began < trace.callsAbove(call.scope, 'dispose')[0].ended;
    ensure(failures.includes(first) === isDue, () => `${call.name} ${isDue ? 'lost' : 'gave'} the observer's error`);
    ensure(!later.some((error) => failures.includes(error)), () => `${call.name} gave a later error of the observer`);
  }
}
