import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, it } from 'vitest';

const resolveDir = fileURLToPath(new URL('../..', import.meta.url));

// One string from each file of `isolate`, which a minifier can't rename.
const TRACES = ['isolate() takes a container', '["service","factory"]', 'mockName'];

async function tracesInBundleOf(names) {
  const stdin = { contents: `export { ${names} } from './dist/index.js';`, resolveDir };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  return TRACES.filter((trace) => outputFiles[0].text.includes(trace));
}

it('leaves isolate out of a bundle that does not use it', async () => {
  expect(await tracesInBundleOf('Container')).toEqual([]);
  expect(await tracesInBundleOf('Container, isolate')).toEqual(TRACES);
});
