// Splits a long wiring into modules, because one chain of about 600 calls overflows the compiler's stack.
import { dirname, relative, sep } from 'node:path';
import { groupBy } from '../collections';
import type { Registration } from './model';

const MODULE_SIZE = 50;

export interface Module {
  /** The folder that its services are in, if they share one. A large folder has several modules. */
  folder: string | undefined;
  registrations: Registration[];
}

function split(registrations: readonly Registration[], folder?: string): Module[] {
  return Array.from({ length: Math.ceil(registrations.length / MODULE_SIZE) }, (_, i) => ({
    folder,
    registrations: registrations.slice(i * MODULE_SIZE, (i + 1) * MODULE_SIZE),
  }));
}

export function commonFolder(files: readonly string[]): string {
  let folder = dirname(files[0]);
  while (folder !== dirname(folder) && files.some((file) => !file.startsWith(folder + sep))) folder = dirname(folder);
  return folder;
}

/** None if one chain will do. Otherwise they follow the folders, so that a new service changes few lines. */
export function modulesOf(registrations: readonly Registration[]): Module[] {
  if (registrations.length <= MODULE_SIZE) return [];
  const root = commonFolder(registrations.map(({ provider }) => provider.exported.file));
  const byFolder = groupBy(registrations, ({ provider }) => [
    relative(root, dirname(provider.exported.file)).split(sep)[0],
  ]);
  // The chain that imports the modules must stay short too.
  if (byFolder.size > 2 * MODULE_SIZE) return split(registrations);
  return [...byFolder].flatMap(([folder, members]) => split(members, folder || undefined));
}
