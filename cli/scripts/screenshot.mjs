// Makes the manual's picture of the graph page: node scripts/screenshot.mjs [out.png] [light|dark] [address fragment]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchChromium } from '../test/support/browser.mjs';
import { linkPackage, writeFiles } from '../test/support/files.mjs';

const [path = '../docs/images/graph.png', colorScheme = 'light', fragment = 'service=invoices'] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'mortise-picture-'));
const browser = await launchChromium();
try {
  writeFiles(folder, { 'package.json': '{ "type": "module" }', 'src/wiring.ts': readFileSync('test/support/shop.ts') });
  linkPackage(folder, 'mortise-di', resolve('..'));
  execFileSync(process.execPath, [resolve('dist/main.js'), 'graph', 'src/wiring.ts', '--start'], { cwd: folder });
  const page = await browser.newPage({ viewport: { width: 1480, height: 640 }, colorScheme });
  await page.goto(`${pathToFileURL(join(folder, 'graph.html'))}#${fragment}`);
  await page.screenshot({ path });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
