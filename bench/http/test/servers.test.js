// Checks that every contestant does the same work. It times nothing.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { contestants } from '../contestants.js';
import { launch } from '../launch.js';

for (const name of Object.keys(contestants)) {
  it(`${name} gives each request its own services, and disposes them`, async (t) => {
    const server = await launch(name);
    t.after(server.stop);
    for (const requestId of ['req-1', 'req-2']) {
      const quote = await (await fetch(server.url)).json();
      assert.deepEqual(quote, { sku: 'chisel', cents: 2400, currency: 'EUR', requestId });
    }
    await assert.doesNotReject(server.load(200));
  });
}
