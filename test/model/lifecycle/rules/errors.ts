import { codeOf, ensure, errorsIn, explain, failuresIn, OUTAGE } from '../../support/calls';

const CODES = {
  start: ['START_FAILED', 'DISPOSED'],
  dispose: ['DISPOSE_FAILED'],
  release: ['DISPOSE_FAILED', 'DISPOSED'],
  // These get `TIMEOUT` from a build that they have joined, and that a start gives up on.
  withScope: [OUTAGE, 'DISPOSE_FAILED', 'DISPOSED', 'TIMEOUT'],
  createScope: [OUTAGE, 'DISPOSED', 'TIMEOUT'],
  resolve: [OUTAGE, 'DISPOSED', 'TIMEOUT'],
};

export function callsFailOnlyWithAReason(trace) {
  for (const call of trace.calls) {
    if (!call.failed) continue;
    const code = codeOf(call.error);
    ensure(CODES[call.step.do].includes(code), () => `${call.name} gave ${explain(call)}`);
    const endings = trace.calls.filter((other) => other.began < call.ended);
    for (const failure of failuresIn(call.error)) {
      const isExplained = {
        [OUTAGE]: () => true,
        DISPOSED: () => endings.some(({ step, failed }) => step.do === 'dispose' || (step.do === 'start' && failed)),
        TIMEOUT: () =>
          trace.deadlineFired(endings, call.endedAt) ||
          trace.runs.some((run) => run.instance && trace.mayHaveGivenUp(run, call.endedAt)),
      }[codeOf(failure)];
      ensure(isExplained?.(), () => `${call.name} holds ${explain({ failed: true, error: failure })}`);
    }
  }
}

/** A hook that fails after the container has given up on it has no call left to report to. */
export function noErrorIsLost(trace, count) {
  const reported = new Set(trace.calls.flatMap(({ error }) => errorsIn(error)));
  const hasReportedBuild = trace.runsOf('build').some(({ error }) => reported.has(error));
  for (const run of trace.runsOf('build', 'start', 'stop', 'dispose')) {
    const { error, instance, phase, ended, endedAt } = run;
    if (!error || error.isReaction || trace.mayHaveGivenUp(run, endedAt) || trace.mayBeLate(instance, endedAt))
      continue;
    // The provider of a parent's singleton may be called after the scopes that waited for its dependencies gave up.
    if (phase === 'build' && instance.needs.some(({ build }) => trace.mayHaveGivenUp(build[0], run.beganAt))) continue;
    // A caller of `resolveAsync` hears of one failure only, and so does a consumer of several transients.
    const mayBeOneOfSeveral =
      trace.calls.some(({ step, began }) => step.key && began < ended) ||
      (instance.service.lifetime === 'transient' && hasReportedBuild);
    if (phase === 'build' && mayBeOneOfSeveral) continue;
    count('reported failures');
    ensure(reported.has(run.error), () => `no call reported the failure of ${run.name}`);
  }
}

export function aSecondDisposeSharesTheOutcome(trace) {
  for (const first of trace.firstDisposals()) {
    for (const call of trace.callsOf('dispose')) {
      if (call.scope === first.scope)
        ensure(call.error === first.error, () => `${call.name} differs from ${first.name}`);
    }
  }
}
