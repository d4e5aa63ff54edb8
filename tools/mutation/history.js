import { existsSync, readFileSync } from 'node:fs';

const REPORT = new URL('../../reports/mutation/mutation.json', import.meta.url);

/** Gives the names of the tests that killed the like of a mutant in the last run. It decides only which run first. */
export function readKillers() {
  const { files = {}, testFiles = {} } = existsSync(REPORT) ? JSON.parse(readFileSync(REPORT, 'utf8')) : {};
  const names = new Map(Object.values(testFiles).flatMap(({ tests }) => tests.map(({ id, name }) => [id, name])));
  return (file, { replacement, location }) => {
    const distance = (mutant) => Math.abs(mutant.location.start.line - location.start.line);
    return (files[file]?.mutants ?? [])
      .filter((mutant) => mutant.replacement === replacement && mutant.killedBy?.length)
      .sort((a, b) => distance(a) - distance(b))
      .map((mutant) => names.get(mutant.killedBy[0]));
  };
}
