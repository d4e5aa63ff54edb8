import assert from 'node:assert/strict';
import { cp, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { before, describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { emptyProject, exec, install, pack, root } from './project.js';

const sources = {
  'a tarball': async (folder) => (await pack(folder)).tarball,
  // This installs the last commit, which npm builds in a clone of its own.
  'a git URL': async () => `git+${pathToFileURL(root)}#${(await exec(root, 'git', 'rev-parse', 'HEAD')).trim()}`,
};

const formats = [
  { loader: 'import', format: 'esm', file: 'main.mjs', type: 'module', loads: /from "mortise-di"/ },
  { loader: 'require', format: 'cjs', file: 'main.cjs', type: 'commonjs', loads: /require\("mortise-di"\)/ },
];

for (const [name, locate] of Object.entries(sources)) {
  const folder = await emptyProject();

  describe(`installed from ${name}`, () => {
    before(async () => install(folder, await locate(folder)));

    it('brings no other package', async () => {
      const packages = (await readdir(join(folder, 'node_modules'))).filter((entry) => !entry.startsWith('.'));
      assert.deepEqual(packages, ['mortise-di']);
    });

    for (const { loader, format, file, type, loads } of formats) {
      it(`runs the example through ${loader}`, async () => {
        const entryPoints = [join(root, 'examples/main.ts')];
        const options = { bundle: true, platform: 'node', target: 'node20', external: ['mortise-di'], write: false };
        const [{ text }] = (await build({ entryPoints, format, ...options })).outputFiles;
        assert.match(text, loads);
        await writeFile(join(folder, file), text);

        // The flag makes sure that `require` is served by the CommonJS build.
        const output = await exec(folder, process.execPath, '--no-experimental-require-module', file);
        assert.match(output, /^POST \/chisel -> 201 /m);
        assert.match(output, /^POST \/anvil -> 404 /m);
        assert.match(output, /server: stopped\njournal: closed\n$/);
      });

      it(`type-checks the example against the declarations for ${loader}`, async () => {
        for (const part of ['main.ts', 'app']) {
          await cp(join(root, 'examples', part), join(folder, type, part), { recursive: true });
        }
        await writeFile(join(folder, type, 'package.json'), JSON.stringify({ type }));
        const typeRoots = [join(root, 'node_modules/@types')];
        const compilerOptions = {
          strict: true,
          noEmit: true,
          module: 'node16',
          target: 'es2022',
          lib: ['es2022'],
          types: ['node'],
          typeRoots,
        };
        await writeFile(join(folder, type, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
        await exec(folder, join(root, 'node_modules/.bin/tsc'), '--project', type);
      });
    }
  });
}
