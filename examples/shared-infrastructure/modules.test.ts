import { expect, it } from 'vitest';
import { billing } from './billing.js';
import { wiring } from './wiring.js';

it('gives both domains one database, and closes it at shutdown', async () => {
  const app = await wiring.fork().start();
  const { db, invoices, parcels } = app.export();

  invoices.issue(7);
  parcels.send(7);
  expect(db.rows).toEqual(['invoice for order 7', 'parcel for order 7']);

  await app.dispose();
  expect(db.open).toBe(false);
});

it('runs one domain alone, on a database of its own', async () => {
  const app = await wiring.fork().start();
  const alone = await billing.fork().start();

  alone.resolve('invoices').issue(8);
  expect(alone.keys()).toEqual(['db', 'invoices']);
  expect(alone.resolve('db').rows).toEqual(['invoice for order 8']);
  expect(app.resolve('db').rows).toEqual([]);

  await Promise.all([alone.dispose(), app.dispose()]);
});
