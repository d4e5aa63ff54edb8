// The graph page, in Chromium.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { launchChromium } from './support/browser.mjs';
import { project } from './support/project';

const SHOP = readFileSync(new URL('support/shop.ts', import.meta.url), 'utf8');
const wiringOf = (calls) => `import { Container, lazy } from 'mortise-di';
import { setTimeout } from 'node:timers/promises';
const service = (...needs: unknown[]) => ({ needs });
export const wiring = new Container()${calls};`;

let browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

/** Every test also holds the page to raising no error and making no request. */
async function open(source, ...args) {
  const folder = project(typeof source === 'string' ? { 'src/wiring.ts': source } : source);
  const result = await folder.mortise('graph', 'src/wiring.ts', '--out', 'out/graph.html', ...args);
  const page = await browser.newPage({ viewport: { width: 1400, height: 800 }, offline: true });
  const address = pathToFileURL(join(folder.root, 'out/graph.html')).href;
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => faults.push(message.text()));
  page.on('request', (request) => request.url().startsWith(address) || faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  expect(result.stdout, result.stderr).toContain('Wrote out/graph.html');
  await page.goto(address);
  const texts = (selector) => page.locator(selector).allTextContents();
  const node = (id) => page.locator(`.node[data-id="${id}"]`);
  return { ...result, page, texts, node, html: folder.read('out/graph.html'), root: folder.root };
}

