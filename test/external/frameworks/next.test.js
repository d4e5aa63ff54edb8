import assert from 'node:assert/strict';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { freePort, here, launch, stage } from './support.js';

test('Next.js in a production build', async (t) => {
  const cwd = await stage(t, 'next');
  // Turbopack reads nothing outside its root, and mortise-di is a link to the checkout. `npm test` has checked the types.
  const config = { turbopack: { root: here('../../..') }, typescript: { ignoreBuildErrors: true } };
  await writeFile(join(cwd, 'next.config.mjs'), `export default ${JSON.stringify(config)};`);
  const next = (...args) =>
    launch(t, here('node_modules/.bin/next'), args, { cwd, env: { NEXT_TELEMETRY_DISABLED: '1' } });

  await t.test('builds without starting the app', async () => {
    const build = next('build');
    assert.equal(await build.exitCode, 0, build.output);
    assert.doesNotMatch(build.output, /database connected/);
  });

  const port = await freePort();
  const server = next('start', '--hostname', '127.0.0.1', '--port', String(port));
  await server.prints('Ready');
  const url = `http://127.0.0.1:${port}`;
  const page = async () => (await fetch(url)).text();
  const notes = async () => /<p>(.*?)<\/p>/.exec(await page())[1];
  const post = async (body) => (await fetch(`${url}/api/notes`, { method: 'POST', body })).status;

  await t.test('shares one app between a page and a route handler', async () => {
    assert.deepEqual(await Promise.all([notes(), notes()]), ['', '']);
    assert.equal(await post('first'), 201);
    assert.equal(await notes(), 'first');
    assert.equal(server.output.match(/database connected/g).length, 1);
  });

  await t.test('answers 500 when the commit fails', async () => {
    assert.equal(await post(''), 500);
    assert.equal(await notes(), 'first');
  });

  await t.test('commits a server action that then redirects', async () => {
    const body = new FormData();
    body.set(/name="(\$ACTION_ID_\w+)"/.exec(await page())[1], '');
    body.set('text', 'second');
    const response = await fetch(url, { method: 'POST', body, headers: { origin: url }, redirect: 'manual' });
    assert.equal(response.status, 303);
    assert.equal(await notes(), 'first, second');
  });

  await t.test("gives a route handler another copy of a class than the page's", async () => {
    assert.deepEqual(await (await fetch(`${url}/api/keys`)).json(), { isSameClass: false });
  });

  await t.test('exits on SIGTERM without disposing the app', async () => {
    server.signal('SIGTERM');
    await server.exitCode;
    assert.doesNotMatch(server.output, /database closed/);
  });
});
