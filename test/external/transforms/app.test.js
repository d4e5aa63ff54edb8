import { beforeAll, describe, expect, it } from 'vitest';
import { run } from './run.js';
import { transforms } from './transforms.js';

describe.each(transforms)('$name', (transform) => {
  let shop;
  beforeAll(() => void (shop = run('shop.js', transform)));

  it('starts, serves two requests and shuts down', () => {
    expect(shop.trade).toEqual({
      value: {
        first: 1,
        second: 'empty cart',
        count: 1,
        rows: [{ table: 'orders', user: 'first', amount: 100 }],
        log: [
          'connect db://shop',
          'mail from shop to first@shop: invoice 1, 100 EUR',
          'placed 1',
          'commit',
          'rollback',
          'stop',
          'disconnect',
        ],
      },
    });
  });

  it('runs with an override', () => {
    expect(shop.tradeWithFakeDb).toEqual({ value: [{ table: 'orders', user: 'test', amount: 40 }] });
  });

  it('validates clean', () => {
    expect(shop.problems).toEqual({ value: [] });
  });

  it(transform.lowers ? 'shows destructuring providers as opaque' : 'knows the graph before it builds', () => {
    const { opaque, checkout } = shop.graph.value;
    expect(checkout).toEqual(transform.lowers ? [] : ['orders', 'prices', 'invoices', 'bus', 'user', 'transaction']);
    expect(opaque).toContain('transaction');
    for (const name of ['db', 'orders', 'prices', 'invoices', 'checkout']) {
      expect(opaque.includes(name), name).toBe(Boolean(transform.lowers));
    }
  });
});
