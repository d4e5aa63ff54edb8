// Starts the site on Bun, Deno or workerd, on a free loopback port.
import { spawn } from 'node:child_process';
import { copyFile, mkdtemp, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' };

/** The program's first line of output is JSON with its `port`. */
function run(file, args) {
  const child = spawn(file, args, { env, cwd: here('..') });
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  return new Promise((resolve, reject) => {
    const stop = () => void child.kill('SIGKILL');
    createInterface(child.stdout).once('line', (line) => resolve({ port: JSON.parse(line).port, stop }));
    child.on('error', reject);
    child.on('close', () => reject(new Error(`${file} ended. Has "npm run setup" been run?\n${stderr}`)));
  });
}

async function workerd() {
  const folder = await mkdtemp(join(tmpdir(), 'mortise-workerd-'));
  try {
    const outfile = join(folder, 'worker.js');
    await build({ entryPoints: [here('workerd.js')], outfile, bundle: true, format: 'esm', external: ['node:*'] });
    await copyFile(here('workerd.capnp'), join(folder, 'config.capnp'));
    const binary = createRequire(import.meta.url)('workerd').default;
    return await run(binary, ['serve', join(folder, 'config.capnp'), '--control-fd=1']);
  } finally {
    await rm(folder, { recursive: true });
  }
}

export const runtimes = {
  Bun: () => run(here('../node_modules/.bin/bun'), [here('bun.js')]),
  Deno: () => run(here('../node_modules/deno/deno'), ['run', '--allow-net=127.0.0.1', '--no-lock', here('deno.js')]),
  workerd,
};
