// Times `mortise wire` against `tsc --noEmit` on one generated project: node bench/wire.mjs [services] [rounds]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { linkPackage, writeFiles } from '../test/support/files.mjs';
import { largeApp } from '../test/support/large-app.mjs';

const GOAL = 2;
const [size = 1000, rounds = 5] = process.argv.slice(2).map(Number);
const folder = mkdtempSync(join(tmpdir(), 'mortise-bench-'));

function seconds(script, ...args) {
  const began = performance.now();
  execFileSync(process.execPath, [resolve(script), ...args], { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });
  return (performance.now() - began) / 1000;
}

const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];

try {
  const compilerOptions = {
    target: 'es2022',
    lib: ['es2022'],
    module: 'nodenext',
    strict: true,
    skipLibCheck: true,
    types: [],
  };
  const files = {
    ...largeApp(size),
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  };
  writeFiles(folder, files);
  linkPackage(folder, 'mortise-di', resolve('..'));

  // The commands take turns, so that a busy moment slows them all.
  const runs = Array.from({ length: rounds }, () => {
    rmSync(join(folder, 'src/wiring.ts'), { force: true });
    return {
      'tsc 6.0, without the wiring': seconds('node_modules/typescript/bin/tsc', '--noEmit'),
      'mortise wire': seconds('dist/main.js', 'wire', 'src/**/*.ts', '--out', 'src/wiring.ts'),
      'tsc 6.0, with the wiring': seconds('node_modules/typescript/bin/tsc', '--noEmit'),
      'tsc 7.1, with the wiring': seconds('node_modules/typescript-7.1/bin/tsc', '--noEmit'),
    };
  });
  const medians = Object.fromEntries(Object.keys(runs[0]).map((name) => [name, median(runs.map((run) => run[name]))]));
  const wire = medians['mortise wire'];
  console.log(`${size} services, median of ${rounds}; Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
  for (const [name, time] of Object.entries(medians)) {
    console.log(
      `${name.padEnd(28)} ${time.toFixed(2).padStart(6)} s   wire takes ${(wire / time).toFixed(2)} times this`,
    );
  }
  const isMet = wire <= GOAL * medians['tsc 6.0, without the wiring'];
  console.log(`The goal, at most ${GOAL} times tsc 6.0 without the wiring, is ${isMet ? 'met' : 'missed'}.`);
  if (!isMet) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