describe('the graph', () => {
  it('shows lifetimes by label and colour, in light and dark, and holds no value or path', async () => {
    const { page, node, html, root, code } = await open(SHOP);
    expect(code).toBe(0);
    const looks = async () => {
      const captions = ['db', 'cart', 'template', 'config'].map((id) => node(id).locator('.caption'));
      return Promise.all(
        captions.map((each) => each.evaluate((text) => [text.textContent, getComputedStyle(text).fill])),
      );
    };
    const light = await looks();
    await page.emulateMedia({ colorScheme: 'dark' });
    const dark = await looks();
    expect(light.map(([label]) => label)).toEqual(['singleton', 'scoped', 'transient', 'value']);
    expect(new Set([...light, ...dark].map(([, fill]) => fill)).size).toBe(8);
    expect(html).not.toContain('hunter2');
    expect(html).not.toContain(root);
    expect(await page.getByRole('tab').count()).toBe(0);
  });

  it('draws each module around its own services, and lists them under it', async () => {
    const { page, texts } = await open(SHOP);
    const box = await page.locator('.module', { hasText: 'billing' }).locator('rect').boundingBox();
    const inside = [];
    for (const each of await page.locator('.node').all()) {
      const { x, y } = await each.boundingBox();
      if (x > box.x && x < box.x + box.width && y > box.y && y < box.y + box.height)
        inside.push(await each.getAttribute('data-id'));
    }
    expect(inside.sort()).toEqual(['gateway', 'invoiceRepo', 'invoices']);
    expect(await texts('nav h3')).toEqual(['Services10', 'billing3', 'catalog2']);
  });

  it.skipIf(process.platform === 'win32')("keeps a module's name as text", async () => {
    const name = '<b id=made>';
    const { page, texts } = await open({
      [`src/${name}.ts`]: wiringOf(".registerValue('a', 1)"),
      'src/wiring.ts': `import { wiring as module } from './${name}.js';\n${wiringOf('.import(module)')}`,
    });
    await page.locator('.node').click();
    expect(await texts('.module text')).toEqual([name]);
    expect(await page.locator('#made').count()).toBe(0);
  });

  it("shows a service's lifetime, module and tags", async () => {
    const { node, texts } = await open(SHOP);
    await node('invoiceRepo').click();
    expect(await texts('aside .chip')).toEqual(['scoped', 'from billing', '#repository']);
  });

  it('shows dependencies and dependents on a click, and goes back', async () => {
    const { page, node, texts } = await open(SHOP);
    await node('cart').click();
    expect(await texts('.dependencies > .service .name')).toEqual(['products', 'user']);
    expect(await texts('.dependents > .service .name')).toEqual(['checkout']);
    expect(await texts('.dependents details .name')).toEqual(['server']);
    expect(await node('mailer').getAttribute('class')).toContain('dimmed');
    expect(await node('db').getAttribute('class')).not.toContain('dimmed');

    await page.locator('.dependencies > .service').first().click();
    await page.reload();
    expect(await texts('aside h2')).toEqual(['products']);
    await page.goBack();
    await expect.poll(() => texts('aside h2')).toEqual(['cart']);
    await page.keyboard.press('Escape');
    expect(await texts('aside h2')).toEqual(['Overview']);
  });

  it('searches from the keyboard', async () => {
    const { page, texts } = await open(SHOP);
    await page.keyboard.type('/billing SCOPED');
    expect(await texts('nav .name')).toEqual(['invoiceRepo', 'invoices']);
    await page.keyboard.press('Enter');
    expect(await texts('aside h2')).toEqual(['invoiceRepo']);
    await page.keyboard.type('x');
    expect(await texts('nav .hint')).toEqual(['No service matches.']);
  });

  it('pans without selecting, zooms, and fits again', async () => {
    const { page, node, texts } = await open(SHOP);
    const before = await node('db').boundingBox();
    await page.mouse.move(before.x + 10, before.y + 10);
    await page.mouse.down();
    await page.mouse.move(before.x - 50, before.y + 10, { steps: 3 });
    await page.mouse.up();
    expect((await node('db').boundingBox()).x).toBeLessThan(before.x - 50);
    expect(await texts('aside h2')).toEqual(['Overview']);
    await page.getByLabel('Zoom in').click();
    expect((await node('db').boundingBox()).width).toBeGreaterThan(before.width);
    await page.getByLabel('Fit').click();
    expect(await node('db').boundingBox()).toEqual(before);
  });

  it('marks problems, and draws a missing key', async () => {
    const { page, node, texts, code, stdout } = await open(
      wiringOf(`.registerSingleton('db', service, ['confg']).registerSingleton('fine', service, ['db'])
        .registerSingleton('a', service, ['b']).registerSingleton('b', service, ['a']).registerSingleton('c', service, ['c'])`),
    );
    expect([code, stdout]).toEqual([0, expect.stringContaining('3 problems marked')]);
    expect((await texts('.node.faulty .title')).sort()).toEqual(['a', 'b', 'c', 'confg', 'db']);
    expect(await page.locator('.edge.faulty').count()).toBe(4);
    expect(await node('confg').locator('.caption').textContent()).toBe('missing');
    await node('db').click();
    expect(await texts('.problem b')).toEqual(['MISSING_KEY']);
  });

  it('keeps every key as text', async () => {
    const keys = [
      '</script><b id="made">',
      '<!--<script>',
      '__proto__',
      'constructor',
      '"\'`&amp; $& #?%',
      'a\u2028😀',
      '\u0000',
    ];
    const calls = keys.map(
      (key, i) => `.registerSingleton(${JSON.stringify(key)}, service, ${JSON.stringify(keys.slice(i + 1))})`,
    );
    const { page, texts } = await open(wiringOf(calls.join('')), '--start');
    expect(await texts('.node .title')).toEqual(keys);
    for (const [i, key] of keys.entries()) {
      await page.locator('.node').nth(i).click();
      await page.reload();
      expect(await texts('aside h2')).toEqual([key]);
    }
    await page.getByRole('tab', { name: 'Start-up' }).click();
    expect((await texts('.step .name')).sort()).toEqual([...keys].sort());
    expect(await page.locator('#made').count()).toBe(0);
  });

  it('draws neighbourhoods of 1,000 services', async () => {
    const { page, node, texts } = await open(`${wiringOf(".registerValue('log', 1).registerValue('s0', 1)")}
      for (let i = 1; i < 999; i++) wiring.registerSingleton('s' + i, service, ['log', 's' + (i >> 1)]);`);
    const search = async (text) => {
      await page.getByRole('searchbox').fill(text);
      await page.keyboard.press('Enter');
    };
    expect(await page.locator('nav .service').count()).toBe(1000);
    await search('s40');
    expect((await texts('.node .title')).sort()).toEqual(['log', 's20', 's40', 's80', 's81']);
    await page.getByRole('combobox').selectOption('2');
    await node('s160').click();
    expect(await texts('.status')).toEqual(['10 services around s160']);
    await search('log');
    expect(await texts('.status')).toEqual(['The nearest 32 of 999 services around log']);
    expect(await page.locator('.dependents > .service').count()).toBe(998);
  });

  it('says so if nothing is registered', async () => {
    expect(await (await open(wiringOf(''))).texts('.status')).toEqual(['Nothing is registered.']);
  });

  it('replaces its own page, but no other file', async () => {
    const folder = project({ 'src/wiring.ts': wiringOf(''), 'index.html': '<p>Mine' });
    for (let run = 0; run < 2; run++) expect((await folder.mortise('graph', 'src/wiring.ts')).code).toBe(0);
    expect((await folder.mortise('graph', 'src/wiring.ts', '--out', 'index.html')).code).toBe(1);
    expect(folder.read('index.html')).toBe('<p>Mine');
  });
});

