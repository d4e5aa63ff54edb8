import fc from 'fast-check';
import { statSync } from 'node:fs';
import { expect, it } from 'vitest';
import { corpusFiles, survey } from './corpus.js';
import { long, seed } from './seed.js';

// The whole corpus takes half a minute, so it runs with test/external/transforms.
it('agrees with acorn on a sample of the installed packages', { timeout: 600_000 }, () => {
  const small = corpusFiles().filter((file) => statSync(file).size < 100_000);
  const [sample] = fc.sample(fc.shuffledSubarray(small, { minLength: 200, maxLength: 200 }), { seed, numRuns: 1 });
  const { wrong, shares } = survey(long ? corpusFiles() : sample);
  expect(wrong).toEqual([]);
  expect(shares.all.total).toBeGreaterThan(500);
  expect(shares.all.read / shares.all.total).toBeGreaterThan(0.995);
});
