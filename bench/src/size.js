import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { builtPackage } from './contestants.js';

export const sizeLimit = JSON.parse(readFileSync(new URL('../size-limit.json', import.meta.url), 'utf8')).gzippedBytes;

/** Bytes of the built package with every export, minified and gzipped. */
export function packageSize() {
  const { outputFiles } = buildSync({
    entryPoints: [fileURLToPath(builtPackage)],
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}
