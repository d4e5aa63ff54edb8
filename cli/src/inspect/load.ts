// Loads a wiring in a process of its own, so that what the file prints, keeps open or exits can't upset the command.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CommandError } from '../errors';
import { existingFile } from '../files';
import { showPath } from '../terminal';
import { tsconfigFor } from '../tsconfig';
import type { LoadOptions, Reply, Request, Snapshot } from './snapshot';

export async function load(path: string, project: string | undefined, options: LoadOptions = {}): Promise<Snapshot> {
  const file = existingFile(path);
  const request: Request = { file, shownFile: showPath(file), ...options };
  const child = fork(join(__dirname, 'child.mjs'), {
    execArgv: ['--import', pathToFileURL(require.resolve('tsx')).href],
    env: {
      ...process.env,
      TSX_TSCONFIG_PATH: tsconfigFor(file, project).path,
      MORTISE_REQUEST: JSON.stringify(request),
    },
    // What the app prints goes to stderr, which keeps `--json` valid.
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  let reply: Reply['mortiseReply'] | undefined;
  child.on('message', (message: Partial<Reply> | null) => (reply ??= message?.mortiseReply));
  const [code, signal] = await once(child, 'close');
  if (!reply) {
    throw new CommandError(
      `${request.shownFile} ended the process (${signal ?? `exit code ${code}`}), or awaited something that never came. ` +
        'Keep the wiring in a file that only exports it, apart from the code that runs the app.',
    );
  }
  if ('error' in reply) throw new CommandError(reply.error);
  return reply.snapshot;
}
