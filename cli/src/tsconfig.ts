// Finds and reads the tsconfig.json that governs a file.
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { CommandError } from './errors';
import { existingFile } from './files';
import { showPath } from './terminal';

export interface Tsconfig {
  /** Undefined if the project has none. */
  path: string | undefined;
  options: ts.CompilerOptions;
  fileNames: string[];
  references: readonly ts.ProjectReference[];
}

/** An option or a value that only another version of TypeScript knows, and a project with no files. */
const HARMLESS_DIAGNOSTICS = [5023, 5025, 6046, 18002, 18003];

function read(path: string): Tsconfig {
  const fail = ({ messageText }: ts.Diagnostic): never => {
    throw new CommandError(`${showPath(path)} can't be read: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`);
  };
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: fail };
  const parsed = ts.getParsedCommandLineOfConfigFile(path, undefined, host)!;
  for (const diagnostic of ts.getConfigFileParsingDiagnostics(parsed)) {
    if (!HARMLESS_DIAGNOSTICS.includes(diagnostic.code)) fail(diagnostic);
  }
  return { path, options: parsed.options, fileNames: parsed.fileNames, references: parsed.projectReferences ?? [] };
}

/** `project` is the `--project` option. Without it, the nearest tsconfig.json, or its reference that holds `file`. */
export function tsconfigFor(file: string, project: string | undefined): Tsconfig {
  if (project) return read(existingFile(ts.sys.directoryExists(project) ? join(project, 'tsconfig.json') : project));
  const path = ts.findConfigFile(dirname(file).replaceAll('\\', '/'), ts.sys.fileExists);
  if (!path) return { path, options: {}, fileNames: [], references: [] };
  const nearest = read(path);
  const holdsFile = ({ fileNames }: Tsconfig): boolean => fileNames.some((name) => resolve(name) === file);
  if (holdsFile(nearest)) return nearest;
  const referenced = nearest.references.map(ts.resolveProjectReferencePath).filter(ts.sys.fileExists);
  return referenced.map(read).find(holdsFile) ?? nearest;
}
