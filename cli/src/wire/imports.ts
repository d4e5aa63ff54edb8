// The import declarations of the output, in the style of the project's own.
import { dirname, relative } from 'node:path';
import ts from 'typescript';
import { groupBy } from '../collections';
import { quote } from '../text';
import { list, type Piece } from './layout';
import type { Export } from './model';
import { capitalize, isIdentifier, isVariableName } from './names';
import { CAST_TYPES } from './provider-cast';

/** How a relative import of `a.ts` ends. */
export type Extension = '' | '.js' | '.ts';

function followsNode({ module }: ts.CompilerOptions): boolean {
  return module !== undefined && ts.ModuleKind[module].startsWith('Node');
}

/** Whether a file is an ES module that is imported by Node's rules, rather than a bundler's. */
export function isNodeEsm(program: ts.Program, file: string): boolean {
  const options = program.getCompilerOptions();
  return (
    followsNode(options) && ts.getImpliedNodeFormatForFile(file, undefined, ts.sys, options) === ts.ModuleKind.ESNext
  );
}

export function extensionFor(program: ts.Program, sources: readonly ts.SourceFile[], out: string): Extension {
  const options = program.getCompilerOptions();
  const allowsTs = options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions;
  // The first wins a tie.
  const allowed: Extension[] = isNodeEsm(program, out) ? ['.js'] : followsNode(options) ? ['.js', ''] : ['', '.js'];
  if (allowsTs) allowed.unshift('.ts');

  const used = sources
    .flatMap(({ statements }) => statements.filter(ts.isImportDeclaration))
    .map(({ moduleSpecifier }) => (moduleSpecifier as ts.StringLiteral).text)
    .filter((specifier) => specifier.startsWith('.'))
    .map((specifier) => /\.[cm]?([jt]s)x?$/.exec(specifier)?.[1]);
  const uses = (extension: Extension): number => used.filter((each) => (each ?? '') === extension.slice(1)).length;
  return allowed.reduce((best, each) => (uses(each) > uses(best) ? each : best));
}

function specifierOf(file: string, out: string, extension: Extension): string {
  const path = relative(dirname(out), file).replaceAll('\\', '/');
  const specifier = path.startsWith('../') ? path : `./${path}`;
  if (extension === '.ts') return specifier;
  // `.mts` and `.cts` files are never found without an extension.
  return specifier.replace(/\.([cm]?)[jt]sx?$/, (_, format: string) => (format ? `.${format}js` : extension));
}

/** Hands out the variable names of the output, no two alike, and remembers which of them are imported. */
export class Variables {
  private readonly taken = new Set(['Container', 'literal', 'wiring', ...CAST_TYPES]);
  private readonly imported: (Export & { local: string })[] = [];

  declare(wanted: string): string {
    const stem = isVariableName(wanted) ? wanted : `the${capitalize(wanted.replace(/[^\p{ID_Continue}]/gu, ''))}`;
    let name = stem;
    for (let number = 2; this.taken.has(name); number++) name = `${stem}${number}`;
    this.taken.add(name);
    return name;
  }

  import(exported: Export, wanted: string): string {
    const local = this.declare(wanted);
    this.imported.push({ ...exported, local });
    return local;
  }

  /** One declaration for each file, in the order of their paths. */
  importDeclarations(out: string, extension: Extension): Piece[] {
    return [...groupBy(this.imported, ({ file }) => [specifierOf(file, out, extension)])]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([specifier, exports]) => {
        const from = ` from ${quote(specifier)};`;
        const byDefault = exports.find(({ name }) => name === 'default')?.local;
        const named = exports
          .filter(({ name }) => name !== 'default')
          .map(({ name, local }) => (name === local ? name : `${isIdentifier(name) ? name : quote(name)} as ${local}`));
        if (named.length === 0) return `import ${byDefault}${from}`;
        const open = `import ${byDefault ? `${byDefault}, ` : ''}{`;
        return named.length === 1 ? `${open} ${named[0]} }${from}` : list(open, named.sort(), `}${from}`);
      });
  }
}
