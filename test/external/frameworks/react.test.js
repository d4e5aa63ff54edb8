import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import react from '@vitejs/plugin-react';
import { chromium } from 'playwright-core';
import { build, createServer, preview } from 'vite';
import { freePort, stage, until } from './support.js';

const configFor = (root) => ({
  root,
  cacheDir: join(root, 'node_modules/.vite'),
  plugins: [react()],
  logLevel: 'error',
});

async function openPage(t, port) {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  // The browser has no business with any host but this one.
  const args = ['--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  const browser = await chromium.launch({ executablePath, args });
  t.after(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const log = [];
  page.on('pageerror', (error) => log.push(`error: ${error.message}`));
  page.on('console', (line) => {
    if (line.type() === 'error' || /^(open|close|join|leave) /.test(line.text())) log.push(line.text());
  });
  await page.goto(`http://127.0.0.1:${port}/`);
  /** Waits for the title and for as many lines as are expected, then compares the lines since the last call. */
  async function shows(title, lines) {
    await page.getByRole('heading', { name: title }).waitFor();
    await until(() => log.length >= lines.length);
    assert.deepEqual(log.splice(0), lines);
  }
  return { page, shows };
}

test('React under StrictMode, with hot reload', async (t) => {
  const root = await stage(t, 'react');
  const port = await freePort();
  const server = await createServer({ ...configFor(root), server: { host: '127.0.0.1', port } });
  t.after(() => server.close());
  await server.listen();
  const { page, shows } = await openPage(t, port);
  const edit = async (file, from, to) =>
    writeFile(join(root, file), (await readFile(join(root, file), 'utf8')).replace(from, to));

  await t.test('builds each service once', () => shows('Room general on v1', ['open v1', 'join general']));
  await page.evaluate(() => (globalThis.isFirstLoad = true));

  await t.test('replaces the scope when its value changes', async () => {
    await page.getByRole('button').click();
    await shows('Room random on v1', ['leave general', 'join random']);
  });

  await t.test('keeps the services when a component is edited', async () => {
    await edit('page.tsx', '`Room ', '`Channel ');
    await shows('Channel random on v1', []);
  });

  await t.test('disposes the old app before it starts the new one when a service is edited', async () => {
    await edit('services.ts', "'v1'", "'v2'");
    await shows('Channel general on v2', ['leave random', 'close v1', 'open v2', 'join general']);
  });

  await t.test('starts again when the entry file alone is edited', async () => {
    await edit('main.tsx', 'const root', '\nconst root');
    await shows('Channel general on v2', ['leave general', 'close v2', 'open v2', 'join general']);
  });

  await t.test('never reloads the page', async () => assert.ok(await page.evaluate(() => globalThis.isFirstLoad)));
});

test('React in a minified build', async (t) => {
  const root = await stage(t, 'react');
  const port = await freePort();
  // The dev server has set this to "development".
  process.env.NODE_ENV = 'production';
  await build(configFor(root));
  const server = await preview({ ...configFor(root), preview: { host: '127.0.0.1', port } });
  t.after(() => server.close());
  const { shows } = await openPage(t, port);
  await shows('Room general on v1', ['open v1', 'join general']);
});
