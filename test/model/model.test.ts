import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { racyScenarios, scenarios } from './generate';
import { OneAtATime } from './harness/one-at-a-time';
import { Overlapping } from './harness/overlapping';

// MORTISE_RUNS counts sequences in all; each of the two properties takes half.
const { MORTISE_LONG, MORTISE_RUNS, MORTISE_SEED } = process.env;
const runs = Number(MORTISE_RUNS ?? (MORTISE_LONG === '1' ? 1_000_000 : 6_000));
const seed = Number(MORTISE_SEED ?? 1);
if (!Number.isInteger(runs) || runs < 2 || !Number.isInteger(seed)) {
  throw new Error('MORTISE_RUNS must be a whole number from 2 up, and MORTISE_SEED a whole number.');
}

const unhandled = [];
const noteUnhandled = (reason) => unhandled.push(reason);
const { stackTraceLimit } = Error;

beforeAll(() => {
  process.on('unhandledRejection', noteUnhandled);
  // Many calls are meant to fail, and their stack traces are costly.
  Error.stackTraceLimit = 0;
});

afterAll(() => {
  process.off('unhandledRejection', noteUnhandled);
  Error.stackTraceLimit = stackTraceLimit;
});

const lines = (list) => list.map((each) => `\n  ${JSON.stringify(each).replaceAll('"', '')}`).join('');

async function check(World, arbitrary, numRuns, mustSee) {
  const tally = {};
  const property = fc.asyncProperty(arbitrary, fc.scheduler(), async (scenario, scheduler) => {
    const world = new World(scheduler, tally);
    unhandled.length = 0;
    try {
      await world.run(scenario);
    } catch (error) {
      throw new Error(`In ${world.doing}: ${error.message}`, { cause: error });
    }
    if (unhandled.length > 0) throw new Error(`Unhandled rejection: ${unhandled[0].message ?? unhandled[0].what}`);
  });

  const cpuBefore = process.cpuUsage();
  const result = await fc.check(property, { seed, numRuns });
  if (result.failed) {
    const [{ specs, steps, outage }] = result.counterexample;
    expect.fail(
      `${result.errorInstance.message}\nSequence ${result.numRuns} of seed ${seed}, shrunk` +
        `${outage ? ', starting in an outage' : ''}.\nRegistered:${lines(specs)}\nSteps:${lines(steps)}`,
    );
  }
  if (MORTISE_LONG || MORTISE_RUNS) {
    const { user, system } = process.cpuUsage(cpuBefore);
    const seconds = Math.round((user + system) / 1e6);
    console.info(`${World.name}: ${result.numRuns} sequences, seed ${seed}, ${seconds} s of CPU`, tally);
  }
  // A generator that stopped reaching these would pass while testing nothing.
  if (numRuns >= 2_000) for (const outcome of mustSee) expect(tally[outcome], outcome).toBeGreaterThan(0);
  expect(result.numRuns).toBe(numRuns);
}

const OUTCOMES = ['successes', 'OUTAGE', 'NOT_READY', 'MISSING_KEY', 'CIRCULAR_DEPENDENCY', 'CAPTIVE_DEPENDENCY'];

it('matches the reference container when calls settle one at a time', { timeout: 0 }, () =>
  check(OneAtATime, scenarios, Math.ceil(runs / 2), [...OUTCOMES, 'late reads', 'DISPOSE_FAILED', 'scopes cut off']),
);

it('keeps its invariants when calls overlap', { timeout: 0 }, () =>
  check(Overlapping, racyScenarios, Math.floor(runs / 2), [...OUTCOMES, 'DISPOSED', 'calls overlapped by a change']),
);
