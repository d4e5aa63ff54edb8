import { describe, it } from 'vitest';
import { scenarios } from './ownership/generate';
import { Ownership } from './ownership/harness';
import { EXECUTORS } from './support/executors';
import { checkModel } from './support/property';

const ownership = {
  Harness: Ownership,
  scenarios,
  runs: 200,
  mustReach: [
    'objects already held',
    'objects in sibling scopes',
    'objects that were once lent',
    'objects handed straight on',
  ],
  minPlanShare: 0.15,
};

describe.each(EXECUTORS)('with $name', { timeout: 0 }, (executor) => {
  it('disposes a shared or pooled object once for each time that it was acquired', () =>
    checkModel(ownership, executor));
});
