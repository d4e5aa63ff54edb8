import { launch } from './launch.js';
import { scenarios } from './scenarios.js';

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)];

/** Adds each of `figures` to its list in `lists`. */
function collect(lists, figures) {
  for (const [name, value] of Object.entries(figures)) (lists[name] ??= []).push(value);
}

const summarise = (lists, pick) =>
  Object.fromEntries(Object.entries(lists).map(([name, values]) => [name, pick(values, name)]));

/** Starts and warms the processes of one contestant, and adds them to `workers`. */
async function enter(contestant, names, workers, node) {
  const together = names.filter((name) => !scenarios[name].ownProcess);
  const apart = names.filter((name) => scenarios[name].ownProcess).map((name) => [name]);
  let supported = names;
  for (const group of [together, ...apart]) {
    if (!group.some((name) => supported.includes(name))) continue;
    const worker = { ...launch(contestant, node), contestant, names: [], samples: {} };
    workers.push(worker);
    supported = await worker.call('supported');
    worker.names = group.filter((name) => supported.includes(name));
    if (worker.names.length) await worker.call('warm', worker.names);
  }
}

/** Only one process works at a time, and each round begins with another, so a slow spell falls on all alike. */
async function interleave(workers, names, rounds) {
  for (let round = 0; round < rounds; round++) {
    for (const name of names) {
      const entered = workers.filter((worker) => worker.names.includes(name));
      for (let turn = 0; turn < entered.length; turn++) {
        const worker = entered[(turn + round) % entered.length];
        collect(worker.samples, await worker.call('sample', name));
      }
    }
  }
}

/**
 * Returns each contestant with its `figures`. Noise only ever adds time, so a launch gives the lower quartile of its
 * rounds (of heap, the median). The compiler's luck differs between processes, so a figure is the median of the launches.
 * `launches` holds each launch's figures, and `samples` each of its rounds.
 */
export async function measure({ contestants, names: asked, rounds, launches, node, progress }) {
  const byContestant = new Map(contestants.map((contestant) => [contestant, { launches: {}, samples: {} }]));
  for (let count = 1; count <= launches; count++) {
    const names = asked.filter((name) => count === 1 || !scenarios[name].once);
    const workers = [];
    try {
      progress(`launch ${count} of ${launches}: checking and warming`);
      // Every other launch is in reverse, so that no contestant gains from its place in the order.
      for (const contestant of count % 2 ? contestants : contestants.toReversed())
        await enter(contestant, names, workers, node);
      progress(`launch ${count} of ${launches}: measuring`);
      const timed = names.filter((name) => !scenarios[name].last);
      const last = names.filter((name) => scenarios[name].last);
      await interleave(workers, timed, rounds);
      for (const name of last) await interleave(workers, [name], scenarios[name].rounds ?? rounds);
      for (const worker of workers) {
        // Optimised code must still give the right answers.
        for (const name of worker.names) await worker.call('check', name);
        const figures = summarise(worker.samples, (values, name) => quantile(values, name === 'heap' ? 0.5 : 0.25));
        const record = byContestant.get(worker.contestant);
        collect(record.launches, figures);
        collect(record.samples, worker.samples);
      }
    } finally {
      for (const worker of workers) worker.stop();
    }
  }
  return [...byContestant].map(([contestant, record]) => ({
    ...contestant,
    ...record,
    figures: summarise(record.launches, median),
  }));
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
