import { expect, it } from 'vitest';
import { corpusFiles, survey } from '../../unit/reader/corpus.js';

it('agrees with acorn on every function and class of the installed packages', { timeout: 900_000 }, () => {
  const { files, parsed, shares, wrong } = survey(corpusFiles());
  console.log(`acorn parsed ${parsed} of ${files} files; read:`, shares);
  expect(wrong).toEqual([]);
  for (const { read, total } of Object.values(shares)) {
    expect(total).toBeGreaterThan(1000);
    expect(read / total).toBeGreaterThan(0.999);
  }
});
