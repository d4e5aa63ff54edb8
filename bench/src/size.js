import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { dist } from './builds.js';

/** The most bytes that importing each name may add to an app. These are fixed: they don't follow the current size. */
const BUDGETS = { Container: 32_000, token: 1500 };

function bytesOf(name) {
  const { outputFiles } = buildSync({
    stdin: { contents: `export { ${name} } from './index.js';`, resolveDir: dist },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

/** What a bundle of only that name weighs, minified and gzipped, for each name that has a budget. */
export const importSizes = () =>
  Object.entries(BUDGETS).map(([name, budget]) => ({ name, budget, bytes: bytesOf(name) }));
