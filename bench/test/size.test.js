import assert from 'node:assert/strict';
import { test } from 'node:test';
import { importSizes } from '../src/size.js';

for (const { name, bytes, budget } of importSizes()) {
  test(`importing ${name} costs at most ${budget} bytes, minified and gzipped`, (t) => {
    t.diagnostic(`${bytes} bytes`);
    assert.ok(bytes <= budget, `It costs ${bytes} bytes.`);
  });
}
