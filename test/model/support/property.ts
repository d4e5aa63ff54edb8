import fc from 'fast-check';
import { Container } from 'mortise-di';
import { expect } from 'vitest';
import { isPlanRunning, planSettings } from '../../../src/plans/settings';

// MORTISE_SCALE multiplies the number of scenarios of every test.
const { MORTISE_LONG, MORTISE_SCALE, MORTISE_SEED } = process.env;
const scale = Number(MORTISE_SCALE ?? (MORTISE_LONG === '1' ? 20 : 1));
const firstSeed = Number(MORTISE_SEED ?? 1);
if (!(scale > 0) || !Number.isInteger(firstSeed)) {
  throw new Error('MORTISE_SCALE must be a positive number, and MORTISE_SEED a whole number.');
}

/** The ways in which a service can be built. Every model runs under each, and none may change a result. */
export const EXECUTORS = [
  { name: 'plans off', mode: 'never' },
  { name: 'plans as shipped', mode: 'auto' },
  { name: 'plans forced', mode: 'always' },
];

/** What a harness gets from the test: a way to make containers, and counters for what the scenarios reached. */
class Environment {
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

  newContainer(options = {}) {
    return new Container(options);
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

async function runScenarios({ Harness, scenarios, runs }, environment, seed) {
  const unhandled = [];
  const noteUnhandled = (reason) => unhandled.push(reason);
  const property = fc.asyncProperty(scenarios, fc.scheduler(), async (scenario, scheduler) => {
    const harness = new Harness(environment, scheduler);
    unhandled.length = 0;
    try {
      await harness.run(scenario);
    } catch (error) {
      throw new Error(`In ${harness.doing}: ${error.message ?? error.what}`, { cause: error });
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
  const environment = new Environment();
  // Each executor gets scenarios of its own, since the reference is the same for all.
  const seed = firstSeed * 10 + EXECUTORS.indexOf(executor);
  const cpuBefore = process.cpuUsage();
  const shippedMode = planSettings.mode;
  planSettings.mode = executor.mode;
  const result = await runScenarios(model, environment, seed).finally(() => (planSettings.mode = shippedMode));
  if (result.failed) {
    const where = `Scenario ${result.numRuns} of seed ${firstSeed}, shrunk`;
    expect.fail(`${result.errorInstance.message}\n${where}:\n${print(result.counterexample[0])}`);
  }

  const { counts, planShare } = environment;
  if (MORTISE_LONG || MORTISE_SCALE) {
    const { user, system } = process.cpuUsage(cpuBefore);
    console.info(
      `${model.Harness.name}, ${executor.name}: ${result.numRuns} scenarios, seed ${firstSeed}, ` +
        `${Math.round((user + system) / 1e6)} s of CPU, ${(planShare * 100).toFixed(1)}% of provider calls by plans`,
      counts,
    );
  }
  if (executor.mode === 'never') expect(planShare, 'the share of provider calls by plans').toBe(0);
  if (scale < 1) return;
  for (const what of model.mustReach) expect(counts[what] ?? 0, what).toBeGreaterThan(0);
  if (executor.mode !== 'never' && model.minPlanShare) {
    expect(planShare, 'the share of provider calls by plans').toBeGreaterThan(model.minPlanShare);
  }
}
