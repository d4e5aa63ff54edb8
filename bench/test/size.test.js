import assert from 'node:assert/strict';
import { test } from 'node:test';
import { packageSize, sizeLimit } from '../src/size.js';

test('the package, minified and gzipped, is within size-limit.json', (t) => {
  const size = packageSize();
  t.diagnostic(`${size} of ${sizeLimit} bytes`);
  assert.ok(size <= sizeLimit, `The package is ${size} bytes, over the limit of ${sizeLimit}.`);
});
