// Every entry point must name one `Container` type, whichever way each is loaded.
import assert from 'node:assert/strict';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { it } from 'node:test';
import { fileURLToPath } from 'node:url';
import { emptyProject, exec, install, pack, root } from './project.js';

const project = await emptyProject();
await install(project, (await pack(project)).tarball);

const compilers = {
  'the oldest TypeScript': fileURLToPath(new URL('node_modules/typescript-5.2/bin/tsc', import.meta.url)),
  'the current TypeScript': join(root, 'node_modules/typescript/bin/tsc'),
};

const wiring = `
  import { Container } from 'mortise-di';
  import { compile } from 'mortise-di/compile';
  export const wiring = new Container({ compile }).registerValue('port', 80).registerScoped('cart', () => ['book']);`;

// Declarations are emitted, so the compiler must also be able to name the type of each export.
const appOver = (wiringFile) => `
  import { requestScopes } from 'mortise-di/http';
  import { runApp } from 'mortise-di/node';
  import { wiring } from './${wiringFile}';
  export const scopes = requestScopes(wiring);
  export const running = runApp(wiring);
  export const scope = scopes.of({});
  export const cart: string[] = scope.resolve('cart');
  export const port: Promise<number> = running.then((app) => app.resolve('port'));
  // @ts-expect-error The services keep their types.
  export const wrongCart: number = scope.resolve('cart');
  // @ts-expect-error Here too.
  export const wrongPort: Promise<string> = running.then((app) => app.resolve('port'));`;

const oneFormat = { 'wiring.ts': wiring, 'app.ts': appOver('wiring.js') };
const mixed = { 'wiring.cts': wiring, 'esm.mts': appOver('wiring.cjs'), 'cjs.cts': appOver('wiring.cjs') };

const settings = [
  ['node16, ESM', 'module', { module: 'node16' }, oneFormat],
  ['node16, a CommonJS wiring in both kinds of app', 'commonjs', { module: 'node16' }, mixed],
  ['bundler', 'module', { module: 'esnext', moduleResolution: 'bundler' }, oneFormat],
  ['node10', 'commonjs', { module: 'commonjs', moduleResolution: 'node10' }, oneFormat],
];

for (const [version, tsc] of Object.entries(compilers)) {
  for (const [title, type, options, files] of settings) {
    it(`${version} compiles an app of every entry point under ${title}`, async () => {
      const folder = join(project, `${version} ${title}`.replace(/\W+/g, '-'));
      const compilerOptions = {
        strict: true,
        declaration: true,
        outDir: 'out',
        target: 'es2022',
        lib: ['es2022'],
        types: ['node'],
        typeRoots: [join(root, 'node_modules/@types')],
        // TypeScript 5.2 can't check the newest declarations of Node, and 6.0 warns of `node10`.
        ...(version.includes('oldest') ? { skipLibCheck: true } : { ignoreDeprecations: '6.0' }),
        ...options,
      };
      const all = {
        ...files,
        'package.json': JSON.stringify({ type }),
        'tsconfig.json': JSON.stringify({ compilerOptions }),
      };
      await mkdir(folder);
      for (const [name, text] of Object.entries(all)) await writeFile(join(folder, name), text);
      assert.equal(await exec(folder, process.execPath, tsc), '');
    });
  }
}
