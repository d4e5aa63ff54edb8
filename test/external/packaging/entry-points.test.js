// What each entry point holds, and that the add-ons work with a container from either build.
import assert from 'node:assert/strict';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { emptyProject, exec, install, pack } from './project.js';

const ADD_ONS = { http: ['requestScopes'], node: ['runApp'], compile: ['compile'] };

const folder = await emptyProject();
await install(folder, (await pack(folder)).tarball);
const dist = join(folder, 'node_modules/mortise-di/dist');
const read = (file) => readFile(join(dist, file), 'utf8');

await writeFile(join(folder, 'loader.mjs'), 'export const load = (name) => import(name);');
const loaders = {
  import: (await import(pathToFileURL(join(folder, 'loader.mjs')))).load,
  require: createRequire(join(folder, 'loader.mjs')),
};

const importsOf = (code) =>
  [...code.matchAll(/\b(?:from |import |import\(|require\()'([^']+)'/g)].map((each) => each[1]);

/** An error code that only the engine raises. */
const ENGINE = /CAPTIVE_DEPENDENCY/;
const CODE_GENERATION = /\b(?:Function|eval)\(/;

it('ships code in ASCII, which V8 parses faster', async () => {
  const files = (await readdir(dist)).filter((file) => /\.c?js$/.test(file));
  assert.ok(files.includes('index.js'));
  for (const file of files) assert.deepEqual((await read(file)).match(/^.*\P{ASCII}.*$/gmu), null, file);
});

for (const [loader, load] of Object.entries(loaders)) {
  it(`keeps the names of classes and functions for stack traces, under ${loader}`, async () => {
    const { Container, ContainerError, lazy } = await load('mortise-di');
    assert.deepEqual([Container.name, ContainerError.name, lazy.name], ['Container', 'ContainerError', 'lazy']);
    assert.throws(() => new Container().resolve('db'), { stack: /at missingKey .*at Container\.resolve /s });
  });
}

for (const extension of ['js', 'cjs']) {
  it(`index.${extension} has short lines, as Node prints the line of an uncaught error`, async () => {
    assert.deepEqual((await read(`index.${extension}`)).match(/^.{300,}$/gm), null);
  });

  it(`index.${extension} holds the whole engine, imports nothing and generates no code`, async () => {
    const code = await read(`index.${extension}`);
    assert.match(code, ENGINE);
    assert.deepEqual(importsOf(code), []);
    assert.equal(CODE_GENERATION.test(code), false);
  });
}

for (const [name, exported] of Object.entries(ADD_ONS)) {
  describe(`mortise-di/${name}`, () => {
    it('has two builds, which export the same names', async () => {
      const [esm, cjs] = await Promise.all(Object.values(loaders).map((load) => load(`mortise-di/${name}`)));
      assert.deepEqual([Object.keys(esm), Object.keys(cjs)], [exported, exported]);
      assert.notEqual(esm[exported[0]], cjs[exported[0]]);
    });

    for (const extension of ['js', 'cjs']) {
      it(`has no second engine in its .${extension} file, and uses only what it may`, async () => {
        const code = await read(`${name}.${extension}`);
        const mayImport = (from) => from === `./index.${extension}` || (name === 'node' && from.startsWith('node:'));
        assert.equal(ENGINE.test(code), false);
        assert.deepEqual(
          importsOf(code).filter((from) => !mayImport(from)),
          [],
        );
        assert.equal(CODE_GENERATION.test(code), name === 'compile');
      });
    }
  });
}

for (const mainLoader of Object.keys(loaders)) {
  for (const addOnLoader of Object.keys(loaders)) {
    describe(`a container by ${mainLoader}, with an add-on by ${addOnLoader}`, () => {
      const load = async (name) => ({
        ...(await loaders[mainLoader]('mortise-di')),
        ...(await loaders[addOnLoader](`mortise-di/${name}`)),
      });

      it('gives a request its scope', async () => {
        const { Container, ContainerError, requestScopes } = await load('http');
        const disposed = [];
        const app = new Container()
          .declareScoped('method')
          .registerScoped('reply', ({ method }) => `got ${method}`, { dispose: (reply) => disposed.push(reply) });
        const scopes = requestScopes(app, { values: ({ method }) => ({ method }) });
        const handle = scopes.fetch((request) => new Response(scopes.of(request).resolve('reply')));
        const response = await handle(new Request('http://localhost/', { method: 'PUT' }));
        assert.deepEqual([await response.text(), disposed], ['got PUT', ['got PUT']]);
        assert.throws(
          () => scopes.of(new Request('http://localhost/')),
          (error) => error instanceof ContainerError && error.code === 'SCOPE_REQUIRED',
        );
      });

      it('runs an app until a signal', async () => {
        const loading = (loader, name) => (loader === 'import' ? `await import('${name}')` : `require('${name}')`);
        const program = `
          import { createRequire } from 'node:module';
          const require = createRequire(import.meta.url);
          const { Container } = ${loading(mainLoader, 'mortise-di')};
          const { runApp } = ${loading(addOnLoader, 'mortise-di/node')};
          const dispose = () => console.log('disposed');
          await runApp(new Container().registerSingleton('timer', () => setInterval(() => {}, 1000), { dispose }));
          console.log('started');
          process.kill(process.pid, 'SIGTERM');`;
        await writeFile(join(folder, 'app.mjs'), program);
        assert.equal(await exec(folder, process.execPath, 'app.mjs'), 'started\ndisposed\n');
      });

      it('generates code for a service that is built often', async (t) => {
        const { Container, compile } = await load('compile');
        const generate = t.mock.method(globalThis, 'Function');
        const app = new Container({ compile })
          .registerValue('rate', 70)
          .registerTransient('quote', ({ rate }) => ({ total: rate * 3 }));
        for (let count = 0; count < 100_000; count++) assert.equal(app.resolve('quote').total, 210);
        assert.ok(generate.mock.callCount() > 0);
      });
    });
  }
}
