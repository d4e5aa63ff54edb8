import { readFileSync } from 'node:fs';
import os from 'node:os';
import { goals, GROWTH_GOAL, lowest, SIZE_GOAL } from './goals.js';

const NONE = '–';
const PEER_PACKAGES = [
  '@inferdi/inferdi',
  'ditox',
  'typed-inject',
  'awilix',
  'tsyringe',
  'inversify',
  '@deepkit/injector',
];

const whole = (value) => Math.round(value).toLocaleString('en-US');
const times = (ratio) => `${ratio.toFixed(2)} ×`;
const verdict = (values, limit) => (values.every((value) => value <= limit) ? 'met' : '**missed**');

function amount(name, value) {
  if (value === undefined) return NONE;
  if (name === 'heap') return `${whole(value)} B`;
  const [scale, unit] = value < 1e4 ? [1, 'ns'] : value < 1e6 ? [1e3, 'µs'] : [1e6, 'ms'];
  const scaled = value / scale;
  return `${scaled < 100 ? scaled.toFixed(scaled < 1.995 ? 2 : 1) : whole(scaled)} ${unit}`;
}

function table(header, rows) {
  if (!rows.length) return undefined;
  const widths = header.map((_, column) => Math.max(3, ...[header, ...rows].map((row) => row[column].length)));
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

function goalTable(results, builds, names) {
  const peers = results.filter(({ role }) => role === 'peer');
  const rows = names.map((name) => {
    const { title, ratio: limit, rival: pick } = goals[name];
    const rival = pick?.(peers);
    if (!rival) return [title, ...builds.map(({ figures }) => amount(name, figures[name])), NONE, NONE, NONE];
    const ratio = ({ figures }) => figures[name] / rival.figures[name];
    return [
      title,
      ...builds.map((build) => `${amount(name, build.figures[name])} (${times(ratio(build))})`),
      `${amount(name, rival.figures[name])}, ${rival.id}`,
      `≤ ${limit} ×`,
      verdict(builds.filter(({ role }) => role === 'mortise').map(ratio), limit),
    ];
  });
  return table(['scenario', ...builds.map(({ id }) => id), 'rival', 'goal', 'result'], rows);
}

function growthTable(builds) {
  const rows = ['register', 'validate', 'start', 'dispose', 'all'].map((step) => {
    const ends = ({ figures }) => [figures[`${step}.small`], figures[`${step}.large`]];
    const ratio = (build) => ends(build)[1] / ends(build)[0];
    const range = (build) => ends(build).map((value) => amount(step, value));
    return [
      step,
      ...builds.map((build) => `${range(build).join(' → ')} (${times(ratio(build))})`),
      `≤ ${GROWTH_GOAL} ×`,
      verdict(builds.filter(({ role }) => role === 'mortise').map(ratio), GROWTH_GOAL),
    ];
  });
  return table(['1,000 → 10,000 registrations', ...builds.map(({ id }) => id), 'goal', 'result'], rows);
}

/** One row for each value of `field`, holding the best figure of the results that share it. */
function figureTable(results, names, field) {
  const shown = names.filter((name) => lowest(results, name));
  if (!shown.length) return undefined;
  const rows = [...new Set(results.map((result) => result[field]))].map((label) => {
    const own = results.filter((result) => result[field] === label);
    const notes = `${own[0].generatesCode ? ' ¹' : ''}${own[0].disposes === false ? ' ²' : ''}`;
    return [label + notes, ...shown.map((name) => amount(name, lowest(own, name)?.figures[name]))];
  });
  return `${table(['library', ...shown], rows)}\n\n¹ Generates code. ² Disposes nothing.`;
}

function setting({ rounds, launches }) {
  const { dependencies } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
  const memory = Math.round(os.totalmem() / 2 ** 30);
  return [
    `Node ${process.version}, ${os.type()} ${os.arch()}, ${os.cpus()[0]?.model.trim()}, ` +
      `${os.availableParallelism()} cores, ${memory} GiB. Launches: ${launches}, of ${rounds} rounds each.`,
    `Peers: ${PEER_PACKAGES.map((name) => `${name} ${dependencies[name]}`).join(', ')}.`,
  ].join('\n');
}

/** The whole report, as Markdown. */
export function report(results, { names, size, idioms, partial, ...run }) {
  const builds = results.filter(({ module }) => module === 'mortise');
  const compared = names.filter((name) => name in goals);
  const hasMortise = builds.some(({ role }) => role === 'mortise');
  return [
    setting(run),
    partial && 'Some peers were left out: each rival is the best of those that ran.',
    hasMortise && goalTable(results, builds, compared),
    hasMortise && names.includes('growth') && growthTable(builds),
    size &&
      `Size, minified and gzipped: ${whole(size)} B. Goal: ≤ ${whole(SIZE_GOAL)} B, ${verdict([size], SIZE_GOAL)}.`,
    figureTable(results, compared, idioms ? 'id' : 'library'),
  ]
    .filter(Boolean)
    .join('\n\n');
}
