// The compiler's count of instantiations is the same on every run, so it can be held to a budget.
import { expect, it } from 'vitest';
import { MISTAKE } from './apps.js';
import { measure } from './measure.js';

it.each([
  ['modules', 1000],
  ['scoped', 1000],
  ['strict', 1000],
  ['strict-scoped', 1000],
  ['chain', 500],
])('checks the %s app of %i services in at most 1,500,000 instantiations', async (app, size) => {
  const { failure, instantiations } = await measure('6.0', app, size);
  expect(failure).toBeUndefined();
  expect(instantiations).toBeLessThanOrEqual(1_500_000);
});

it('checks 1,000 class keys without instantiating the graph anew for each', async () => {
  const { failure, instantiations } = await measure('6.0', 'class-keys', 1000);
  expect(failure).toBeUndefined();
  expect(instantiations).toBeLessThanOrEqual(2_500_000);
});

it.each(['6.0', '7.1'])('catches one wrong type among 1,000 services on TypeScript %s', async (version) => {
  expect((await measure(version, 'modules', 1000, true)).output).toMatch(MISTAKE);
});
