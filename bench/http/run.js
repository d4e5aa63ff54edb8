// Measures every contestant in interleaved rounds, and prints a Markdown table and the goals.
import { cpus, loadavg } from 'node:os';
import { parseArgs } from 'node:util';
import { contestants } from './contestants.js';
import { CONNECTIONS, launch } from './launch.js';

const { values } = parseArgs({
  options: {
    launches: { type: 'string', short: 'n', default: '3' },
    rounds: { type: 'string', short: 'r', default: '7' },
    requests: { type: 'string', default: '15000' },
  },
});
const [launches, rounds, requests] = ['launches', 'rounds', 'requests'].map((name) => {
  const least = name === 'requests' ? CONNECTIONS : 1;
  const number = Number(values[name]);
  if (!Number.isInteger(number) || number < least) throw new Error(`--${name} takes a whole number from ${least} up.`);
  return number;
});

const WARM_UP_REQUESTS = 30_000;
const names = Object.keys(contestants);
const loadAtStart = loadavg()[0];

/** One entry for each round: every contestant's figures, by name. */
const results = [];
for (let launched = 0; launched < launches; launched++) {
  const servers = await Promise.all(names.map(launch));
  try {
    for (const server of servers) await server.load(WARM_UP_REQUESTS);
    for (let round = 0; round < rounds; round++) {
      const figures = {};
      // The order changes, so that no server always follows the same one.
      const order = round % 2 ? servers.toReversed() : servers;
      for (const server of order) figures[server.name] = await server.load(requests);
      results.push(figures);
    }
  } finally {
    for (const server of servers) server.stop();
  }
}

const quantile = (numbers, q) => numbers.toSorted((a, b) => a - b)[Math.round((numbers.length - 1) * q)];
const median = (name, figure) =>
  quantile(
    results.map((round) => round[name][figure]),
    0.5,
  );
/** Ratios are taken within a round, so that a busy spell weighs on both sides. */
const ratios = (name, other, figure) => results.map((round) => round[name][figure] / round[other][figure]);
const ratio = (name, other, figure) => quantile(ratios(name, other, figure), 0.5);

function ratioWithSpread(name, figure) {
  const [low, middle, high] = [0.25, 0.5, 0.75].map((q) => quantile(ratios(name, names[0], figure), q).toFixed(2));
  return name === names[0] ? '1' : `${middle} (${low} to ${high})`;
}

console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, load ${loadAtStart.toFixed(1)} at the start.`,
);
console.log(
  `Medians of ${results.length} rounds of ${requests} requests; in brackets, the middle half of the ratios.\n`,
);
console.log('| server | requests/s | ratio | CPU µs/request | ratio |\n| --- | --: | --- | --: | --- |');
for (const name of names) {
  const speed = [Math.round(median(name, 'perSecond')).toLocaleString('en'), ratioWithSpread(name, 'perSecond')];
  const cost = [median(name, 'cpuPerRequest').toFixed(1), ratioWithSpread(name, 'cpuPerRequest')];
  console.log(`| ${[name, ...speed, ...cost].join(' | ')} |`);
}

// The load generator may be what limits requests per second, so each goal is also judged by requests per CPU second.
const ours = 'mortise-di/http';
const speedsAgainst = (other) => [ratio(ours, other, 'perSecond'), 1 / ratio(ours, other, 'cpuPerRequest')];
const goals = [
  ['within 15% of no container', speedsAgainst(names[0]), 0.85],
  ...names.filter((name) => name.includes('awilix')).map((name) => [`ahead of ${name}`, speedsAgainst(name), 1]),
];
console.log('');
for (const [goal, speeds, least] of goals) {
  const [byClock, byCpu] = speeds.map((speed) => `${speed.toFixed(2)}, ${speed >= least ? 'met' : 'MISSED'}`);
  console.log(`- ${goal}: by requests per second ${byClock}; by requests per CPU second ${byCpu}`);
}
