// Names each module after its file, or after its variable where the file doesn't tell it apart.
import { dirname, relative, sep } from 'node:path';
import ts from 'typescript';
import { groupBy } from '../collections';
import type { FoundModule } from './snapshot';
import { variableNameAt } from './variable-name';

/** Files and folders that say nothing about a module: `billing/src/index.ts` is `billing`. */
const GENERIC_PART = /^(\.\.|index|modules?|container|wiring|src|lib|dist|node_modules)$/;
/** `mortise wire` calls the modules of a folder `billingServices`, `billingServices2` and so on. */
const VARIABLE_SUFFIX = /(?<=.)(Module|Container|Services)\d*$/;

interface Naming {
  name: string;
  /** What tells it from a module of the same name in another place. */
  folder?: string;
}

/** The telling parts of a file's path, innermost first. The path is relative, so the folders above the project are not in it. */
function partsOf(file: string, wiringFile: string): string[] {
  const path = relative(dirname(wiringFile), file).replace(/([.-](module|container|wiring))?\.\w+$/, '');
  return path
    .split(sep)
    .filter((part) => part !== '' && !GENERIC_PART.test(part))
    .reverse();
}

/** Names the modules of one file. One that has no name is left out. */
function nameInFile(file: string, modules: readonly FoundModule[], wiringFile: string): [FoundModule, Naming][] {
  const [fileName, folder]: (string | undefined)[] = partsOf(file, wiringFile);
  if (fileName && modules.length === 1 && file !== wiringFile) return [[modules[0], { name: fileName, folder }]];

  // A package's source map may name a file that wasn't published.
  const source = ts.createSourceFile(file, ts.sys.readFile(file) ?? '', ts.ScriptTarget.Latest);
  return modules.flatMap((module): [FoundModule, Naming][] => {
    const variable = variableNameAt(source, module.place)?.replace(VARIABLE_SUFFIX, '');
    if (variable) return [[module, { name: variable, folder: fileName }]];
    return fileName ? [[module, { name: fileName, folder }]] : [];
  });
}

/** Gives the name of each service's module, by the service's id. No two modules get the same name. */
export function nameModules(modules: readonly FoundModule[], wiringFile: string): Map<string, string> {
  const namings = [...groupBy(modules, ({ place }) => [place.file])].flatMap(([file, members]) =>
    nameInFile(file, members, wiringFile),
  );
  const taken = new Set<string>();
  const moduleById = new Map<string, string>();
  for (const [{ ids }, { name, folder }] of namings) {
    const needsFolder = folder && namings.some(([, other]) => other.name === name && other.folder !== folder);
    const wanted = needsFolder ? `${folder}/${name}` : name;
    let unique = wanted;
    for (let number = 2; taken.has(unique); number++) unique = `${wanted} (${number})`;
    taken.add(unique);
    for (const id of ids) moduleById.set(id, unique);
  }
  return moduleById;
}
