// Builds dist/: for each entry point, one ESM file, one CommonJS file and their declarations.
//
// Rollup joins the modules, because it leaves top-level `const` and `class` as they are. esbuild's bundler turns them
// into `var`, which V8 must read and check at each use. Functions and classes keep their names. CONTRIBUTING.md explains
// the two steps in tools/size.
import { rmSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { transform } from 'esbuild';
import { dts } from 'rollup-plugin-dts';
import ts from 'typescript';
import { compactLayout } from './tools/size/compact-layout.js';
import { shortProperties } from './tools/size/short-properties.js';

const ADD_ONS = ['http', 'node', 'compile'];

/** What an add-on takes from these files, it takes from the main build: there is one engine, and one `Container` type. */
const MAIN_FILES = [resolve('src/index.ts'), resolve('src/container.ts')];

const { compilerOptions } = ts.readConfigFile('tsconfig.json', ts.sys.readFile).config;

const sourceOf = (specifier, importer) => resolve(dirname(importer), specifier.replace(/\.js$/, '.ts'));

/**
 * Strips the types from each file. V8 parses ASCII faster, so strings are escaped. Regular expressions and the comments
 * of class members stay as they are written, and a packaging test fails if one isn't ASCII.
 */
const typescript = {
  name: 'typescript',
  resolveId: (specifier, importer) => (importer && specifier.startsWith('.') ? sourceOf(specifier, importer) : null),
  async transform(source, sourcefile) {
    const options = { loader: 'ts', target: compilerOptions.target, charset: 'ascii', sourcefile };
    return (await transform(source, { ...options, tsconfigRaw: { compilerOptions } })).code;
  },
};

/** Has an add-on import the main entry point from `file`, beside it, instead of bundling a copy. */
function importMainFrom(file) {
  return {
    name: 'import-main',
    resolveId: (specifier, importer) =>
      importer && MAIN_FILES.includes(sourceOf(specifier, importer)) ? { id: `./${file}`, external: true } : null,
  };
}

/** The compiler infers a wiring through the types of this file by their identity, so a copy of them infers nothing. */
const refuseCopiedTypes = {
  name: 'refuse-copied-types',
  renderChunk(_, { modules }) {
    if (!modules[resolve('src/types/self.ts')]?.renderedLength) return;
    this.error("An add-on's declarations would copy src/types/self.ts. Import the public types from '../index.js'.");
  },
};

/** The ESM declarations only forward the CommonJS ones, so an app that loads both builds sees one set of types. */
function forwardToEsm(name) {
  return {
    name: 'forward-to-esm',
    generateBundle() {
      this.emitFile({ type: 'asset', fileName: `${name}.d.ts`, source: `export * from './${name}.cjs';\n` });
    },
  };
}

/**
 * Moves each name from the declarations' closing `export { … }` on to its own declaration. TypeScript 5.2 can reach
 * only such a declaration through the ESM file, and fails to emit the type of an exported wiring otherwise (TS2841).
 * The declaration plugin has no setting for this, so the rewrite can go only when support for 5.2 does.
 */
const exportInPlace = {
  name: 'export-in-place',
  generateBundle(_, bundle) {
    const chunk = Object.values(bundle).find(({ isEntry }) => isEntry);
    const { statements } = ts.createSourceFile(chunk.fileName, chunk.code, ts.ScriptTarget.Latest, true);
    const isList = (statement) => ts.isExportDeclaration(statement) && !statement.moduleSpecifier;
    const listed = statements.filter(isList).flatMap(({ exportClause }) => exportClause.elements);
    const unmoved = new Set(listed);
    const texts = statements
      .filter((statement) => !isList(statement))
      .map((statement) => {
        const { name } = statement.declarationList?.declarations[0] ?? statement;
        const entry = listed.find((each) => !each.propertyName && each.name.text === name?.text);
        unmoved.delete(entry);
        const comments = chunk.code.slice(statement.pos, statement.getStart());
        return `${comments}${entry ? 'export ' : ''}${statement.getText()}`;
      });
    // Even an empty list is needed: without one, a declaration file exports everything.
    chunk.code = `${texts.join('')}\nexport { ${[...unmoved].map((entry) => entry.getText()).join(', ')} };\n`;
  },
};

const engineProperties = shortProperties();
const SIZE_PLUGINS = { index: [engineProperties, compactLayout], compile: [engineProperties] };

/** The main build without those steps, for tools/size/tune.js. */
export const plainBuild = { input: 'src/index.ts', plugins: [typescript] };

function builds(name, input) {
  const isAddOn = name !== 'index';
  const common = { input, external: /^node:/, makeAbsoluteExternalsRelative: false };
  const code = (format, extension) => ({
    ...common,
    plugins: [isAddOn && importMainFrom(`index.${extension}`), typescript, SIZE_PLUGINS[name]],
    output: { file: `dist/${name}.${extension}`, format, esModule: true, generatedCode: { constBindings: true } },
  });
  // The first line spares users a `lib` setting. With `bundler` resolution and CommonJS output, TypeScript 6.0 can name
  // our types only through the ESM file, which the second line loads.
  const banner = '/// <reference lib="esnext.disposable" />\n/// <reference path="./index.d.ts" />';
  const declarations = {
    ...common,
    plugins: [isAddOn && [importMainFrom('index.cjs'), refuseCopiedTypes], dts(), exportInPlace, forwardToEsm(name)],
    output: { file: `dist/${name}.d.cts`, banner: isAddOn ? undefined : banner },
  };
  return [code('es', 'js'), code('cjs', 'cjs'), declarations];
}

export default function configs() {
  // A file from an earlier build would be published with this one.
  rmSync('dist', { recursive: true, force: true });
  return [...builds('index', 'src/index.ts'), ...ADD_ONS.flatMap((name) => builds(name, `src/${name}/index.ts`))];
}
