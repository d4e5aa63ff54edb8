import assert from 'node:assert/strict';
import { test } from 'node:test';
import { allContestants } from '../src/contestants.js';
import { launch } from '../src/launch.js';
import { scenarios } from '../src/scenarios.js';

const COMMON = ['singleton', 'transient', 'chain', 'wide', 'request', 'app', 'heap', 'cold', 'process'];
const EXPECTED = {
  mortise: Object.keys(scenarios),
  compile: Object.keys(scenarios).filter((name) => name !== 'ambient' && name !== 'growth'),
  hand: [...COMMON, 'with-scope', 'ambient'],
  inversify: [...COMMON, 'start'],
};

for (const contestant of allContestants()) {
  test(contestant.id, async (t) => {
    const worker = launch(contestant);
    t.after(worker.stop);
    const names = await worker.call('supported');
    assert.deepEqual(names, EXPECTED[contestant.role] ?? EXPECTED[contestant.module] ?? COMMON);
    for (const name of names) await t.test(`gives the right results in ${name}`, () => worker.call('check', name));
  });
}
