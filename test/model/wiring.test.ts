import { describe, it } from 'vitest';
import { EXECUTORS, INTERPRETER } from './support/executors';
import { checkModel } from './support/property';
import { overlappingScenarios, plannedScenarios, scenarios } from './wiring/generate';
import { OneAtATime } from './wiring/harness/one-at-a-time';
import { Overlapping } from './wiring/harness/overlapping';
import { SameAsInterpreter } from './wiring/harness/same-as-interpreter';

const OUTCOMES = ['successes', 'OUTAGE', 'NOT_READY', 'MISSING_KEY', 'CIRCULAR_DEPENDENCY', 'CAPTIVE_DEPENDENCY'];

const oneAtATime = {
  Harness: OneAtATime,
  scenarios,
  runs: 700,
  mustReach: [
    ...OUTCOMES,
    'late reads',
    'DISPOSE_FAILED',
    'scopes cut off',
    'decorated aliases',
    'starts of a scope',
    'transients of failed builds',
    'calls from the schema',
    'calls from the interceptor',
    'builds of imported services',
    'registrations that arrived twice',
    "scopes' singletons in nested scopes",
  ],
  minPlanShare: 0.15,
};

const overlapping = {
  Harness: Overlapping,
  scenarios: overlappingScenarios,
  runs: 500,
  mustReach: [...OUTCOMES, 'DISPOSED', 'calls overlapped by a change'],
  minPlanShare: 0.1,
};

const sameAsInterpreter = {
  Harness: SameAsInterpreter,
  scenarios: plannedScenarios,
  runs: 200,
  mustReach: ['successes', 'OUTAGE', 'NOT_READY', 'DISPOSED'],
  minPlanShare: 0.1,
};

describe.each(EXECUTORS)('with $name', { timeout: 0 }, (executor) => {
  it('matches the reference container when calls settle one at a time', () => checkModel(oneAtATime, executor));
  it('keeps its invariants when calls overlap', () => checkModel(overlapping, executor));
  if (executor === INTERPRETER) return;
  it('builds in the same order as the interpreter, and gives the same errors', () =>
    checkModel(sameAsInterpreter, executor));
});
