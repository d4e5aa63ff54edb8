// Real projects in temporary folders, and the built command to run in them.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { linkPackage, writeFiles } from './files.mjs';

export const cliRoot = fileURLToPath(new URL('../..', import.meta.url));
export const repository = join(cliRoot, '..');
export const binary = join(cliRoot, 'dist/main.js');

const folders = [];
afterAll(() => {
  process.chdir(cliRoot);
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** Every project has a space in its path. */
export function temporaryFolder() {
  folders.push(realpathSync(mkdtempSync(join(tmpdir(), 'mortise cli '))));
  return folders.at(-1);
}

export function exec(cwd, command, args, env = {}) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, ...env }, maxBuffer: Infinity };
    execFile(command, args, options, (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }));
  });
}

export const tsconfig = (options = {}) =>
  JSON.stringify({
    compilerOptions: {
      target: 'es2022',
      lib: ['es2022'],
      module: 'nodenext',
      strict: true,
      skipLibCheck: true,
      types: [],
      noEmit: true,
      ...options,
    },
    include: ['src'],
  });

/** An ESM project with mortise-di installed, unless `files` says otherwise. */
export function project(files) {
  const root = temporaryFolder();
  const node = (...args) => exec(root, process.execPath, args);
  const write = (path, text) => writeFiles(root, { [path]: text });
  const link = (name, target) => linkPackage(root, name, target);
  const all = { 'package.json': '{ "type": "module" }', 'tsconfig.json': tsconfig(), ...files };
  writeFiles(root, all);
  if (!('node_modules/mortise-di/package.json' in all)) link('mortise-di', repository);
  return {
    root,
    write,
    link,
    read: (path) => readFileSync(join(root, path), 'utf8'),
    mortise: (...args) => node(binary, ...args),
    tsc: (compiler = 'typescript', ...args) => node(join(cliRoot, 'node_modules', compiler, 'bin/tsc'), ...args),
    tsx: (file) => node(join(cliRoot, 'node_modules/tsx/dist/cli.mjs'), file),
  };
}
