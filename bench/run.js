import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { build, choose } from './src/contestants.js';
import { measure } from './src/measure.js';
import { report } from './src/report.js';
import { scenarios } from './src/scenarios.js';
import { packageSize } from './src/size.js';

const { values: flags } = parseArgs({
  options: {
    scenarios: { type: 'string', short: 's' },
    libraries: { type: 'string', short: 'l' },
    rounds: { type: 'string', short: 'r', default: '9' },
    launches: { type: 'string', short: 'n' },
    baseline: { type: 'string', short: 'b' },
    idioms: { type: 'boolean', short: 'i' },
    json: { type: 'string' },
  },
});

function count(flag, text) {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`--${flag} takes a positive whole number, not "${text}".`);
  return Number(text);
}

/** npm runs scripts in this folder, but paths are meant from where the user stands. */
const userPath = (path) => resolve(process.env.INIT_CWD ?? '.', path);

const known = [...Object.keys(scenarios), 'size'];
const asked = flags.scenarios?.split(',') ?? known;
const unknown = asked.find((name) => !known.includes(name));
if (unknown !== undefined) throw new Error(`Unknown scenario "${unknown}". Known: ${known.join(', ')}.`);
// The rival for heap is whichever peer wins the request.
if (asked.includes('heap')) asked.push('request');

const names = Object.keys(scenarios).filter((name) => asked.includes(name));
const chosen = choose(flags.libraries?.split(',') ?? ['mortise', 'hand', 'peer'], flags.idioms);
const baseline = flags.baseline ? build('baseline', pathToFileURL(userPath(flags.baseline)).href) : [];
const rounds = count('rounds', flags.rounds);
const launches = count('launches', flags.launches ?? (flags.scenarios || flags.libraries ? '1' : '3'));

const size = asked.includes('size') && chosen.some(({ role }) => role === 'mortise') ? packageSize() : undefined;
const results = await measure({
  contestants: [...baseline, ...chosen],
  names,
  rounds,
  launches,
  progress: console.error,
});
const partial = choose(['peer']).some((peer) => !chosen.includes(peer));

console.log(report(results, { names, size, rounds, launches, partial, idioms: flags.idioms }));
if (flags.json) {
  const figures = Object.fromEntries(results.map(({ id, figures, launches }) => [id, { figures, launches }]));
  writeFileSync(userPath(flags.json), JSON.stringify({ size, results: figures }, null, 2));
}
