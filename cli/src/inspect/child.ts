// The process that load.ts starts. It imports the user's file, replies with a snapshot, and exits.
import { pathToFileURL } from 'node:url';
import { CommandError } from '../errors';
import { containerPrototypes } from './library-builds';
import { ModuleTracker } from './module-tracker';
import { describeError, type Wiring, recordStartup } from './record';
import type { Reply, Request, Snapshot } from './snapshot';

/** Judged by its methods, because the project may load either build of any version. */
function isWiring(value: unknown): value is Wiring {
  const methods = ['registerSingleton', 'validate', 'graph'];
  return typeof value === 'object' && value !== null && methods.every((name) => name in value);
}

function findWiring(module: Record<string, unknown>, shownFile: string): Wiring {
  // The exports of a CommonJS file arrive as its default export.
  const exports = isWiring(module.default) ? module : { ...(module.default as object), ...module };
  const containers = Object.entries(exports).filter(([, value]) => isWiring(value));
  if (isWiring(exports.wiring)) return exports.wiring;
  if (new Set(containers.map(([, value]) => value)).size === 1) return containers[0][1] as Wiring;
  throw new CommandError(
    containers.length === 0
      ? `${shownFile} exports no container. Write: export const wiring = new Container()…`
      : `${shownFile} exports several containers (${containers.map(([name]) => name).join(', ')}). Name one of them wiring.`,
  );
}

async function takeSnapshot({ file, shownFile, findModules, startTimeout }: Request): Promise<Snapshot> {
  const tracker = findModules ? new ModuleTracker() : undefined;
  const stopWatching = tracker?.watch(await containerPrototypes(file));
  const module = await import(pathToFileURL(file).href)
    .catch((error: unknown) => {
      throw new CommandError(`${shownFile} threw while it was loading:\n${describeError(error)}`);
    })
    .finally(stopWatching);
  const wiring = findWiring(module, shownFile);
  const problems = wiring.validate();
  const modules = tracker?.modulesOf(wiring) ?? [];
  if (startTimeout === undefined) return { graph: wiring.graph(), problems, modules, failures: [] };
  return { problems, modules, ...(await recordStartup(wiring, startTimeout)) };
}

const request: Request = JSON.parse(process.env.MORTISE_REQUEST!);
delete process.env.MORTISE_REQUEST;
const mortiseReply = await takeSnapshot(request).then(
  (snapshot) => ({ snapshot }),
  (error: unknown) => ({ error: error instanceof CommandError ? error.message : describeError(error) }),
);
// The app may have left a timer or a socket open.
process.send!({ mortiseReply } satisfies Reply, () => process.exit(0));
