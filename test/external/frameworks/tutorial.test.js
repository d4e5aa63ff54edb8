// Follows docs/getting-started.md as a new user would: in an empty folder, with only the packed tarball.
// A block after `<!-- file: path -->` is saved, and one after `<!-- run: name -->` is used by the step of that name.
import assert from 'node:assert/strict';
import { exec } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { freePort, here, launch } from './support.js';

const page = await readFile(here('../../../docs/getting-started.md'), 'utf8');
const blocks = (kind) =>
  Array.from(page.matchAll(new RegExp(`<!-- ${kind}: (.+) -->\\n+\`\`\`\\w+\\n([^]*?)\\n\`\`\``, 'g')), (m) =>
    m.slice(1),
  );
const steps = Object.fromEntries(blocks('run'));

// A new user has none of the variables that npm and the test runner set, and none of the checkout's tools.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_TEST)/.test(name)));
env.PATH = env.PATH.replace(/[^:]*node_modules\/\.bin:/g, '');

test('the tutorial', async (t) => {
  const cwd = await mkdtemp(join(tmpdir(), 'mortise-tutorial-'));
  t.after(() => rm(cwd, { recursive: true }));
  async function shell(script) {
    try {
      return (await promisify(exec)(`set -e\n${script}`, { cwd, env, timeout: 300_000 })).stdout;
    } catch (error) {
      throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
    }
  }

  const [{ filename }] = JSON.parse(await shell(`npm pack '${here('../../..')}' --ignore-scripts --json`));
  assert.ok(steps.install.includes(`/path/to/${filename}`), `The page should name ${filename}.`);
  await shell(steps.install.replace('/path/to/', './'));
  for (const [path, code] of blocks('file')) await writeFile(join(cwd, path), code);

  await t.test('serves, rolls back and shuts down as the page says', async (t) => {
    const PORT = await freePort();
    const shop = launch(t, 'sh', ['-c', `exec ${steps.serve}`], { cwd, env: { ...env, PORT } });
    await shop.prints('listening on');
    const requests = [...steps.requests.matchAll(/^\$ (.+)\n(.+)$/gm)];
    assert.equal(requests.length, 3);
    for (const [, command, reply] of requests) assert.equal(await shell(command.replace(':3000', `:${PORT}`)), reply);
    shop.signal('SIGINT');
    assert.equal(await shop.exitCode, 0, shop.output);
    assert.match(shop.output, /database closed/);
  });

  await t.test('compiles, and passes its own tests', async () => assert.match(await shell(steps.test), /pass 2\n/));

  await t.test('gets the quoted error for the mistake', async () => {
    const path = join(cwd, 'src/services.ts');
    const code = await readFile(path, 'utf8');
    await writeFile(path, code.replace("registerScoped('orders'", "registerSingleton('orders'"));
    await assert.rejects(shell('npx tsc'), ({ message }) => message.includes(steps.mistake));
  });
});
