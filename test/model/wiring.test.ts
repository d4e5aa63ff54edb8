import { describe, it } from 'vitest';
import { checkModel, EXECUTORS } from './support/property';
import { overlappingScenarios, scenarios } from './wiring/generate';
import { OneAtATime } from './wiring/harness/one-at-a-time';
import { Overlapping } from './wiring/harness/overlapping';

const OUTCOMES = ['successes', 'OUTAGE', 'NOT_READY', 'MISSING_KEY', 'CIRCULAR_DEPENDENCY', 'CAPTIVE_DEPENDENCY'];

const oneAtATime = {
  Harness: OneAtATime,
  scenarios,
  runs: 1_500,
  mustReach: [...OUTCOMES, 'late reads', 'DISPOSE_FAILED', 'scopes cut off'],
  minPlanShare: 0.07,
};

const overlapping = {
  Harness: Overlapping,
  scenarios: overlappingScenarios,
  runs: 1_500,
  mustReach: [...OUTCOMES, 'DISPOSED', 'calls overlapped by a change'],
  minPlanShare: 0.04,
};

describe.each(EXECUTORS)('with $name', { timeout: 0 }, (executor) => {
  it('matches the reference container when calls settle one at a time', () => checkModel(oneAtATime, executor));
  it('keeps its invariants when calls overlap', () => checkModel(overlapping, executor));
});
