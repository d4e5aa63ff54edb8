// Plans the wiring again whenever a file changes that could affect it.
import { once } from 'node:events';
import { basename, dirname, resolve, sep } from 'node:path';
import chokidar from 'chokidar';
import { isDynamicPattern } from 'tinyglobby';
import { CommandError } from '../errors';
import { colors, printError } from '../terminal';
import type { WireOptions } from './model';
import { type Plan, planWiring } from './plan';
import { SOURCE_FILE, type SourceCache } from './program';

/** An editor or a checkout changes several files at once. */
const SETTLING_TIME = 100;

/** The part of a glob before its first wildcard. */
function fixedPart(glob: string): string {
  let path = glob;
  while (path !== dirname(path) && isDynamicPattern(path)) path = dirname(path);
  return resolve(path);
}

/** Goes on until the process is ended, or the watcher fails. */
export async function watch(options: WireOptions, carryOut: (plan: Plan) => void): Promise<void> {
  const cache: SourceCache = new Map();
  const cwd = process.cwd();
  const isOutside = (path: string): boolean => !(path + sep).startsWith(cwd + sep);
  const roots = options.globs.filter((glob) => !glob.startsWith('!')).map(fixedPart);
  const watcher = chokidar.watch([cwd, ...roots.filter(isOutside)], {
    ignoreInitial: true,
    ignored: (path, stats) =>
      ['node_modules', '.git'].includes(basename(path)) ||
      Boolean(stats?.isFile() && !SOURCE_FILE.test(path) && !/^(tsconfig.*|package)\.json$/.test(basename(path))),
  });

  const run = (): void => {
    try {
      const plan = planWiring(options, cache);
      // Types may come from a neighbouring package.
      const files = plan.program.getSourceFiles().map(({ fileName }) => resolve(fileName));
      watcher.add(files.filter((file) => isOutside(file) && !file.includes(`${sep}node_modules${sep}`)));
      carryOut(plan);
    } catch (error) {
      // The next change may mend it.
      printError(error instanceof CommandError ? error.message : String((error as Error).stack));
    }
    console.log(colors.dim('Watching for changes. Press Ctrl-C to stop.'));
  };

  let timer: NodeJS.Timeout | undefined;
  watcher.on('all', (event, path) => {
    if (event === 'addDir' || (resolve(path) === resolve(options.out) && event !== 'unlink')) return;
    clearTimeout(timer);
    timer = setTimeout(run, SETTLING_TIME);
  });
  try {
    // The first run comes after the watcher is ready, so that no change falls between them.
    await once(watcher, 'ready');
    run();
    throw (await once(watcher, 'error'))[0];
  } finally {
    clearTimeout(timer);
    await watcher.close();
  }
}
