import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { emptyProject, install, pack } from './project.js';

const folder = await emptyProject();
await install(folder, (await pack(folder)).tarball);
const entry = join(folder, 'entry.mjs');
await writeFile(entry, "export * from 'mortise-di';");
const esm = await import(pathToFileURL(entry));
const cjs = createRequire(entry)('mortise-di');

it('loads two builds, which export the same names', () => {
  const names = [
    'Container',
    'ContainerError',
    'ambient',
    'isolate',
    'lazy',
    'literal',
    'optional',
    'tagged',
    'toMermaid',
    'token',
  ];
  assert.deepEqual(Object.keys(esm).sort(), names);
  assert.deepEqual(Object.keys(cjs).sort(), names);
  assert.notEqual(esm.Container, cjs.Container);
});

it('refuses a container of a version whose internal names differ', async () => {
  const source = await readFile(join(folder, 'node_modules/mortise-di/dist/index.js'), 'utf8');
  const otherFile = join(folder, 'other-version.mjs');
  await writeFile(otherFile, source.replace(/mortise-di\.scope\.[0-9a-f]{6}/, 'mortise-di.scope.other'));
  const other = await import(pathToFileURL(otherFile));
  assert.throws(() => new esm.Container().import(new other.Container()), {
    code: 'INVALID_ARGUMENT',
    message: /same version/,
  });
});

for (const [title, ours, theirs] of [
  ['an ESM app with a CommonJS library', esm, cjs],
  ['a CommonJS app with an ESM library', cjs, esm],
]) {
  describe(title, () => {
    it("recognises the other build's errors, and no others", () => {
      assert.throws(
        () => new theirs.Container().resolve('db'),
        (error) => error instanceof ours.ContainerError,
      );
      assert.equal(Object.assign(new Error(), { code: 'MISSING_KEY' }) instanceof ours.ContainerError, false);
    });

    it("understands the other build's helpers", async () => {
      const { ambient, lazy, literal, optional, tagged, token } = theirs;
      const app = new ours.Container({ context: new AsyncLocalStorage() })
        .registerValue(token('port'), 80, { tags: ['number'] })
        .declareScoped('id')
        .registerSingleton('all', (...all) => all, [
          lazy('port'),
          ambient(optional('id')),
          literal('x'),
          optional('absent'),
          tagged('number'),
        ]);
      const [port, id, ...rest] = app.resolve('all');
      assert.deepEqual([port(), id(), await app.withScope({ id: 7 }, id)], [80, undefined, 7]);
      assert.deepEqual(rest, ['x', undefined, [80]]);
      assert.equal(app.resolve(ours.ambient(optional('id')))(), undefined);
    });

    it("imports the other build's module, with its decorators and rewirings", async () => {
      class UserRepo {
        constructor({ db }) {
          this.db = db;
        }
      }
      const closed = [];
      const library = new theirs.Container()
        .registerSingleton('db', async ({ url }) => `db at ${url}`, { dispose: (db) => closed.push(db) })
        .rewire('db', { url: 'replicaUrl' })
        .decorate('db', (db) => db.toUpperCase())
        .declareScoped('user')
        .registerScoped(UserRepo)
        .registerFactory('noteFactory', ({ user }, text) => `${user}: ${text}`);
      const app = await new ours.Container().registerValue('replicaUrl', 'replica').import(library).start();
      const scope = app.createScope({ user: 'me' });
      assert.equal(scope.resolve('userRepo').db, 'DB AT REPLICA');
      assert.equal(scope.resolve('noteFactory').create('hi'), 'me: hi');
      await app.dispose();
      assert.deepEqual(closed, ['db at replica']);
    });

    it('takes a registration that arrives through both builds once, and refuses a conflict', () => {
      const shared = new theirs.Container().registerValue('port', 80);
      const app = new ours.Container().import(shared).import(new ours.Container().import(shared));
      assert.deepEqual(app.keys(), ['port']);
      assert.throws(() => app.import(new theirs.Container().registerValue('port', 81)), { code: 'DUPLICATE_KEY' });
    });

    it("answers to the other build's Container key", () => {
      const library = new theirs.Container().registerScoped('owner', (owner) => [owner], [theirs.Container]);
      const app = new ours.Container().import(library);
      const scope = app.createScope();
      assert.deepEqual(app.validate(), []);
      assert.equal(app.resolve(theirs.Container), app);
      assert.equal(scope.resolve('owner')[0], scope);
    });

    it('leaves open a singleton or a value that the other build holds', async () => {
      const closed = [];
      const resource = (name) => ({ dispose: () => void closed.push(name) });
      const library = new theirs.Container()
        .registerSingleton('pool', () => resource('pool'))
        .registerValue('cache', resource('cache'));
      const app = await new ours.Container()
        .registerSingleton('pool', () => library.resolve('pool'))
        .registerSingleton('cache', () => library.resolve('cache'))
        .start();
      await app.dispose();
      assert.deepEqual(closed, []);
      await library.dispose();
      assert.deepEqual(closed, ['pool']);
    });

    it('reports a cycle that runs through both builds', () => {
      const library = new theirs.Container().registerSingleton('b', () => app.resolve('a'));
      const app = new ours.Container().registerSingleton('a', () => library.resolve('b'));
      assert.throws(() => app.resolve('a'), { code: 'CIRCULAR_DEPENDENCY', key: 'a' });
    });

    it("draws the other build's graph", () => {
      const graph = new theirs.Container().registerValue('port', 80).graph();
      assert.match(ours.toMermaid(graph), /port/);
    });
  });
}
