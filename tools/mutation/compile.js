// Runs once in Stryker's sandbox: compiles the instrumented source and the quick tests as Vitest would.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { moduleRunnerTransform, transformWithOxc } from 'vite';
import { COMPILED } from './modules.js';

const SOURCES = /^(src|test\/(contract|edges|peers))\/.*\.ts$|^test\/(model\/finds|reader\/sources)\.test\.ts$/;

const files = ['src', 'test']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`))
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => SOURCES.test(file))
  .sort();

async function compile(file, text) {
  const { code } = await transformWithOxc(text, file, { target: 'node20', sourcemap: false });
  return (await moduleRunnerTransform(code, null, file, code)).code;
}

const instrumented = {};
const plain = {};
for (const file of files) {
  const text = readFileSync(file, 'utf8');
  if (file.startsWith('src/')) {
    instrumented[file] = await compile(file, text);
    plain[file] = await compile(file, readFileSync(new URL(`../../${file}`, import.meta.url), 'utf8'));
  } else if (!text.includes('dist/index')) {
    // A test of the built package would never meet a mutant.
    plain[file] = await compile(file, text);
  }
}
writeFileSync(COMPILED, JSON.stringify({ instrumented, plain }));
