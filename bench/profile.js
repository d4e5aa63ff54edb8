// Runs one scenario in this process, after the usual warming, and profiles that scenario alone.
import { writeFileSync } from 'node:fs';
import { Session } from 'node:inspector/promises';
import { basename } from 'node:path';
import { buildWorkingTree } from './src/builds.js';
import { choose } from './src/contestants.js';
import { scenarios } from './src/scenarios.js';
import { Subject } from './src/subject.js';

const [name, library = 'mortise-lists', seconds = '3'] = process.argv.slice(2);
buildWorkingTree();
const [contestant] = choose([library]);
const subject = await Subject.load(contestant);
const timed = subject.supported().filter((each) => !scenarios[each].unwarmed);
if (!timed.includes(name)) throw new Error(`Usage: node profile.js <${timed.join('|')}> [library] [seconds]`);
await subject.warm([name]);

const session = new Session();
session.connect();
await session.post('Profiler.enable');
await session.post('Profiler.setSamplingInterval', { interval: 250 });
await session.post('Profiler.start');
const best = {};
for (const end = performance.now() + seconds * 1000; performance.now() < end;) {
  for (const [figure, value] of Object.entries(await subject.sample(name))) {
    best[figure] = Math.min(best[figure] ?? Infinity, Math.round(value * 10) / 10);
  }
}
const { profile } = await session.post('Profiler.stop');

const hits = new Map();
for (const { callFrame, hitCount } of profile.nodes) {
  const place = `${callFrame.functionName || '(anonymous)'} ${basename(callFrame.url)}:${callFrame.lineNumber + 1}`;
  hits.set(place, (hits.get(place) ?? 0) + hitCount);
}
console.log(`${contestant.id}, best batch under the profiler, in ns:`, best, '\nSelf time:');
for (const [place, count] of [...hits].sort((a, b) => b[1] - a[1]).slice(0, 25)) {
  console.log(`${((100 * count) / profile.samples.length).toFixed(1).padStart(5)}%  ${place}`);
}
const file = new URL(`${name}.cpuprofile`, import.meta.url);
writeFileSync(file, JSON.stringify(profile));
console.log(`Wrote ${file.pathname}`);