describe('the timeline', () => {
  const DB = ".registerSingleton('db', () => setTimeout(30, {}), { dispose: () => console.log('db disposed') })";
  const timeline = async (calls, ...args) => {
    const opened = await open(wiringOf(DB + calls), '--start', ...args);
    await opened.page.getByRole('tab', { name: 'Start-up' }).click();
    return opened;
  };

  it('has a bar for each build and hook, marks the critical path, and disposes the app', async () => {
    const { page, texts, code, stdout, stderr } = await timeline(`
      .registerSingleton('index', ({ db }) => setTimeout(30, {}))
      .registerSingleton('server', service, { inject: ['index'], start: () => setTimeout(30) })
      .registerSingleton('clock', () => ({}))`);
    expect([code, stderr]).toEqual([0, 'db disposed\n']);
    expect(stdout).toMatch(
      /^Started in .* The critical path:\n.* build db\n.* build index\n.* build server\n.* start server\n/,
    );
    expect(await texts('.step.critical .name')).toEqual(['db', 'index', 'server', 'server']);
    expect(await texts('.step:not(.critical) .name')).toEqual(['clock']);
    const [db, index] = await Promise.all([0, 1].map((i) => page.locator('.step.critical .bar').nth(i).boundingBox()));
    expect(index.x).toBeGreaterThanOrEqual(db.x + db.width - 1);
    await page.locator('.step', { hasText: 'index' }).click();
    expect(await texts('aside h2')).toEqual(['index']);
  });

  it('shows a failed start, and keeps its message out of the page', async () => {
    const { texts, code, stderr, html } = await timeline(
      ".registerSingleton('queue', ({ db }) => { throw new Error('cannot log in with hunter2'); })",
    );
    expect(code).toBe(1);
    expect(stderr).toMatch(/db disposed[^]*cannot log in with hunter2/);
    expect(html).not.toContain('hunter2');
    expect(await texts('.timeline h2')).toEqual([expect.stringContaining('The start failed after')]);
    expect(await texts('.step.critical .name')).toEqual(['db', 'queue']);
    expect(await texts('.step.broken .time b')).toEqual(['failed ']);
  });

  it.for([
    ['build', ".registerSingleton('stuck', ({ db }) => new Promise(() => {}))"],
    ['start', ".registerSingleton('stuck', ({ db }) => ({}), { start: () => new Promise(() => {}) })"],
  ])('shows a %s that timed out', async ([phase, calls]) => {
    const { texts, code, stderr } = await timeline(calls, '--timeout', '2000');
    expect([code, stderr]).toEqual([1, expect.stringContaining('db disposed')]);
    expect(await texts('.timeline h2')).toEqual([expect.stringContaining('The start timed out after')]);
    expect(await texts('.step.broken.critical')).toEqual([expect.stringContaining(`stuck${phase}timed out`)]);
  });

  it('disposes the app and writes the page after an uncaught error', async () => {
    const { code, stderr } = await timeline(
      ".registerSingleton('socket', ({ db }) => new Promise(() => setImmediate(() => { throw new Error('refused'); })))",
    );
    expect(code).toBe(1);
    expect(stderr).toMatch(/db disposed[^]*nothing caught it:\nError: refused/);
  });

  it('fails on a failed shutdown', async () => {
    const { code, stderr } = await timeline(
      ".registerSingleton('file', () => ({}), { dispose() { throw new Error('disk full'); } })",
    );
    expect([code, stderr]).toEqual([1, expect.stringContaining('disk full')]);
  });

  it('explains a start that the wiring prevented', async () => {
    const { texts, code } = await timeline(".registerSingleton('app', service, ['gone'])");
    expect([code, await texts('.timeline .hint')]).toEqual([1, ['The wiring has errors, so nothing was built.']]);
  });
});
