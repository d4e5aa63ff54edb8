// What this command knows about the project's copy of mortise-di.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import ts from 'typescript';
import { CommandError } from '../errors';
import { showPath } from '../terminal';
import { resolveAlias } from './symbols';

/** The versions whose `'~types'` member base.ts can read. Another might be misread without any error. */
const KNOWN_VERSIONS = ['0.1', '0.2'];

export interface Library {
  /** The folder of its declarations. */
  folder: string;
  /** Whether it has `strict()`. */
  hasStrict: boolean;
}

/** The declaration file of mortise-di, as `importer` would find it. Refuses a version that isn't known. */
export function findLibrary(importer: string, options: ts.CompilerOptions): string {
  const path = ts.resolveModuleName('mortise-di', importer, options, ts.sys).resolvedModule?.resolvedFileName;
  const manifest = path && ts.findConfigFile(dirname(path), ts.sys.fileExists, 'package.json');
  if (!path || !manifest) {
    throw new CommandError(`${showPath(importer)} can't import mortise-di. Install it: npm install mortise-di`);
  }
  const version = String(JSON.parse(readFileSync(manifest, 'utf8')).version);
  if (!KNOWN_VERSIONS.some((known) => version.startsWith(`${known}.`))) {
    throw new CommandError(
      `This mortise-cli knows mortise-di ${KNOWN_VERSIONS.join(' and ')}, but the project has ${version}. ` +
        'Install the mortise-cli that goes with it.',
    );
  }
  return path;
}

export function readLibrary(checker: ts.TypeChecker, source: ts.SourceFile): Library {
  const module = checker.getSymbolAtLocation(source);
  const container = module && checker.tryGetMemberInModuleExports('Container', module);
  const members = container && resolveAlias(checker, container).members;
  return { folder: dirname(source.fileName), hasStrict: members?.has(ts.escapeLeadingUnderscores('strict')) ?? false };
}

/** Whether a parameter of this type asks for the container that builds its service. */
export function isContainerType(type: ts.Type, { folder }: Library): boolean {
  if (type.isIntersection()) return type.types.some((part) => part.getProperty('~types'));
  const symbol = type.getSymbol();
  const isOwn = symbol?.declarations?.some((node) => dirname(node.getSourceFile().fileName) === folder);
  return Boolean(isOwn) && ['Container', 'Resolver'].includes(symbol!.name);
}
