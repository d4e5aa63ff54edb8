import type { Pool } from './types.js';

const statements = [
  `CREATE TABLE IF NOT EXISTS products (
     sku text PRIMARY KEY,
     price_cents integer NOT NULL
   )`,
  // The deferred constraint is checked by COMMIT, after every statement of the request has succeeded.
  `CREATE TABLE IF NOT EXISTS orders (
     reference text NOT NULL CONSTRAINT one_order_per_reference UNIQUE DEFERRABLE INITIALLY DEFERRED,
     id uuid PRIMARY KEY DEFAULT gen_random_uuid()
   )`,
  `CREATE TABLE IF NOT EXISTS order_lines (
     order_id uuid NOT NULL REFERENCES orders,
     sku text NOT NULL REFERENCES products,
     quantity integer NOT NULL,
     price_cents integer NOT NULL
   )`,
  `INSERT INTO products VALUES ('chisel', 2400), ('mallet', 1800) ON CONFLICT DO NOTHING`,
];

export async function migrate(pool: Pool): Promise<void> {
  const connection = await pool.connect();
  try {
    for (const sql of statements) await connection.query(sql);
  } finally {
    connection.release();
  }
}
