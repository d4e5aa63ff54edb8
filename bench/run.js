import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { buildOf, buildWorkingTree } from './src/builds.js';
import { chart } from './src/chart.js';
import { baselinesOf, choose } from './src/contestants.js';
import { measure } from './src/measure.js';
import { describeMachine, report } from './src/report.js';
import { scenarios } from './src/scenarios.js';
import { importSizes } from './src/size.js';

const { values: flags } = parseArgs({
  options: {
    scenarios: { type: 'string', short: 's' },
    libraries: { type: 'string', short: 'l' },
    rounds: { type: 'string', short: 'r', default: '9' },
    launches: { type: 'string', short: 'n' },
    baseline: { type: 'string', short: 'b' },
    idioms: { type: 'boolean', short: 'i' },
    node: { type: 'string' },
    json: { type: 'string' },
    from: { type: 'string' },
    chart: { type: 'string' },
  },
});

function count(flag, text) {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`--${flag} takes a positive whole number, not "${text}".`);
  return Number(text);
}

/** npm runs scripts in this folder, but paths are meant from where the user stands. */
const userPath = (path) => resolve(process.env.INIT_CWD ?? '.', path);

function askedScenarios() {
  const known = [...Object.keys(scenarios), 'size'];
  const asked = flags.scenarios?.split(',') ?? known;
  const unknown = asked.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`Unknown scenario "${unknown}". Known: ${known.join(', ')}.`);
  // The rival for heap is whichever peer wins the request.
  return asked.includes('heap') ? [...asked, 'request'] : asked;
}

function defaultLaunches() {
  // Two processes of one build can differ by 10%, which is as much as a paired run looks for.
  if (flags.baseline) return '7';
  return flags.scenarios || flags.libraries ? '1' : '3';
}

async function run() {
  const asked = askedScenarios();
  const names = Object.keys(scenarios).filter((name) => asked.includes(name));
  const rounds = count('rounds', flags.rounds);
  const launches = count('launches', flags.launches ?? defaultLaunches());
  const node = flags.node?.includes('/') ? userPath(flags.node) : (flags.node ?? process.execPath);
  const machine = describeMachine(node);

  buildWorkingTree();
  const libraries = flags.libraries?.split(',') ?? (flags.baseline ? ['mortise'] : undefined);
  const chosen = choose(libraries, flags.idioms);
  const baselines = flags.baseline ? baselinesOf(chosen, buildOf(flags.baseline, userPath(flags.baseline))) : [];
  const contestants = chosen.flatMap((each) => [...baselines.filter(({ pairsWith }) => pairsWith === each.id), each]);
  const chosenIds = chosen.map(({ id }) => id);
  return {
    machine,
    names,
    rounds,
    launches,
    baseline: flags.baseline,
    partial: choose(['peer']).some(({ id }) => !chosenIds.includes(id)),
    sizes: asked.includes('size') ? importSizes() : [],
    results: names.length ? await measure({ contestants, names, rounds, launches, node, progress: console.error }) : [],
  };
}

const outcome = flags.from ? JSON.parse(readFileSync(userPath(flags.from), 'utf8')) : await run();
console.log(report(outcome, { idioms: flags.idioms }));
if (flags.json) writeFileSync(userPath(flags.json), JSON.stringify(outcome, null, 2));
if (flags.chart) writeFileSync(userPath(flags.chart), chart(outcome));
