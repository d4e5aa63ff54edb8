import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import os from 'node:os';
import { amount, FOOTNOTES, footnotesOf, NONE, table, whole } from './format.js';
import { BASELINE_GOAL, comparisons, GROWTH_GOAL, lowest } from './goals.js';
import { median } from './measure.js';
import { scenarios } from './scenarios.js';

const times = (ratio) => `${ratio.toFixed(2)} ×`;
const verdict = (values, limit) => (values.every((value) => value <= limit) ? 'met' : '**missed**');
const idsOf = (results) => results.map(({ id }) => id);

/** The machine, and the version of the Node binary `node`. */
export function describeMachine(node) {
  const version = execFileSync(node, ['--version'], { encoding: 'utf8' }).trim();
  const cores = `${os.cpus()[0]?.model.trim()}, ${os.availableParallelism()} cores`;
  return `Node ${version}, ${os.type()} ${os.arch()}, ${cores}, ${Math.round(os.totalmem() / 2 ** 30)} GiB`;
}

function peerVersions(results) {
  const { dependencies } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
  const names = new Set(results.filter(({ role }) => role === 'peer').map(({ packages }) => packages.at(-1)));
  return names.size && `Peers: ${[...names].map((name) => `${name} ${dependencies[name]}`).join(', ')}.`;
}

function goalTable(results, role) {
  const builds = results.filter((result) => result.role === role);
  const rows = Object.entries(comparisons[role]).flatMap(([name, { rival: pick, goal }]) => {
    const rival = pick(results, name);
    if (!rival || !lowest(builds, name)) return [];
    const ratio = ({ figures }) => figures[name] / rival.figures[name];
    const row = [
      scenarios[name].title,
      ...builds.map((build) => `${amount(name, build.figures[name])} (${times(ratio(build))})`),
      `${amount(name, rival.figures[name])}, ${rival.id}`,
      ...(goal ? [`≤ ${goal} ×`, verdict(builds.map(ratio), goal)] : [NONE, NONE]),
    ];
    return [row];
  });
  return table(['scenario', ...idsOf(builds), 'rival', 'goal', 'result'], rows);
}

function growthTable(results) {
  const builds = results.filter(({ figures }) => 'all.large' in figures);
  if (!builds.length) return undefined;
  const rows = ['register', 'validate', 'start', 'dispose', 'all'].map((step) => {
    const ends = ({ figures }) => [figures[`${step}.small`], figures[`${step}.large`]];
    const ratio = (build) => ends(build)[1] / ends(build)[0];
    const range = (build) => ends(build).map((value) => amount(step, value));
    return [
      step,
      ...builds.map((build) => `${range(build).join(' → ')} (${times(ratio(build))})`),
      `≤ ${GROWTH_GOAL} ×`,
      verdict(builds.map(ratio), GROWTH_GOAL),
    ];
  });
  return table([scenarios.growth.title, ...idsOf(builds), 'goal', 'result'], rows);
}

/**
 * Every figure of one contestant beside its baseline's. A round is compared with the baseline's round next to it, which
 * met the same load. The spread of the launches shows how far to trust the ratio.
 */
function baselineTable(before, after, baseline) {
  const rows = Object.keys(before.figures).map((name) => {
    const each = after.samples[name].map((rounds, launch) =>
      median(rounds.map((value, round) => value / before.samples[name][launch][round])),
    );
    const ratio = median(each);
    return [
      name,
      amount(name, before.figures[name]),
      amount(name, after.figures[name]),
      times(ratio),
      `${Math.min(...each).toFixed(2)} to ${Math.max(...each).toFixed(2)}`,
      verdict([ratio], BASELINE_GOAL),
    ];
  });
  return table([after.id, baseline, 'working tree', 'ratio', 'by launch', `≤ ${BASELINE_GOAL} ×`], rows);
}

function sizeTable(sizes) {
  const rows = sizes.map(({ name, bytes, budget }) => [
    `\`${name}\``,
    `${whole(bytes)} B`,
    `≤ ${whole(budget)} B`,
    verdict([bytes], budget),
  ]);
  return table(['import', 'minified and gzipped', 'budget', 'result'], rows);
}

/** One row for each value of `field`, holding the best figure of the results that share it. */
function figureTable(results, names, field) {
  const shown = names.filter((name) => lowest(results, name));
  if (!shown.length) return undefined;
  const rows = [...new Set(results.map((result) => result[field]))].map((label) => {
    const own = results.filter((result) => result[field] === label);
    return [label + footnotesOf(own[0]), ...shown.map((name) => amount(name, lowest(own, name)?.figures[name]))];
  });
  return table(['library', ...shown], rows);
}

/** The whole report, as Markdown. */
export function report({ machine, names, rounds, launches, baseline, partial, sizes, results }, { idioms } = {}) {
  const current = results.filter(({ role }) => role !== 'baseline');
  const partnerOf = ({ pairsWith }) => current.find(({ id }) => id === pairsWith);
  const field = idioms ? 'id' : 'library';
  const peers = peerVersions(results);
  return [
    `${machine}. Launches: ${launches}, of ${rounds} rounds each.`,
    peers,
    peers && partial && 'Some peers were left out: each rival is the best of those that ran.',
    ...Object.keys(comparisons).map((role) => goalTable(current, role)),
    growthTable(current),
    sizeTable(sizes),
    figureTable(current, ['process.import', 'process.register', 'process.resolve'], field),
    figureTable(current, names, field),
    current.some(footnotesOf) && FOOTNOTES,
    ...results.filter(partnerOf).map((before) => baselineTable(before, partnerOf(before), baseline)),
  ]
    .filter(Boolean)
    .join('\n\n');
}
