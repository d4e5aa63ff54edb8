import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after } from 'node:test';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const root = fileURLToPath(new URL('../../..', import.meta.url));

// Without the checkout's tools on PATH, an install has only what it fetches itself.
const PATH = process.env.PATH.split(':')
  .filter((folder) => !folder.includes('node_modules/.bin'))
  .join(':');

export async function exec(cwd, file, ...args) {
  try {
    return (await promisify(execFile)(file, args, { cwd, env: { ...process.env, PATH }, timeout: 600_000 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** An empty project outside the checkout, removed when the test file ends. */
export async function emptyProject() {
  const folder = await mkdtemp(join(tmpdir(), 'mortise-packaging-'));
  after(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'package.json'), '{ "private": true }');
  return folder;
}

/** Packs `dist/` as it stands, without building it again. */
export async function pack(folder) {
  const [{ filename, files }] = JSON.parse(await exec(folder, 'npm', 'pack', root, '--ignore-scripts', '--json'));
  return { tarball: join(folder, filename), files: files.map(({ path }) => path) };
}

export function install(folder, source) {
  return exec(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);
}
