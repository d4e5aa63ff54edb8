import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

// Nothing here is timed: count-steps.js counts the work. Linear work grows 4 times, and quadratic work 16 times.
const SIZE = 250;
const FACTOR = 4;
const LINEAR = 1.25 * FACTOR;

const worker = fileURLToPath(new URL('growth-worker.js', import.meta.url));
// Optimised code skips some of the counters, which would make the counts differ from run to run.
const flags = ['--no-opt', '--no-maglev'];
const { stdout } = await promisify(execFile)(process.execPath, [...flags, worker, `${SIZE}`, `${FACTOR}`]);
const growth = JSON.parse(stdout);

const QUADRATIC = ['a list that is searched for each addition', 'keys() after each registration'];

it.each(Object.keys(growth).filter((name) => !QUADRATIC.includes(name)))('does linear work with %s', (name) => {
  expect(growth[name]).toBeLessThan(LINEAR);
});

it.each(QUADRATIC)('would notice the quadratic work of %s', (name) => {
  expect(growth[name]).toBeGreaterThan(2 * LINEAR);
});
