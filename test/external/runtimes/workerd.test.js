// workerd ties a promise to the request that made it, and ends a request that seems to wait for nothing of its own.
import assert from 'node:assert/strict';
import { rm } from 'node:fs/promises';
import { after, test } from 'node:test';
import { serveInWorkerd, stage } from './launch.js';

const folder = await stage();
const server = await serveInWorkerd(folder, 'cold-start.capnp');
after(async () => {
  await server.stop();
  await rm(folder, { recursive: true });
});

async function get(route) {
  const response = await fetch(`${server.url}/${route}`);
  return `${response.status} ${await response.text()}`;
}

const cases = [
  ['a promise that the worker caches itself', 'cached-promise', '200 db 1'],
  ['the build of an async singleton', 'singleton', '200 db 1'],
  ['the build of a singleton that needs it', 'dependent', '200 db 1'],
  ['the builds for an array of keys', 'array', '200 db 1'],
  ['the builds under their scoped services', 'scoped', '200 db 1'],
  ['the build of a scoped service in a scope that they all use', 'shared-scope', '200 db 1'],
  ['one start()', 'start', '200 db 1'],
  ['the failure of a build', 'failure', '200 build 1 failed'],
];

for (const [shared, route, reply] of cases) {
  test(`overlapping cold requests share ${shared}`, { timeout: 30_000 }, async () => {
    assert.deepEqual(await Promise.all([get(route), get(route), get(route)]), [reply, reply, reply]);
  });
}
