// Finds the files to scan, and makes the TypeScript program that knows their types.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import ts from 'typescript';
import type { Tsconfig } from '../tsconfig';

/** Parsed files by path, for one run to reuse those of the run before. */
export type SourceCache = Map<string, { signature: string; source: ts.SourceFile }>;

export const SOURCE_FILE = /\.([cm]?[jt]s|[jt]sx)$/;
const DECLARATION_FILE = /\.d\.[cm]?ts$/;

/** Absolute paths, in an order that depends on neither the file system nor the locale. */
export function findSources(globs: readonly string[]): string[] {
  return globSync(globs, { absolute: true, ignore: ['**/node_modules/**'] })
    .filter((path) => SOURCE_FILE.test(path) && !DECLARATION_FILE.test(path))
    .sort()
    .map((path) => resolve(path));
}

/** The version of a package as `file` sees it, if it is installed. */
export function installedVersion(name: string, file: string): string | undefined {
  const manifest = createRequire(file)
    .resolve.paths(name)
    ?.map((folder) => resolve(folder, name, 'package.json'))
    .find(ts.sys.fileExists);
  return manifest && JSON.parse(readFileSync(manifest, 'utf8')).version;
}

/** The project's options as its own compiler reads them: TypeScript 6 changed the defaults of `strict` and `types`. */
function compilerOptions({ path, options }: Tsconfig): ts.CompilerOptions {
  const isBeforeSix = path && parseInt(installedVersion('typescript', resolve(path)) ?? '') < 6;
  return { ...(isBeforeSix && { strict: false }), types: ['*'], ...options, allowJs: true, noEmit: true };
}

export function createProgram(files: readonly string[], tsconfig: Tsconfig, cache?: SourceCache): ts.Program {
  const options = compilerOptions(tsconfig);
  const host = ts.createCompilerHost(options);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeInfo;
  if (cache) {
    const parse = host.getSourceFile;
    const settings = JSON.stringify({ ...options, configFilePath: undefined, pathsBasePath: undefined });
    host.getSourceFile = (path, format, ...rest) => {
      const signature = `${settings} ${typeof format === 'object' && format.impliedNodeFormat} ${host.readFile(path)}`;
      const cached = cache.get(path);
      if (cached?.signature === signature) return cached.source;
      const source = parse(path, format, ...rest);
      if (source) cache.set(path, { signature, source });
      return source;
    };
  }
  // The project's other files may declare global types, or augment a module.
  return ts.createProgram([...files, ...tsconfig.fileNames], options, host);
}
