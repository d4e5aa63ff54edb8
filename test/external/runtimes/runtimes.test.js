import assert from 'node:assert/strict';
import { rm } from 'node:fs/promises';
import { after, test } from 'node:test';
import { inChromium, inCommand, installed, nodeBinary, stage } from './launch.js';
import { checks } from './suite/checks.js';

const folder = await stage();
after(() => rm(folder, { recursive: true }));

const node = (major) => inCommand(folder, nodeBinary(major), ['command.js']);

// `lacks` names the check that needs what the runtime doesn't have, with the failure that proves it.
const runtimes = {
  'Node 20': {
    launch: () => node(20),
    version: /^v20\./,
    lacks: { 'is disposed by a native `await using`': /^SyntaxError/ },
  },
  'Node 26': { launch: () => node(26), version: /^v26\./ },
  Bun: { launch: () => inCommand(folder, installed('bun'), ['--no-install', 'command.js']) },
  Deno: { launch: () => inCommand(folder, installed('deno'), ['run', '--cached-only', '--no-prompt', 'command.js']) },
  Chromium: {
    launch: () => inChromium(folder),
    forbidsEval: true,
    lacks: { 'follows the ambient scope across awaits': /Failed to fetch .* node:async_hooks/ },
  },
  workerd: { launch: () => inCommand(folder, installed('workerd'), ['test', 'workerd.capnp']), forbidsEval: true },
};

for (const [name, { launch, version = /\d/, lacks = {}, forbidsEval }] of Object.entries(runtimes)) {
  test(name, async (t) => {
    const report = await launch();
    t.diagnostic(`${name}: ${report.version}`);
    assert.match(report.version, version);
    if (forbidsEval) assert.deepEqual([report.allowsEval, report.violations ?? []], [false, []]);

    for (const check of Object.keys(checks)) {
      if (lacks[check]) assert.match(report.results[check], lacks[check]);
      else await t.test(check, () => assert.equal(report.results[check], 'ok'));
    }
  });
}
