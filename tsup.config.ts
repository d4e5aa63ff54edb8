import { writeFile } from 'node:fs/promises';
import { defineConfig, type Options } from 'tsup';

const entry = ['src/index.ts'];

// Not minified, so classes keep their names without the cost that `keepNames` adds to every closure.
const code: Options = {
  entry,
  format: ['esm', 'cjs'],
  target: 'es2022',
  platform: 'neutral',
  // One set of declarations serves both builds, so an app that loads both sees one `Container` type.
  onSuccess: () => writeFile('dist/index.d.ts', "export * from './index.cjs';\n"),
};

const declarations: Options = {
  entry,
  format: 'cjs',
  dts: {
    only: true,
    banner: '/// <reference lib="esnext.disposable" />',
    compilerOptions: { ignoreDeprecations: '6.0' },
  },
};

export default defineConfig(({ dts }) => (dts === false ? code : [code, declarations]));
