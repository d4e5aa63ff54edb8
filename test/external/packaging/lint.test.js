import assert from 'node:assert/strict';
import { it } from 'node:test';
import { fileURLToPath } from 'node:url';
import { emptyProject, exec, pack } from './project.js';

const tool = (name) => fileURLToPath(new URL(`node_modules/.bin/${name}`, import.meta.url));
const folder = await emptyProject();
const { tarball, files } = await pack(folder);

it('gives publint nothing to say, not even a suggestion', async () => {
  assert.match(await exec(folder, tool('publint'), 'run', tarball, '--strict'), /All good!/);
});

it('has the right types under every module resolution', async () => {
  assert.match(await exec(folder, tool('attw'), tarball, '--no-definitely-typed'), /No problems found/);
});

it('ships the builds, the readme and the licence, and nothing else', () => {
  assert.deepEqual(files.filter((path) => !path.startsWith('dist/')).sort(), ['LICENSE', 'README.md', 'package.json']);
});
