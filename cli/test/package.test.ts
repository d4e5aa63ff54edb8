// The tarball, installed outside the checkout into a copy of the example app.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { cliRoot, exec, repository, temporaryFolder } from './support/project';

const app = temporaryFolder();

async function npm(...args) {
  const { code, stdout, stderr } = await exec(app, 'npm', args);
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

/** Packs a copy that has no scripts: packing the original would build it again, under the other tests' feet. */
async function pack(folder) {
  const copy = temporaryFolder();
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  for (const name of [...manifest.files, 'README.md', 'LICENSE'])
    cpSync(join(folder, name), join(copy, name), { recursive: true });
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  return `./${(await npm('pack', copy, '--silent')).trim()}`;
}

beforeAll(async () => {
  const filter = (path) => !['node_modules', 'package-lock.json'].includes(basename(path));
  cpSync(join(repository, 'examples/generated-wiring'), app, { recursive: true, filter });
  const [library, cli] = [await pack(repository), await pack(cliRoot)];
  await npm('pkg', 'set', `dependencies.mortise-di=file:${library}`, `devDependencies.mortise-cli=file:${cli}`);
  await npm('install', '--prefer-offline', '--no-audit', '--no-fund');
}, 600_000);

it("passes the example's own checks, `wire --check` first", async () => {
  expect(await npm('test')).toMatch(/src\/wiring.ts is up to date: 6 services.\nNo problems in 9 services.\n$/);
});

it('runs the example', async () => {
  expect(await npm('start', '--silent')).toBe(
    'To Ada: Frankenstein is yours for 21 days.\nAudit: lent Frankenstein, notified Ada\n',
  );
});

it('draws the example', async () => {
  expect(await npm('exec', '--no', '--', 'mortise', 'graph', 'src/wiring.ts', '--start')).toContain('Started in');
  expect(existsSync(join(app, 'graph.html'))).toBe(true);
});

it('prints what the manual says that it does', async () => {
  const manual = readFileSync(join(repository, 'docs/cli.md'), 'utf8');
  const sessions = [...manual.matchAll(/```console\n\$ npx (mortise .*)\n([^`]*)```/g)];
  expect(sessions).toHaveLength(3);
  writeFileSync(join(app, 'src/wiring.ts'), '');
  for (const [, command, output] of sessions) {
    expect(await npm('exec', '--no', '--', ...command.replaceAll('"', '').split(' '))).toBe(output);
  }
});
