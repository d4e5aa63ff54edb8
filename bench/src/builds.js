// The builds of Mortise that can be measured: the working tree's, and that of any commit.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** The folder of the working tree's build. */
export const dist = join(root, 'dist');

/** Standard output is for the report, so what a command prints goes to standard error. */
const exec = (cwd, command, ...args) => execFileSync(command, args, { cwd, stdio: ['ignore', 2, 2] });

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Builds the package if a source file is newer than the build, so that no run measures old code. */
export function buildWorkingTree() {
  const builtAt = changedAt(join(dist, 'index.js'));
  const sources = readdirSync(join(root, 'src'), { recursive: true }).map((file) => join(root, 'src', file));
  if (sources.some((file) => changedAt(file) > builtAt)) exec(root, 'npm', 'run', 'build');
}

function hashOf(commit) {
  try {
    const args = ['rev-parse', '--verify', '--quiet', '--end-of-options', `${commit}^{commit}`];
    return execFileSync('git', args, { cwd: root, encoding: 'utf8' }).trim();
  } catch (cause) {
    throw new Error(`"${commit}" is neither a commit nor a folder that holds a built dist/.`, { cause });
  }
}

/** Builds a commit with its own tools and settings, and keeps the result in `folder`. */
function buildCommit(hash, folder) {
  const checkout = mkdtempSync(join(tmpdir(), 'mortise-bench-'));
  try {
    exec(root, 'git', 'archive', '--output', join(checkout, 'source.tar'), hash);
    exec(checkout, 'tar', '-xf', 'source.tar');
    exec(checkout, 'npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund');
    exec(checkout, 'npm', 'run', 'build');
    // The folder gets its name last, so that an interrupted copy is never taken for a build.
    cpSync(join(checkout, 'dist'), `${folder}.part`, { recursive: true });
    renameSync(`${folder}.part`, folder);
  } finally {
    rmSync(checkout, { recursive: true, force: true });
  }
}

/** The folder of a baseline's build: `path`/dist if there is one, or else that of the commit `name`, built once. */
export function buildOf(name, path) {
  if (existsSync(join(path, 'dist/index.js'))) return join(path, 'dist');
  const hash = hashOf(name);
  const folder = join(root, 'bench/.builds', hash, 'dist');
  if (!existsSync(folder)) buildCommit(hash, folder);
  return folder;
}
