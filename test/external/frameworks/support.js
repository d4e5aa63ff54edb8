import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cp, mkdir, mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Polls until `condition` gives something truthy, and returns that. A rejection counts as "not yet". */
export async function until(condition, describe = () => String(condition)) {
  let cause;
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(20)) {
    try {
      const result = await condition();
      if (result) return result;
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(`Gave up waiting for ${describe()}`, { cause });
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A copy of a recipe that test `t` may edit and build in. It is inside this package, so its imports resolve. */
export async function stage(t, recipe) {
  await mkdir(here('dist'), { recursive: true });
  const folder = await mkdtemp(here(`dist/${recipe}-`));
  t.after(() => rm(folder, { recursive: true, force: true, maxRetries: 5 }));
  await cp(here(recipe), folder, { recursive: true });
  return folder;
}

/** Compiles one file of a recipe with its relative imports, and gives the path of the result. */
export async function bundle(t, recipe, file, options = { packages: 'external' }) {
  const folder = await stage(t, recipe);
  const outfile = join(folder, 'index.mjs');
  await build({
    entryPoints: [join(folder, file)],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    ...options,
  });
  return outfile;
}

/** Runs a program in a process group of its own, which is killed when test `t` ends. */
export function launch(t, file, args, { env, cwd } = {}) {
  const child = spawn(file, args, { cwd, env: { PATH: process.env.PATH, NO_COLOR: '1', ...env }, detached: true });
  const program = {
    output: '',
    exitCode: once(child, 'close').then(([code]) => code),
    signal: (name) => child.kill(name),
    prints: (text) =>
      until(
        () => program.output.includes(text),
        () => `"${text}" in:\n${program.output}`,
      ),
  };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (program.output += chunk));
  t.after(async () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGKILL');
    await program.exitCode;
  });
  return program;
}

export async function startRedis(t, port) {
  port ??= await freePort();
  const server = launch(t, 'redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', '']);
  await server.prints('Ready to accept connections');
  return { ...server, port, url: `redis://127.0.0.1:${port}` };
}
