import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

const worker = fileURLToPath(new URL('leak-worker.js', import.meta.url));

// Less than one pointer for each of the 90,000 measured rounds of the shortest workload.
const FLAT = 400_000;

async function heapGrowth(workload, rounds) {
  const flags = ['--max-old-space-size=32', '--expose-gc'];
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, worker, workload, `${rounds}`]);
  return JSON.parse(stdout).growth;
}

it.each([
  [1_000_000, 'disposed scopes'],
  [1_000_000, 'withScope calls'],
  [1_000_000, 'dropped scopes'],
  [100_000, 'dropped scopes with registrations of their own'],
  [1_000_000, 'root transients'],
  [100_000, 'forks'],
  [100_000, 'rounds of override and restore'],
  [100_000, 'releases behind a kept lazy function'],
  [100_000, 'releases behind a kept deps object'],
  [100_000, 'releases behind a kept container'],
  [100_000, 'replacements behind a kept lazy function'],
  [100_000, "transients from a singleton's lazy function"],
  [100_000, "transients from a scoped service's lazy function"],
  [100_000, 'transients from a kept deps object'],
  [100_000, 'reads of an absent scope value'],
  [100_000, 'transients that do without a scope value'],
  [100_000, 'disposed tenants'],
  [100_000, 'disposed tenants that import a module'],
])('keeps a 32 MB heap flat through %i %s', async (rounds, workload) => {
  expect(await heapGrowth(workload, rounds)).toBeLessThan(FLAT);
});

it('would notice a leak of one number a round', async () => {
  expect(await heapGrowth('retained numbers', 100_000)).toBeGreaterThan(FLAT);
});
