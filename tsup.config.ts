import { readFile, writeFile } from 'node:fs/promises';
import { build, defineConfig } from 'tsup';

const entry = ['src/index.ts'];

/**
 * Moves each name from the bundle's closing `export { … }` on to its declaration. TypeScript 5.2
 * finds only such a declaration through `export *`, and must do so to emit the type of an exported wiring.
 */
function exportInPlace(bundle: string): string {
  const list = /^export \{(.*)\};$/m;
  const names = new Set(list.exec(bundle)?.[1].replaceAll('type ', '').match(/\w+/g));
  return bundle
    .replace(/^(?:declare )?(?:class|function|interface|type) ([\w$]+)/gm, (head, name: string) =>
      names.has(name) ? `export ${head}` : head,
    )
    .replace(list, 'export {};');
}

/** One set of declarations serves both builds, so an app that loads both sees one `Container` type. */
async function buildDeclarations(): Promise<void> {
  // With `bundler` resolution and CommonJS output, TypeScript 6.0 can name our types only through the ESM file.
  const banner = '/// <reference lib="esnext.disposable" />\n/// <reference path="./index.d.ts" />';
  const dts = { only: true, banner, compilerOptions: { ignoreDeprecations: '6.0' } };
  await build({ config: false, silent: true, entry, format: 'cjs', dts });
  await writeFile('dist/index.d.cts', exportInPlace(await readFile('dist/index.d.cts', 'utf8')));
  await writeFile('dist/index.d.ts', "export * from './index.cjs';\n");
}

/**
 * esbuild turns every top-level `const` and class into a `var`, which V8 must then read and check at each use. So a
 * top-level `let` must have no initial value; the size check in `bench/`, which bundles the result, fails if one does.
 */
const keepConst = {
  name: 'keep-const',
  renderChunk: (code: string) => ({ code: code.replace(/^var (?=.* = )/gm, 'const ') }),
};

// Not minified, so classes keep their names without the cost that `keepNames` adds to every closure.
export default defineConfig(({ dts }) => ({
  entry,
  format: ['esm', 'cjs'],
  target: 'es2022',
  platform: 'neutral',
  plugins: [keepConst],
  onSuccess: dts === false ? undefined : buildDeclarations,
}));
