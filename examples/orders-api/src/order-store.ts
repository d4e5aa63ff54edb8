import { z } from 'zod';
import type { Queryable } from './db/types.js';

const product = z.object({ priceCents: z.number() });
const inserted = z.object({ id: z.string() });
const line = z.object({ sku: z.string(), quantity: z.number(), priceCents: z.number() });

export type Line = z.output<typeof line>;

export class OrderStore {
  constructor(private readonly transaction: Queryable) {}

  async priceOf(sku: string): Promise<number | undefined> {
    const sql = 'SELECT price_cents AS "priceCents" FROM products WHERE sku = $1';
    const { rows } = await this.transaction.query(sql, [sku]);
    return product.optional().parse(rows[0])?.priceCents;
  }

  async addOrder(reference: string): Promise<string> {
    const { rows } = await this.transaction.query('INSERT INTO orders VALUES ($1) RETURNING id', [reference]);
    return inserted.parse(rows[0]).id;
  }

  async addLine(id: string, { sku, quantity, priceCents }: Line): Promise<void> {
    await this.transaction.query('INSERT INTO order_lines VALUES ($1, $2, $3, $4)', [id, sku, quantity, priceCents]);
  }

  async linesOf(id: string): Promise<Line[]> {
    const sql = 'SELECT sku, quantity, price_cents AS "priceCents" FROM order_lines WHERE order_id = $1 ORDER BY sku';
    const { rows } = await this.transaction.query(sql, [id]);
    return line.array().parse(rows);
  }
}
