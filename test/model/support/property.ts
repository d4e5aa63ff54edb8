import fc from 'fast-check';

import { expect } from 'vitest';
import { isPlanRunning } from '../../../src/plans/settings';
import { EXECUTORS, INTERPRETER, withExecutor } from './executors';

// MORTISE_SCALE multiplies the number of scenarios of every test.
const { MORTISE_LONG, MORTISE_SCALE, MORTISE_SEED } = process.env;
const scale = Number(MORTISE_SCALE ?? (MORTISE_LONG === '1' ? 15 : 1));
const firstSeed = Number(MORTISE_SEED ?? 1);
if (!(scale > 0) || !Number.isInteger(firstSeed)) {
  throw new Error('MORTISE_SCALE must be a positive number, and MORTISE_SEED a whole number.');
}

/** Counts the cases that the scenarios of one test reach. */
export class Coverage {
  counts = {};

  count(what) {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }

  /** To be called from inside each provider. */
  countProviderCall() {
    this.count('provider calls');
    if (isPlanRunning()) this.count('provider calls by plans');
  }

  get planShare() {
    return (this.counts['provider calls by plans'] ?? 0) / this.counts['provider calls'];
  }
}

function print(scenario) {
  const text = (value) => JSON.stringify(value).replaceAll('"', '');
  const lines = (list) => list.map((each) => `\n  ${text(each)}`).join('');
  return Object.entries(scenario)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}: ${Array.isArray(value) ? lines(value) : text(value)}`)
    .join('\n');
}

async function runScenarios({ Harness, scenarios, runs }, coverage, seed) {
  const unhandled = [];
  const noteUnhandled = (reason) => unhandled.push(reason);
  const property = fc.asyncProperty(scenarios, fc.scheduler(), async (scenario, scheduler) => {
    const harness = new Harness(coverage, scheduler);
    unhandled.length = 0;
    try {
      await harness.run(scenario);
    } catch (error) {
      throw new Error(`In ${harness.doing}: ${error.message ?? error.what}${harness.history?.() ?? ''}`, {
        cause: error,
      });
    }
    if (unhandled.length > 0) throw new Error(`Unhandled rejection: ${unhandled[0].message ?? unhandled[0].what}`);
  });

  const { stackTraceLimit } = Error;
  // Many calls are meant to fail, and their stack traces are costly.
  Error.stackTraceLimit = 0;
  process.on('unhandledRejection', noteUnhandled);
  try {
    return await fc.check(property, { seed, numRuns: Math.ceil(runs * scale) });
  } finally {
    process.off('unhandledRejection', noteUnhandled);
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/**
 * Runs `model.runs` scenarios through `model.Harness`, and fails with the smallest one that it rejects.
 * A generator that stopped reaching the hard cases would pass while testing nothing, so this also fails unless each of
 * `model.mustReach` was counted, and plans made at least `model.minPlanShare` of the provider calls.
 */
export async function checkModel(model, executor) {
  const coverage = new Coverage();
  // Each executor gets scenarios of its own, since the reference is the same for all.
  const seed = firstSeed * 10 + EXECUTORS.indexOf(executor);
  const cpuBefore = process.cpuUsage();
  const result = await withExecutor(executor, () => runScenarios(model, coverage, seed));
  if (result.failed) {
    const where = `Scenario ${result.numRuns} of seed ${firstSeed}, shrunk`;
    expect.fail(`${result.errorInstance.message}\n${where}:\n${print(result.counterexample[0])}`);
  }

  const { counts, planShare } = coverage;
  if (MORTISE_LONG || MORTISE_SCALE) {
    const { user, system } = process.cpuUsage(cpuBefore);
    console.info(
      `${model.Harness.name}, ${executor.name}: ${result.numRuns} scenarios, seed ${firstSeed}, ` +
        `${Math.round((user + system) / 1e6)} s of CPU, ${(planShare * 100).toFixed(1)}% of provider calls by plans`,
      counts,
    );
  }
  if (executor === INTERPRETER) expect(planShare, 'the share of provider calls by plans').toBe(0);
  if (scale < 1) return;
  for (const what of model.mustReach) expect(counts[what] ?? 0, what).toBeGreaterThan(0);
  if (executor !== INTERPRETER && model.minPlanShare) {
    expect(planShare, 'the share of provider calls by plans').toBeGreaterThan(model.minPlanShare);
  }
}
