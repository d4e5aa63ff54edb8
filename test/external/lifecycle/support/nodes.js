// `install` gets the oldest and the newest supported Node from conda-forge, and `test` runs the tests on both.
// NODE_20 or NODE_26 may name a binary instead. Further arguments of `test` are the files to run.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';

const [command, ...chosen] = process.argv.slice(2);
const files = chosen.length > 0 ? chosen : readdirSync('.').filter((name) => name.endsWith('.test.js'));

for (const major of [20, 26]) {
  const prefix = resolve(`node_modules/.cache/node-${major}`);
  const isRunning = process.version.startsWith(`v${major}.`);
  const node = process.env[`NODE_${major}`] ?? (isRunning ? process.execPath : join(prefix, 'bin/node'));
  if (command === 'install') {
    const create = ['create', '--quiet', '--yes', '--prefix', prefix, '--channel', 'conda-forge', `nodejs=${major}`];
    if (!existsSync(node)) execFileSync('micromamba', create, { stdio: 'inherit' });
    continue;
  }
  if (!existsSync(node)) throw new Error(`Node ${major} is missing. Run "npm run setup", or set NODE_${major}.`);
  console.log(`On Node ${major}:`);
  if (spawnSync(node, ['--test', '--test-timeout=120000', ...files], { stdio: 'inherit' }).status !== 0)
    process.exitCode = 1;
}
