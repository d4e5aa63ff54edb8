// Usage: npm run bench -- [app …] [size …] [version …], for instance `npm run bench -- modules typed-inject 100 7.1`.
import { cpus } from 'node:os';
import { apps, MISTAKE } from './apps.js';
import { compilers } from './compilers.js';
import { measure } from './measure.js';

const args = process.argv.slice(2);
const isSize = (arg: string) => /^\d+$/.test(arg);
const unknown = args.filter((arg) => !(arg in apps || arg in compilers || isSize(arg)));
if (unknown.length)
  throw new Error(`Unknown: ${unknown}. Give sizes, or any of ${Object.keys({ ...apps, ...compilers })}.`);

function chosen(fits: (arg: string) => boolean, otherwise: string[]) {
  return args.some(fits) ? args.filter(fits) : otherwise;
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
console.log('| TypeScript | app | services | instantiations | check time | planted mistake |');
console.log('| --- | --- | --- | --- | --- | --- |');
for (const version of chosen((arg) => arg in compilers, ['6.0'])) {
  for (const app of chosen((arg) => arg in apps, Object.keys(apps))) {
    for (const size of chosen(isSize, ['100', '500', '1000']).map(Number)) {
      const { failure, instantiations, seconds } = await measure(version, app, size);
      const caught = !failure && MISTAKE.test((await measure(version, app, size, true)).output);
      const figures = failure
        ? [failure, '', '']
        : [instantiations.toLocaleString('en'), `${seconds} s`, caught ? 'caught' : 'MISSED'];
      console.log(`| ${[version, app, size, ...figures].join(' | ')} |`);
      if (!failure && !caught) process.exitCode = 1;
    }
  }
}
